import { describe, expect, test } from "vitest";
import { largestDifference, rms, signal, sine } from "../support/signals.js";
import {
  amplitudeAt,
  decibels,
  gainAt,
  largestStep,
  mean,
  octaveBand,
  peak,
  RATE,
  RATES,
  run,
  windowed,
} from "./measure.js";

const SERIES = {
  "saw(F)": (k) => 2 / (Math.PI * k),
  "pulse(F)": (k) => (4 / (Math.PI * k)) * (k % 2),
  "pulse(F, 0.2)": (k) => (4 / (Math.PI * k)) * Math.abs(Math.sin(0.2 * Math.PI * k)),
  "triangle(F)": (k) => (8 / (Math.PI * k) ** 2) * (k % 2),
};

describe("oscillators", () => {
  test.each(RATES)("a sine is a sine at %i Hz", async (sampleRate) => {
    expect(
      largestDifference(await run("sine(441.3)", { sampleRate }), sine(sampleRate, 441.3, sampleRate, 1)),
    ).toBeLessThan(1e-6);
  });

  test("a phasor runs either way from its phase", async () => {
    expect([...(await run("phasor(sample_rate / 4)")).slice(0, 6)]).toEqual([0, 0.25, 0.5, 0.75, 0, 0.25]);
    expect([...(await run("phasor(-sample_rate / 4, 0.125)")).slice(0, 3)]).toEqual([0.125, 0.875, 0.625]);
  });

  test.each(Object.entries(SERIES))("%s has its Fourier series and no DC", async (call, harmonic) => {
    const samples = await run(call.replace("F", "100"));
    for (let k = 1; k <= 8; k++) expect(amplitudeAt(samples, 100 * k)).toBeCloseTo(harmonic(k), 3);
    expect(Math.abs(mean(samples))).toBeLessThan(1e-4);
  });

  test.each(Object.keys(SERIES))("%s near 2 kHz has no alias below 10 kHz within 50 dB", async (call) => {
    for (const hertz of [2000, 2011, 2093]) {
      const samples = windowed(await run(call.replace("F", `${hertz}`), { seconds: 0.5 }));
      // Where each harmonic above half the rate folds to.
      const aliases = Array.from({ length: 200 }, (_, k) => (k + 11) * hertz)
        .map((high) => Math.abs(high - RATE * Math.round(high / RATE)))
        .filter((alias) => alias < 10_000 && Math.abs(alias - hertz * Math.round(alias / hertz)) > 15);
      const worst = Math.max(...aliases.map((alias) => gainAt(samples, alias)));
      expect(decibels(worst / gainAt(samples, hertz))).toBeLessThan(-50);
    }
  });

  test("what could only alias is silent", async () => {
    expect(peak(await run("saw(30000) + pulse(23000) + triangle(-40000)"))).toBe(0);
  });
});

describe("tables", () => {
  const four = { more: "const four = [ 0 1 4 2 ];" };
  const first = async (expression, count) => [...(await run(expression, four)).slice(0, count)];

  test("the oscillator steps or interpolates, and wraps", async () => {
    expect(await first("table_oscillator(four, sample_rate / 8, interpolate = false)", 9)).toEqual([
      0, 0, 1, 1, 4, 4, 2, 2, 0,
    ]);
    expect(await first("table_oscillator(four, sample_rate / 8)", 9)).toEqual([0, 0.5, 1, 2.5, 4, 3, 2, 1, 0]);
    expect(await first("table_oscillator(four, -sample_rate / 4, 0.5)", 4)).toEqual([4, 1, 0, 2]);
  });

  test("a one-shot stays at its last entry", async () => {
    const samples = await first("table_once(four, 6 / sample_rate)", 9);
    expect(largestDifference(samples, [0, 0.5, 1, 2.5, 4, 3, 2, 2, 2])).toBeLessThan(1e-6);
  });

  test("a table of harmonics has them, at a peak of 1", async () => {
    const samples = await run("table_oscillator(t, 100)", {
      more: "const t = harmonic_table([ 1 0 0.5 ], phases = [ 0.25 0 0.25 ]);",
    });
    const expected = signal(
      RATE,
      (n) => (Math.cos((2 * Math.PI * n) / 441) + 0.5 * Math.cos((6 * Math.PI * n) / 441)) / 1.5,
    );
    expect(largestDifference(samples, expected)).toBeLessThan(1e-4);
  });

  test("a table of segments joins its corners", async () => {
    const samples = await run("t[lifetime % 7]", { more: "const t = segment_table([ 0 4 0 ], [ 1 2 ], 7);" });
    expect([...samples.slice(0, 7)]).toEqual([0, 2, 4, 3, 2, 1, 0]);
  });
});

describe("noise", () => {
  test.each([
    ["white_noise()", 3],
    ["pink_noise()", 0],
  ])("%s gains %i dB in each octave band", async (call, slope) => {
    const samples = await run(call, { seconds: 8 });
    const levels = [125, 250, 500, 1000, 2000, 4000].map(
      (hertz, k) => decibels(rms(octaveBand(samples, hertz))) - slope * k,
    );
    expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(1);
    expect(peak(samples)).toBeLessThan(1.2);
    expect(rms(samples)).toBeGreaterThan(0.15);
  });

  test("held values change at their rate, and interpolated ones never jump", async () => {
    expect(new Set(await run("random_steps(20)", { seconds: 0.99 })).size).toBe(20);
    const ramps = await run("random_ramps(20)");
    expect(largestStep(ramps)).toBeLessThanOrEqual((2 * 20) / RATE);
    expect(peak(ramps)).toBeGreaterThan(0.5);
  });
});
