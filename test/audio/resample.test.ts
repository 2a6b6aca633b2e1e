import fc from "fast-check";
import { expect, test } from "vitest";
import { resample } from "../../src/audio/resample.js";
import { StreamResampler } from "../../src/audio/streamResampler.js";
import { runs } from "../support/scale.js";
import { chunksOf, joinSignals, largestDifference, noise, sine } from "../support/signals.js";

const PAIRS = [
  [22050, 44100],
  [48000, 44100],
  [44100, 48000],
  [96000, 44100],
  [192000, 8000],
  [8000, 192000],
  [5298.25, 44100],
  [44101, 44100],
];

/** How far a converted full-scale tone strays from `level` times the ideal one, away from its abrupt ends. */
function toneError(from, to, hertz, level) {
  const converted = resample(sine(Math.round(from / 4), hertz, from, 1), from, to);
  const middle = (samples) => samples.subarray(to / 20, to / 5);
  return largestDifference(middle(converted), middle(sine(converted.length, hertz, to, level)));
}

test.each(PAIRS)("from %d to %d Hz, the pass band keeps its level and phase, with no images", (from, to) => {
  for (const part of [0.001, 0.1, 0.3, 0.42, 0.4535]) {
    expect(toneError(from, to, part * Math.min(from, to), 1)).toBeLessThan(2e-5);
  }
});

test.each(PAIRS.filter(([from, to]) => from > to + 1))("from %d to %d Hz, aliases are 100 dB down", (from, to) => {
  for (const part of [0.001, 0.02, 0.1, 0.5, 0.99]) {
    expect(toneError(from, to, (to + part * (from - to)) / 2, 0)).toBeLessThan(1e-5);
  }
});

test("the length follows the rates", () => {
  const lengths = (from, to) => [0, 1, 480].map((length) => resample(noise(length), from, to).length);
  expect(lengths(48000, 44100)).toEqual([0, 1, 441]);
  expect(lengths(22050, 44100)).toEqual([0, 2, 960]);
  expect(lengths(3072000, 8000)).toEqual([0, 1, 2]);
  expect(lengths(100, 192000)).toEqual([0, 1920, 921600]);
});

test("at the same rate nothing changes", () => {
  expect(resample(noise(50), 44100, 44100)).toEqual(noise(50));
});

test("converting in chunks gives what converting at once does", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1, maxLength: 4 });
  const property = fc.property(fc.constantFrom(...PAIRS), sizes, ([from, to], chunkSizes) => {
    const samples = noise(4000);
    const stream = new StreamResampler({ sampleRate: from, channels: 1, length: samples.length }, to);
    const parts = Array.from(chunksOf([samples], chunkSizes), (chunk) => stream.push(chunk)[0]);
    expect(largestDifference(joinSignals(...parts), resample(samples, from, to))).toBeLessThan(1e-6);
  });
  fc.assert(property, { numRuns: runs(30) });
});
