import { describe, expect, test } from "vitest";
import { largestDifference, rms, sine, truePeakOf } from "../support/signals.js";
import {
  amplitudeAt,
  decayTime,
  decibels,
  during,
  EFFECTS,
  gainAt,
  IMPULSE,
  mean,
  octaveBand,
  peak,
  RATE,
  RATES,
  through,
} from "./measure.js";

const energy = (samples) => rms(samples) ** 2 * samples.length;

/** A follower's output is a level, and a vocoder has none without a voice. */
const SOUND_EFFECTS = EFFECTS.filter((name) => name !== "envelope_follower").map((name) =>
  name === "vocoder" ? "vocoder(by = 0.1, mix = 0.5)" : name,
);

test.each(SOUND_EFFECTS)("%s has died away when its tail ends, and adds no DC", async (name) => {
  for (const samples of await through(name, "0.3 * saw(110) * trapezoid()", { seconds: 0.5 })) {
    expect(peak(samples)).toBeGreaterThan(0.001);
    expect(peak(samples.subarray(-2))).toBeLessThan(0.002);
    expect(Math.abs(mean(samples))).toBeLessThan(0.001);
  }
});

describe("reverb", () => {
  const response = (settings, sampleRate = RATE) =>
    through(`reverb(mix = 1, ${settings})`, IMPULSE, { seconds: 0.01, sampleRate });

  test.each([
    [0.2, 0.6, RATE],
    [0.5, 1, RATE],
    [2, 0, RATE],
    [2, 0.6, 48_000],
    [2, 0.6, 96_000],
    [10, 1, RATE],
  ])("decays in %f s, within 20 percent, at size %f and %i Hz", async (decay, size, sampleRate) => {
    for (const side of await response(`decay = ${decay}, size = ${size}`, sampleRate)) {
      for (const band of [side, octaveBand(side, 500, sampleRate), octaveBand(side, 1000, sampleRate)]) {
        expect(Math.abs(decayTime(band, sampleRate) / decay - 1)).toBeLessThan(0.2);
      }
    }
  });

  test("at full damping, 6 kHz dies about four times as fast", async () => {
    const [side] = await response("decay = 4, damping = 1");
    const level = (from) =>
      Math.hypot(...[5800, 5900, 6000, 6100, 6200].map((hertz) => amplitudeAt(during(side, from, from + 0.2), hertz)));
    expect(Math.abs(decibels(level(0.2) / level(1.2)) / 60 - 1)).toBeLessThan(0.2);
  });

  test("is silent for its predelay", async () => {
    const [side] = await response("predelay = 0.1");
    expect(side.findIndex((sample) => sample !== 0)).toBe(0.1 * RATE);
  });

  test("is as dense as noise after 100 ms, with unrelated sides of equal level", async () => {
    const [left, right] = await response("decay = 2");
    for (const from of [0.1, 0.2, 0.5]) {
      // Of Gaussian noise, 31.7 % lies beyond one standard deviation; of separate echoes, far less.
      const slice = during(left, from, from + 0.03);
      const deviation = rms(slice);
      expect(slice.filter((sample) => Math.abs(sample) > deviation).length / slice.length).toBeGreaterThan(0.27);
    }
    expect(Math.abs(mean(left.map((sample, at) => sample * right[at]))) / (rms(left) * rms(right))).toBeLessThan(0.1);
    expect(Math.abs(decibels(rms(left) / rms(right)))).toBeLessThan(1);
  });

  test.each([0.5, 2, 10])("is about as loud as its input at a decay of %f s", async (decay) => {
    const [dry] = await through("reverb(mix = 0)", IMPULSE.replace("0)", "9)"), { seconds: 0.1 });
    const [wet] = await response(`decay = ${decay}`);
    expect(Math.abs(10 * Math.log10(energy(octaveBand(wet, 1000)) / energy(octaveBand(dry, 1000))))).toBeLessThan(2);
  });
});

describe.each(RATES)("at %i Hz", (sampleRate) => {
  /** The 1 kHz level of what arrives in the 10 ms from this time. */
  const arrival = (samples, time) => gainAt(during(samples, time, time + 0.01, sampleRate), 1000, sampleRate);
  const options = { seconds: 0.01, sampleRate };

  test("an echo keeps to the tempo, or to a time", async () => {
    for (const setting of ["interval = 1/4", "time = 0.25"]) {
      const [samples] = await through(`echo(${setting}, feedback = 0.5, tone = 20000, mix = 0.5)`, IMPULSE, options);
      expect(samples.findIndex((sample, at) => at > 0 && sample !== 0)).toBe(0.25 * sampleRate);
      for (const repeat of [1, 2, 3, 4]) expect(arrival(samples, 0.25 * repeat)).toBeCloseTo(0.5 ** repeat, 2);
    }
  });

  test("a ping-pong echo takes turns", async () => {
    const sides = await through("ping_pong(interval = 1/4, feedback = 0.5, tone = 20000, mix = 1)", IMPULSE, options);
    for (const repeat of [0, 1, 2, 3]) {
      expect(arrival(sides[repeat % 2], 0.25 * (repeat + 1))).toBeCloseTo(0.5 ** repeat, 2);
      expect(arrival(sides[1 - (repeat % 2)], 0.25 * (repeat + 1))).toBeLessThan(1e-3);
    }
  });

  test.each([
    ["white_noise() * 20 * random_steps(30) ^ 5, 3 * sine(40)", -1, ""],
    [`100 * ${IMPULSE}, if (lifetime % 997 == 0) lifetime else 0`, -6, ", release = 0.005"],
    ["saw(55) * ramp(0, 2, 1)", -12, ", boost = 20, lookahead = 0"],
    ["pulse(3) * ramp(0, 9, 1)", 0, ", lookahead = 0.02"],
  ])("the limiter brings %s to its ceiling", async (signal, ceiling, more) => {
    const sides = await through(`limiter(ceiling = ${ceiling}${more})`, signal, { sampleRate });
    const level = decibels(Math.max(...sides.map(peak)));
    expect(level).toBeLessThan(ceiling + 1e-5);
    expect(level).toBeGreaterThan(ceiling - 0.5);
  });
});

