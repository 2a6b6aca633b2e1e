// Songs whose samples follow from the maths, and ways to hold a player's samples to them.
import { expect } from "vitest";

export const RATE = 48_000;
/** A crossfade, in seconds. */
export const FADE = 0.012;

/** Its sample at second t is t / 100, and a bar lasts two seconds. */
export const RAMP = `instrument rise { output lifetime / sample_rate / 100; }
block main { init: param level = 1; tempo 120; matrix 4 { select rise gain level } }`;

/** The greatest distance of the samples from a function of the time, between two times. */
export function errorIn(samples, from, to, expected) {
  let worst = 0;
  expect(Math.round(to * RATE)).toBeLessThanOrEqual(samples.length);
  for (let at = Math.round(from * RATE); at < Math.round(to * RATE); at++) {
    worst = Math.max(worst, Math.abs(samples[at] - expected(at / RATE)));
  }
  return worst;
}

export function expectSound(samples, from, to, expected) {
  expect(errorIn(samples, from, to, expected), `from ${from} s to ${to} s`).toBeLessThan(1e-6);
}

/** The greatest step from one sample to the next. */
export const largestStep = (samples, from, to) =>
  errorIn(samples, from, to, (time) => samples[Math.round(time * RATE) - 1]);
