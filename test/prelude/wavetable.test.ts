import { expect, test } from "vitest";
import { amplitudeAt, decibels, during, largestStep, note, peak, RATE, spectrum } from "./measure.js";

const SIZE = 4096;
const RAW_SAW = "spread(-1, 1, 2048)";

// An odd number of cycles in the window puts every alias between the harmonics.
test.each([
  ["morph = 0.75", 41],
  ["morph = 1", 279],
  [`table = ${RAW_SAW}`, 93],
  [`table = ${RAW_SAW}`, 465],
])("wavetable(%s) aliases under -80 dB at %i cycles", async (settings, bin) => {
  const pitch = `pitch_of(${(bin * RATE) / SIZE})`;
  const samples = await note(`wavetable(${settings}, sustain = 1)`, { pitch, seconds: 0.3 });
  const bins = spectrum(Float64Array.from(samples.subarray(2 * SIZE, 3 * SIZE)));
  expect(decibels(peak(bins.filter((_, k) => k % bin !== 0)) / bins[bin])).toBeLessThan(-80);
  expect(bins[3 * bin] / bins[bin]).toBeGreaterThan(0.2);
});

const THREE = "harmonic_table([ 1 ], 64) + harmonic_table([ 0 1 ], 64) + harmonic_table([ 0 0 1 ], 64)";

test.each([
  [0, [1, 0, 0]],
  [0.25, [0.5, 0.5, 0]],
  [0.875, [0, 0.25, 0.75]],
  [1, [0, 0, 1]],
])("a morph of %f mixes three cycles as %j", async (morph, shares) => {
  const voice = `wavetable(table = ${THREE}, cycles = 3, morph = ${morph}, sustain = 1)`;
  const samples = during(await note(voice, { pitch: "A2", seconds: 0.3 }), 0.05, 0.3);
  const levels = [220, 440, 660].map((hertz) => amplitudeAt(samples, hertz));
  const total = levels[0] + levels[1] + levels[2];
  for (const [k, share] of shares.entries()) expect(levels[k] / total).toBeCloseTo(share, 2);
});

test("a morph and a pitch that slide make no step", async () => {
  const samples = await note(`wavetable(table = ${THREE}, cycles = 3, morph = 0~1)`, { pitch: "A1~A3" });
  expect(largestStep(samples)).toBeLessThan((peak(samples) * 2 * Math.PI * 3 * 440) / RATE);
});
