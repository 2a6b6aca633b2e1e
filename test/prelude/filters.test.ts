import { describe, expect, test } from "vitest";
import { largestDifference, signal } from "../support/signals.js";
import { amplitudeAt, decibels, during, gainAt, IMPULSE, peak, RATE, RATES, run, through } from "./measure.js";

/** Small enough that the ladder doesn't saturate. */
const QUIET = 1e-3;
const LADDER_AT_CUTOFF = (k) => (1 + k / 2) / (4 - k);

// Each filter's gain at 0 Hz, at its cutoff F and at half the sample rate, from its analogue prototype.
const RESPONSES = [
  ["one_pole(X, F)", 1, Math.SQRT1_2, 0],
  ["lowpass(X, F)", 1, Math.SQRT1_2, 0],
  ["lowpass(X, F, 5)", 1, 5, 0],
  ["highpass(X, F)", 0, Math.SQRT1_2, 1],
  ["highpass(X, F, 5)", 0, 5, 1],
  ["bandpass(X, F, 3)", 0, 1, 0],
  ["notch(X, F, 3)", 1, 0, 1],
  ["ladder(X, F)", 1, LADDER_AT_CUTOFF(0), 0],
  ["ladder(X, F, 0.75)", 2.5 / 4, LADDER_AT_CUTOFF(3), 0],
  ["peaking(X, F, 20)", 1, 10, 1],
  ["peaking(X, F, -20)", 1, 0.1, 1],
  ["low_shelf(X, F, 20)", 10, Math.sqrt(10), 1],
  ["high_shelf(X, F, -20)", 1, Math.sqrt(0.1), 0.1],
];

describe.each(RATES)("at %i Hz", (sampleRate) => {
  test.each(RESPONSES)("%s has its prototype's gains", async (call, ...gains) => {
    for (const cutoff of [100, 12_000]) {
      const response = await run(call.replace("X", `${QUIET} * ${IMPULSE}`).replace("F", cutoff), {
        sampleRate,
        seconds: 0.5,
      });
      for (const [index, hertz] of [0, cutoff, sampleRate / 2].entries()) {
        expect(gainAt(response, hertz, sampleRate) / QUIET, `${hertz} Hz`).toBeCloseTo(gains[index], 2);
      }
    }
  });
});

test.each([
  ["one_pole(X, F)", 6],
  ["lowpass(X, F)", 12],
  ["ladder(X, F)", 24],
])("%s falls %i dB an octave", async (call, slope) => {
  const response = await run(call.replace("X", `${QUIET} * ${IMPULSE}`).replace("F", "50"));
  expect(decibels(gainAt(response, 600) / gainAt(response, 1200))).toBeCloseTo(slope, 0);
});

test.each(RESPONSES)("%s stays bounded while its cutoff jumps anywhere", async (call) => {
  for (const cutoff of ["?(-1000, 100000)", "10 ^ (3 + 4 * random_steps(300))", "0", "1e9"]) {
    expect(peak(await run(call.replace("X", "white_noise()").replace("F", cutoff), { seconds: 0.2 }))).toBeLessThan(
      100,
    );
  }
});

test.each([
  ["lowpass_filter(cutoff = 700, q = 2)", 2],
  ["highpass_filter(cutoff = 700)", Math.SQRT1_2],
  ["bandpass_filter(cutoff = 700)", 1],
  ["notch_filter(cutoff = 700)", 0],
  ["ladder_filter(cutoff = 700, resonance = 0)", 0.25],
  ["filter_sweep(start_cutoff = 700, end_cutoff = 700, q = 3)", 3],
  ["equaliser(mid = -20, mid_frequency = 700)", 0.1],
  ["equaliser(low = 20, low_frequency = 700)", Math.sqrt(10)],
  ["equaliser(high = 20, high_frequency = 700)", Math.sqrt(10)],
])("%s has a gain of %f at 700 Hz, within its own tail", async (route, gain) => {
  const [response] = await through(route, `${QUIET} * ${IMPULSE}`, { seconds: 0.001 });
  expect(gainAt(response, 700) / QUIET).toBeCloseTo(gain, 2);
});

test("the DC blocker removes an offset and keeps the bass", async () => {
  const samples = during(await run("dc_block(0.5 + sine(50))", { seconds: 2 }), 1, 2);
  expect(amplitudeAt(samples, 0)).toBeLessThan(1e-4);
  expect(amplitudeAt(samples, 50)).toBeCloseTo(50 / Math.hypot(50, 10), 3);
});

test("saturation is bounded, and aliases less than the same curve sampled plainly", async () => {
  const smooth = await run("saturate(10 * sine(3000))");
  const plain = await run("10 * sine(3000) / sqrt(1 + (10 * sine(3000)) ^ 2)");
  expect(peak(smooth)).toBeLessThan(1);
  const alias = RATE - 13 * 3000;
  expect(decibels(amplitudeAt(smooth, alias) / amplitudeAt(plain, alias))).toBeLessThan(-12);
});

describe("delays", () => {
  const first = async (call) => [...(await run(call.replace("X", IMPULSE))).slice(0, 7)];

  test("follow their difference equations", async () => {
    expect(await first("delay_line(X, 3 / sample_rate)")).toEqual([0, 0, 0, 1, 0, 0, 0]);
    expect(await first("delay_line(X, 0)")).toEqual([1, 0, 0, 0, 0, 0, 0]);
    expect(await first("comb(X, 3 / sample_rate, 0.5)")).toEqual([1, 0, 0, 0.5, 0, 0, 0.25]);
    expect(await first("allpass(X, 3 / sample_rate, 0.5)")).toEqual([-0.5, 0, 0, 0.75, 0, 0, 0.375]);
  });

  test("an all-pass is flat", async () => {
    const response = await run(`allpass(${IMPULSE}, 0.003)`);
    for (const hertz of [50, 333, 1234, 15_000]) expect(gainAt(response, hertz)).toBeCloseTo(1, 4);
  });

  test("a moving delay reads between samples", async () => {
    const samples = await run("variable_delay(sine(500), ramp(0.001, 0.004, 1), 0.004)");
    const expected = signal(RATE, (n) => Math.sin(2 * Math.PI * 500 * (n / RATE - 0.001 - (0.003 * n) / RATE)));
    expect(largestDifference(samples.subarray(100), expected.subarray(100))).toBeLessThan(1e-5);
  });
});
