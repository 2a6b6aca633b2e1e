import { expect, test } from "vitest";
import { rms } from "../support/signals.js";
import { amplitudeAt, cents, decibels, during, frequencyNear, peak, through } from "./measure.js";

const tone = (hertz) => `0.3 * sin(2 * pi * ${hertz} * lifetime / sample_rate)`;

test.each([-12, -5, 0.4, 7, 12])(
  "pitch_shifter moves both notes of a chord by %f semitones, cleanly",
  async (semitones) => {
    const [samples] = await through(`pitch_shifter(semitones = ${semitones})`, `${tone(440)} + ${tone(1130)}`, {
      seconds: 0.6,
    });
    const middle = during(samples, 0.2, 0.6);
    const shifted = [440, 1130].map((hertz) => hertz * 2 ** (semitones / 12));
    for (const hertz of shifted) {
      expect(Math.abs(cents(frequencyNear(middle, hertz), hertz))).toBeLessThan(1);
      expect(Math.abs(decibels(amplitudeAt(middle, hertz) / 0.3))).toBeLessThan(0.3);
    }
    expect(
      shifted.reduce((sum, hertz) => sum + amplitudeAt(middle, hertz) ** 2 / 2, 0) / rms(middle) ** 2,
    ).toBeGreaterThan(0.99);
  },
);

const melody = `if (lifetime < 0.5 * sample_rate) ${tone(440)} else ${tone(700)}`;

test("spectral_freeze holds the first sound to its block's end, and then fades", async () => {
  const [samples] = await through("spectral_freeze(mix = 1, blur = 0, release = 0.1)", melody);
  expect(amplitudeAt(during(samples, 0.7, 1), 440)).toBeCloseTo(0.3, 2);
  expect(amplitudeAt(during(samples, 0.7, 1), 700)).toBeLessThan(0.001);
  expect(peak(during(samples, 1.09, 1.1))).toBeLessThan(0.005);
});

test.each(["interval = 0.5, mix = 1", "mix = min(max(-700~300, 0), 1)"])(
  "spectral_freeze catches a later sound with %s",
  async (settings) => {
    const [samples] = await through(
      `spectral_freeze(${settings}, blur = 0)`,
      `(${melody}) * (if (lifetime < 0.75 * sample_rate) 1 else 0)`,
    );
    expect(amplitudeAt(during(samples, 0.8, 1), 700)).toBeCloseTo(0.3, 2);
    expect(amplitudeAt(during(samples, 0.8, 1), 440)).toBeLessThan(0.001);
  },
);
