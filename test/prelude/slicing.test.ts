import { describe, expect, test } from "vitest";
import { floatWav, withFiles } from "../support/banks.js";
import { largestDifference, rms, signal, sine } from "../support/signals.js";
import { amplitudeAt, decibels, during, largestStep, peak, RATE, render, song } from "./measure.js";

/** Four slices of a fifth of a second, each a tone of its own. */
const HERTZ = [300, 500, 700, 900];
const LOOP = signal(
  0.8 * RATE,
  (at) => 0.5 * Math.sin((2 * Math.PI * HERTZ[Math.floor(at / (0.2 * RATE))] * at) / RATE),
);

const play = async (rows, seconds, samples = LOOP) =>
  (await render(song(`${rows} wave load("w.wav")`, seconds), withFiles({ "w.wav": floatWav([samples]) })))[0];

function expectTones(samples, tones, seconds) {
  for (const [index, hertz] of tones.entries())
    expect(
      amplitudeAt(during(samples, (index + 0.02) * seconds, (index + 0.45) * seconds), hertz),
      `${index}`,
    ).toBeCloseTo(0.5, 1);
}

describe("slicer", () => {
  test("plays the numbered slices", async () => {
    expectTones(
      await play("select slicer(slices = 4, whole_notes = 0.8) slice [ 2 0 3 5 ]", 0.2),
      [700, 300, 900, 500],
      0.2,
    );
  });

  test("at the loop's own tempo, a long note is the loop", async () => {
    const samples = await play("select slicer(slices = 4, whole_notes = 0.8)", 0.8);
    expect(largestDifference(during(samples, 0.002, 0.79), during(LOOP, 0.002, 0.79))).toBeLessThan(1e-3);
  });

  test.each([0.5, 1.4])("fits the loop to %f whole notes, with its pitch or without", async (length) => {
    const kept = await play(`select slicer(slices = 4, whole_notes = ${length})`, length);
    expectTones(kept, HERTZ, length / 4);
    expect(largestStep(kept)).toBeLessThan(1.2 * largestStep(LOOP));
    expect(rms(during(kept, 0.2 * length, 0.24 * length))).toBeGreaterThan(0.3);
    const moved = await play(`select slicer(whole_notes = ${length}, keep_pitch = false)`, length);
    expectTones(
      moved,
      HERTZ.map((hertz) => (hertz * 0.8) / length),
      length / 4,
    );
  });

  test.each([true, false])("a slice's release lets none of the next hit through (keep_pitch = %s)", async (keeps) => {
    const hit = signal(0.8 * RATE, (at) => (at >= 0.2 * RATE ? 0.9 : 0));
    expect(
      peak(await play(`select slicer(slices = 4, whole_notes = 0.8, keep_pitch = ${keeps})`, 0.2, hit)),
    ).toBeLessThan(0.1);
  });
});

describe("granular", () => {
  /** Grains have their own phases, so the tone is a narrow band. */
  function share(samples, hertz) {
    const parts = Array.from({ length: Math.floor(samples.length / 1024) }, (_, at) =>
      samples.subarray(1024 * at, 1024 * at + 1024),
    );
    return parts.reduce((sum, part) => sum + amplitudeAt(part, hertz) ** 2 / 2, 0) / parts.length / rms(samples) ** 2;
  }

  test("holds one moment for longer than the wave lasts, at the note's pitch", async () => {
    const samples = await play("select granular(place = 0.625, size = 0.05) pitch C1", 1.5);
    expect(share(during(samples, 0.9, 1.5), 1400)).toBeGreaterThan(0.7);
  });

  test.each(["place = 0~1", "place = 0, scan = 0.4"])("goes through the wave with %s", async (settings) => {
    const samples = await play(`select granular(${settings}, size = 0.05, scatter = 0.01)`, 2);
    for (const [index, hertz] of HERTZ.entries())
      expect(share(during(samples, index / 2 + 0.15, index / 2 + 0.35), hertz)).toBeGreaterThan(0.6);
  });

  test.each([3, 16])("with %i grains it is about as loud as the wave, and has no clicks", async (grains) => {
    const tone = sine(RATE, 441, RATE);
    const samples = during(await play(`select granular(grains = ${grains}, width = 0, size = 0.03)`, 2, tone), 0.1, 2);
    expect(Math.abs(decibels(rms(samples) / rms(tone)))).toBeLessThan(2);
    expect(largestStep(samples)).toBeLessThan(0.08 * peak(samples));
  });
});