test.each([
  ["limiter", 88],
  ["true_peak_limiter", 132 + 24],
])("%s only delays a quiet signal, and doesn't distort a loud bass note", async (name, delay) => {
  const [quiet] = await through(name, "0.5 * sine(440)");
  expect(largestDifference(quiet.subarray(delay), sine(RATE, 440, RATE))).toBeLessThan(1e-6);
  const loud = during((await through(name, "4 * sine(50)"))[0], 0.2, 1);
  expect(decibels(amplitudeAt(loud, 150) / amplitudeAt(loud, 50))).toBeLessThan(-80);
});

test.each([
  ["2 * sin(pi * lifetime / 2 + pi / 4)", -1, ""],
  ["0, 9 * sine(15000) * max(pulse(40), 0)", -6, ", release = 0.005, lookahead = 0.001"],
  ["lowpass(white_noise(), 9000) * random_steps(90)", -3, ", boost = 20, lookahead = 0.02"],
])("the true-peak limiter brings the wave of %s to its ceiling", async (signal, ceiling, more) => {
  const sides = await through(`true_peak_limiter(ceiling = ${ceiling}${more})`, signal, { seconds: 0.1 });
  const level = decibels(Math.max(...sides.map(truePeakOf)));
  expect(level).toBeLessThan(ceiling + 0.05);
  expect(level).toBeGreaterThan(ceiling - 0.3);
});

test.each([
  [-30, -30],
  [-20, -20 - (0.75 * 9) / 12],
  [-8, -17],
  [0, -15],
])("a 4:1 compressor at -20 dB turns %f dB into %f", async (level, expected) => {
  const [samples] = await through("compressor(threshold = -20, ratio = 4)", `decibels(${level}) * sine(1000)`);
  expect(decibels(peak(during(samples, 0.5, 1)))).toBeCloseTo(expected, 1);
});

test("drive adds odd harmonics, and keeps a peak of 0.25 near its level", async () => {
  const samples = during((await through("drive(amount = 30)", "0.25 * sine(200)"))[0], 0.5, 1);
  expect(amplitudeAt(samples, 600) / amplitudeAt(samples, 200)).toBeGreaterThan(0.25);
  expect(amplitudeAt(samples, 400)).toBeLessThan(1e-4);
  expect(Math.abs(decibels(peak(samples) / 0.25))).toBeLessThan(1.5);
});

test("the bit crusher has its levels and its rate", async () => {
  const [levels] = await through("bit_crusher(bits = 2, rate = 44100)", "sine(50)");
  expect(new Set(levels.map((sample) => sample + 0))).toEqual(new Set([-1, -0.5, 0, 0.5, 1]));
  const [held] = await through("bit_crusher(bits = 24, rate = 11025)", "lifetime / 1024");
  expect([...held.slice(0, 9)].map((sample) => sample * 1024)).toEqual([0, 0, 0, 0, 4, 4, 4, 4, 8]);
});

test.each([
  // Half a cycle in 12 ms, half a cycle in 3 ms, and six stages of 90 degrees.
  ["chorus(depth = 0)", 1 / 0.024],
  ["flanger(depth = 0, feedback = 0)", 1 / 0.006],
  ["phaser(depth = 0, feedback = 0)", 800],
])("%s has a notch at %f Hz, which moves at any depth", async (route, hertz) => {
  const [still] = await through(route);
  expect(gainAt(still, hertz)).toBeLessThan(1e-3);
  expect(gainAt(still, 0)).toBeCloseTo(Math.SQRT2, 3);
  const [left, right] = await through(route.replace("depth = 0", "depth = 1"), `sine(${hertz})`);
  expect(peak(during(left, 0.1, 1))).toBeGreaterThan(0.3);
  expect(largestDifference(left, right)).toBeGreaterThan(0.1);
});

test.each([
  ["fade_in(time = 0.5)", { 0: 0, 0.25: 0.25, 0.5: 1 }],
  ["fade_out(time = 0.5)", { 0.4: 1, 0.75: 0.25, 0.99998: 0 }],
  ["fade_out(time = 9)", { 0: 1, 0.5: 0.25 }],
  ["tremolo(interval = 1/4, depth = 0.6)", { 0: 1, 0.125: 0.4, 0.75: 1 }],
  ["pump(interval = 1/2, depth = 0.6)", { 0.45: 1, 0.52: 0.4, 0.95: 1 }],
])("%s shapes the level", async (route, levels) => {
  const [samples] = await through(route, "1");
  for (const [time, level] of Object.entries(levels)) {
    expect(Math.abs(samples[Math.round(Number(time) * RATE)] - level), `at ${time} s`).toBeLessThan(0.01);
  }
});
