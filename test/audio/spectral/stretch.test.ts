import { expect, test } from "vitest";
import { shiftPitch, stretch } from "../../../src/audio/spectral/stretch.js";
import { amplitudeAt, cents, decibels, during, frequencyNear, RATE } from "../../prelude/measure.js";
import { largestDifference, noise, rms, signal, sine } from "../../support/signals.js";

const stretched = (samples, factor) => stretch([samples], Math.round(samples.length * factor), RATE)[0];

/** All that is left when the sine of this frequency that fits best is taken away, against that sine. */
function spurious(samples, hertz) {
  const whole = samples.subarray(0, Math.round((Math.floor((samples.length * hertz) / RATE) * RATE) / hertz));
  const waves = [Math.sin, Math.cos].map((wave) =>
    Float64Array.from(whole, (_, at) => wave((2 * Math.PI * hertz * at) / RATE)),
  );
  const weights = waves.map((wave) => (2 * wave.reduce((sum, x, at) => sum + x * whole[at], 0)) / whole.length);
  return decibels(rms(whole.map((x, at) => x - weights[0] * waves[0][at] - weights[1] * waves[1][at])) / rms(whole));
}

test.each([0.5, 0.9, 1.5, 3].flatMap((factor) => [55, 440, 5003].map((hertz) => [hertz, factor])))(
  "%i Hz made %f times as long keeps its pitch and level, and stays pure",
  (hertz, factor) => {
    const middle = during(stretched(sine(1.2 * RATE, hertz, RATE), factor), 0.2 * factor, factor);
    expect(Math.abs(cents(frequencyNear(middle, hertz), hertz))).toBeLessThan(0.2);
    expect(amplitudeAt(middle, hertz)).toBeCloseTo(0.5, 2);
    expect(spurious(middle, hertz)).toBeLessThan(-50);
  },
);

const STARTS = [0, 6000, 11000, 22000, 27000];
const burst = (at) => (at >= 0 && at < 300 ? Math.sin(at * at + 1) * 0.98 ** at : 0);
const hits = (length, factor = 1) =>
  signal(length, (at) => STARTS.reduce((sum, start) => sum + burst(at - Math.round(start * factor)), 0));

test.each([0.75, 1.5, 3])("hits come out as they went in, at %f times their places", (factor) => {
  expect(largestDifference(stretched(hits(40000), factor), hits(40000 * factor, factor))).toBeLessThan(0.02);
});

test("a tone goes on through hits without a break", () => {
  const tone = sine(40000, 110, RATE, 0.3);
  const samples = stretched(
    hits(40000).map((hit, at) => hit + tone[at]),
    2,
  );
  for (let from = 0.2; from < 1.5; from += 0.05)
    expect(amplitudeAt(during(samples, from, from + 0.1), 110)).toBeCloseTo(0.3, 1);
});

test.each([0.5, 2])("noise made %f times as long keeps its level within 2 dB", (factor) => {
  expect(Math.abs(decibels(rms(stretched(noise(RATE), factor)) / rms(noise(RATE))))).toBeLessThan(2);
});

test("the sides of a stereo sound keep their relation", () => {
  const left = noise(20000);
  const [first, second] = stretch([left, left.map((sample) => -0.5 * sample)], 33000, RATE);
  expect(
    largestDifference(
      second,
      first.map((sample) => -0.5 * sample),
    ),
  ).toBeLessThan(1e-6);
});

test.each([-12, -0.3, 7, 24])("a shift of %f semitones keeps the length and level", (semitones) => {
  const ratio = 2 ** (semitones / 12);
  const [samples] = shiftPitch([sine(RATE, 440, RATE)], ratio, RATE);
  const middle = during(samples, 0.3, 0.7);
  expect(samples.length).toBe(RATE);
  expect(Math.abs(cents(frequencyNear(middle, 440 * ratio), 440 * ratio))).toBeLessThan(0.2);
  expect(amplitudeAt(middle, 440 * ratio)).toBeCloseTo(0.5, 2);
});

test.each([
  [0, 0],
  [1, 5000],
  [5000, 1],
  [3, 0],
])("%i samples can become %i", (from, to) => {
  const [samples] = stretch([noise(from)], to, RATE);
  expect([samples.length, samples.every(Number.isFinite)]).toEqual([to, true]);
});
