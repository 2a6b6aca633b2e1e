import { expect, test } from "vitest";
import { floats, wavFile } from "../support/audioFiles.js";
import { largestDifference, signal, sine } from "../support/signals.js";
import { cents, during, frequencyNear, largestStep, peak, RATE, RATES, render, song } from "./measure.js";

function floatWav(channels) {
  const frames = [...channels[0]].flatMap((_, at) => channels.map((samples) => samples[at]));
  return wavFile(floats(frames, 4), { tag: 3, bits: 32, channels: channels.length });
}

function play(voice, channels, { rows = "", seconds = 0.5, sampleRate = RATE, parent = "sampler" } = {}) {
  const source = `${song(`select ${voice} ${rows}`, seconds)} instrument s : ${parent} { addwave default "w.wav"; }`;
  return render(source, { sampleRate, readFile: () => floatWav(channels) });
}

/** A second that rises from 0 to 1, so that each sample tells where it came from. */
const RAMP = signal(RATE, (n) => n / RATE);
const FLAT = signal(RATE, () => 1);

test("default_instrument takes the nearest sample, times the velocity, twice as fast an octave up", async () => {
  const wave = [Float32Array.from([1, 2, 3, 4, 5, 6])];
  const first = async (rows) => [...(await play("s", wave, { rows, parent: "default_instrument" }))[0].slice(0, 5)];
  expect(await first("")).toEqual([1, 2, 3, 4, 5]);
  expect(await first("pitch C1 velocity 0.5")).toEqual([0.5, 1.5, 2.5, 0, 0]);
  expect(await first("pitch G0")).toEqual([1, 2, 4, 5, 0]);
});

test("the sampler gives both channels back as they were recorded", async () => {
  const recorded = [sine(RATE, 440, RATE), sine(RATE, 660, RATE)];
  for (const [side, samples] of (await play("s", recorded)).entries()) {
    expect(largestDifference(during(samples, 0.001, 0.5), during(recorded[side], 0.001, 0.5))).toBeLessThan(1e-6);
  }
});

test.each(RATES)("it is in tune from C1 to C6 at %i Hz", async (sampleRate) => {
  for (const [pitch, hertz] of [
    ["C1", 65.406],
    ["F#3", 369.994],
    ["C6", 2093.005],
  ]) {
    const [samples] = await play("s(root = A3, looped = true)", [sine(4410, 440, RATE)], {
      rows: `pitch ${pitch}`,
      sampleRate,
    });
    expect(Math.abs(cents(frequencyNear(samples, hertz, sampleRate), hertz))).toBeLessThan(0.5);
  }
});

test("it interpolates, across a loop's seam too", async () => {
  const [samples] = await play("s(looped = true)", [sine(100, 441, RATE)], { rows: "pitch C0 - 5" });
  const expected = sine(RATE, 441 * 2 ** (-5 / 12), RATE);
  expect(largestDifference(during(samples, 0.001, 0.5), during(expected, 0.001, 0.5))).toBeLessThan(1e-5);
});

test.each([
  ["s(start = 0.25)", 0.55],
  ["s(reversed = true)", 0.7],
  ["s(reversed = true, start = 0.25)", 0.45],
  ["s(root = C1)", 0.15],
  ["s(looped = true, loop_start = 0.1, loop_end = 0.25)", 0.15],
])("after 0.3 s, %s has reached %f of the wave", async (voice, place) => {
  expect((await play(voice, [RAMP]))[0][0.3 * RATE]).toBeCloseTo(place, 3);
});

test("a loop whose ends don't meet is blended", async () => {
  const [samples] = await play("s(looped = true, loop_start = 0.1, loop_end = 0.2)", [RAMP]);
  expect(largestStep(during(samples, 0, 0.5))).toBeLessThan(0.001);
});

test("a one-shot plays to the wave's end", async () => {
  const [samples] = await play("s(one_shot = true)", [RAMP], { seconds: 0.01, rows: "pitch C1" });
  expect(samples.length / RATE).toBeCloseTo(0.5, 3);
  expect(samples[0.45 * RATE]).toBeCloseTo(0.9, 3);
});

test.each([
  ["s", 0.005],
  ["s", 2],
  ["s(release = 0, start = 0.5)", 0.1],
  ["s(one_shot = true)", 0.005],
])("%s for %f s starts and ends with no step, even in a wave at full scale", async (voice, seconds) => {
  const [samples] = await play(voice, [FLAT], { seconds });
  expect(peak(samples)).toBeCloseTo(1, 5);
  expect(largestStep([0, ...samples, 0])).toBeLessThan(0.05);
});
