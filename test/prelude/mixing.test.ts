import { describe, expect, test } from "vitest";
import { largestDifference, rms, sine } from "../support/signals.js";
import {
  amplitudeAt,
  decibels,
  during,
  gainAt,
  IMPULSE,
  largestStep,
  peak,
  RATE,
  spectrum,
  through,
} from "./measure.js";

const at = (samples, seconds) => samples[Math.round(seconds * RATE)];
const between = (from, to) => `(if (lifetime >= ${from} * sample_rate and lifetime < ${to} * sample_rate) 1 else 0)`;

/** What an effect makes of a signal while this key steers it. */
function keyed(effect, key, signal, settings = "") {
  const more = `dsp steered : ${effect} { by = ${key}; }`;
  return through(settings ? `steered(${settings})` : "steered", signal, { more });
}

test("the fader scales by its decibels, and keeps a mono signal mono", async () => {
  const sides = await through("fader(level = -20)", "0.5 * sine(440)");
  expect(sides).toHaveLength(1);
  expect(largestDifference(sides[0], sine(RATE, 440, RATE, 0.05))).toBeLessThan(1e-6);
});

describe("stereo_width", () => {
  test.each([
    [0, 0.3, 0.3],
    [1, 0.5, 0.1],
    [2, 0.7, -0.1],
  ])("of %f turns 0.5 and 0.1 into %f and %f", async (width, ...expected) => {
    const sides = await through(`stereo_width(width = ${width})`, "0.5, 0.1");
    for (const [side, samples] of sides.entries()) expect(at(samples, 0.5)).toBeCloseTo(expected[side], 6);
  });

  test("spreads a mono sound, and leaves its sum and its bass alone", async () => {
    const [left, right] = await through("stereo_width(mid_spread = 1, mono_below = 200)", "sine(40) + sine(2000)");
    const side = during(left, 0.2, 1).map((sample, n) => (sample - right[0.2 * RATE + n]) / 2);
    expect(amplitudeAt(side, 2000)).toBeGreaterThan(0.5);
    expect(amplitudeAt(side, 40)).toBeLessThan(0.002);
    for (const hertz of [40, 2000]) {
      expect(
        amplitudeAt(
          during(left, 0, 1).map((sample, n) => (sample + right[n]) / 2),
          hertz,
        ),
      ).toBeCloseTo(1, 4);
    }
  });
});

describe("duck", () => {
  test("dips by its depth under a loud bass key, without ripple, and recovers in its release time", async () => {
    const [samples] = await keyed("duck", `sine(50) * ${between(0.2, 0.5)}`, "1", "depth = 0.6, release = 0.1");
    expect(at(samples, 0.19)).toBe(1);
    expect(at(samples, 0.23)).toBeCloseTo(0.4, 3);
    expect(largestStep(during(samples, 0.25, 0.5))).toBeLessThan(1e-6);
    expect(Math.abs(at(samples, 0.615) - (1 - 0.6 / Math.E))).toBeLessThan(0.02);
    expect(largestStep(samples)).toBeLessThan(0.01);
  });

  test("dips half as far for a key 6 dB under the threshold", async () => {
    const [samples] = await keyed("duck", "0.05 * sine(200)", "1", "depth = 1, threshold = -20");
    expect(at(samples, 0.5)).toBeCloseTo(0.5, 3);
  });
});

test.each([
  [-40, 0],
  [-8, -9],
])(
  "a 4:1 keyed compressor at -20 dB answers a key of %f dB with %f dB, however loud its input",
  async (key, change) => {
    const [samples] = await keyed("keyed_compressor", `decibels(${key}) * sine(1000)`, "0.9", "threshold = -20");
    expect(decibels(at(samples, 0.8) / 0.9)).toBeCloseTo(change, 1);
  },
);

test("the envelope follower gives a tone's level, at most 1, and falls to 0 in its tail", async () => {
  const [samples] = await through("envelope_follower(full = -6.0206)", `sine(60) * (0.2 + ${between(0.5, 1)})`);
  expect(at(samples, 0.4)).toBeCloseTo(0.4, 3);
  expect(at(samples, 0.9)).toBeCloseTo(1, 6);
  expect(Math.abs(at(samples, 1.12) - 1 / Math.E)).toBeLessThan(0.03);
  expect(samples.at(-1)).toBeLessThan(1e-4);
});

describe("vocoder", () => {
  const spoken = async (voice, settings) =>
    during((await keyed("vocoder", voice, "0.2 * saw(100)", settings))[0], 0.4, 1);

  test.each([
    [500, "", 500],
    [2500, "", 2500],
    [500, "shift = 12", 1000],
  ])("given a voice at %i Hz and (%s), keeps the input's harmonics near %i Hz", async (hertz, settings, kept) => {
    const samples = await spoken(`0.1 * sine(${hertz + 30})`, settings);
    const level = decibels(amplitudeAt(samples, kept));
    expect(level).toBeGreaterThan(-45);
    for (const other of [kept / 5, kept * 4]) expect(decibels(amplitudeAt(samples, other))).toBeLessThan(level - 25);
    expect(decibels(amplitudeAt(samples, hertz + 30))).toBeLessThan(level - 25);
  });

  test("is silent without a voice, and about as loud as its input with one", async () => {
    expect(peak(await spoken("0"))).toBe(0);
    expect(Math.abs(decibels(rms(await spoken("0.2 * saw(130)")) / (0.2 / Math.sqrt(3))))).toBeLessThan(4);
  });
});

describe("multiband_compressor", () => {
  test("is flat under its thresholds", async () => {
    const [samples] = await through("multiband_compressor", `0.01 * ${IMPULSE}`);
    for (const hertz of [30, 150, 200, 700, 3000, 5000, 18_000]) expect(gainAt(samples, hertz)).toBeCloseTo(0.01, 5);
  });

  test.each([
    ["low", 40],
    ["mid", 800],
    ["high", 14_000],
  ])("turns a loud %s band down by its ratio, and no other", async (band, loud) => {
    const tones = [40, 800, 14_000];
    const signal = tones.map((hertz) => `${hertz === loud ? 0.5 : 0.01} * sine(${hertz})`).join(" + ");
    const route = `multiband_compressor(${band}_threshold = -18.02, ratio = 4, release = 1)`;
    const samples = during((await through(route, signal))[0], 0.5, 1);
    for (const hertz of tones) {
      expect(Math.abs(decibels(amplitudeAt(samples, hertz)) - (hertz === loud ? -15 : -40))).toBeLessThan(0.3);
    }
  });
});

describe("noise_gate", () => {
  const route = "noise_gate(threshold = -30, hold_time = 0.1, release = 0.1)";

  test("opens for a loud sound, holds, and closes to silence", async () => {
    const [samples] = await through(route, `0.01 + 0.5 * ${between(0.2, 0.4)}`);
    expect(peak(during(samples, 0, 0.2))).toBe(0);
    expect(at(samples, 0.202)).toBeCloseTo(0.51, 6);
    expect(at(samples, 0.5)).toBeCloseTo(0.01, 6);
    expect(at(samples, 0.565)).toBeCloseTo(0.005, 2);
    expect(peak(during(samples, 0.63, 1))).toBe(0);
  });

  test("stays open for a bass note that sinks just under its threshold", async () => {
    const [samples] = await through(
      "noise_gate(threshold = -30, hold_time = 0)",
      "sine(40) * decibels(ramp(-29, -32, 0.2))",
    );
    expect(largestDifference(during(samples, 0.5, 1), sine(RATE / 2, 40, RATE, 10 ** -1.6))).toBeLessThan(1e-6);
  });
});

describe("transient_shaper", () => {
  const gainOf = async (settings, signal, from, to) => {
    const [[wet], [dry]] = await Promise.all([`transient_shaper(${settings})`, "fader"].map((r) => through(r, signal)));
    return decibels(rms(during(wet, from, to)) / rms(during(dry, from, to)));
  };

  test.each([0.5, 0.005])("shapes the start and the decay of a hit of level %f apart", async (level) => {
    const hit = `${level} * sine(1000) * attack_decay(0, 0.8)`;
    expect(await gainOf("attack = 12", hit, 0, 0.005)).toBeGreaterThan(9);
    expect(await gainOf("attack = -12", hit, 0, 0.005)).toBeLessThan(-9);
    expect(Math.abs(await gainOf("attack = 12", hit, 0.1, 0.3))).toBeLessThan(0.2);
    expect(Math.abs(await gainOf("attack = 0, sustain = 12", hit, 0, 0.01))).toBeLessThan(0.2);
    expect(await gainOf("attack = 0, sustain = 12", hit, 0.3, 0.5)).toBeGreaterThan(9);
  });

  test("leaves a steady bass note alone", async () => {
    expect(Math.abs(await gainOf("attack = 12, sustain = 12", "0.3 * sine(55)", 0.5, 1))).toBeLessThan(0.05);
  });
});

describe("saturator", () => {
  const SIZE = 4096;

  // An odd number of cycles in the window puts every alias between the harmonics.
  test.each([93, 279, 465, 929, 1393, 1671])(
    "aliases under -80 dB, for %i cycles at full scale and 36 dB",
    async (bin) => {
      const [samples] = await through("saturator(amount = 36)", `sine(${(bin * RATE) / SIZE})`, { seconds: 0.2 });
      const bins = spectrum(Float64Array.from(samples.subarray(SIZE, 2 * SIZE)));
      expect(decibels(peak(bins.filter((_, k) => k % bin !== 0)) / bins[bin])).toBeLessThan(-80);
      // It is all but a square wave.
      if (3 * bin < 0.44 * SIZE) expect(bins[3 * bin] / bins[bin]).toBeCloseTo(1 / 3, 1);
    },
  );

  test.each(["amount = 0", "amount = 0, mix = 0.5", "mix = 0"])(
    "(%s) is flat to 19 kHz while clean",
    async (settings) => {
      const [samples] = await through(`saturator(${settings})`, `0.01 * ${IMPULSE}`, { seconds: 0.01 });
      for (const hertz of [0, 100, 1000, 5000, 10_000, 15_000, 18_000, 19_000])
        expect(Math.abs(decibels(gainAt(samples, hertz) / 0.01)), `${hertz} Hz`).toBeLessThan(0.2);
    },
  );
});

test.each([
  [0, [1, 0.5, 0.25], [0, 0, 0]],
  [1, [0.5, 0, 0.125], [0, 0.25, 0]],
])("a tempo_echo with a cross of %i repeats a left blip as %j and %j", async (cross, ...expected) => {
  const route = `tempo_echo(interval = 1/8, feedback = 0.5, tone = 20000, cross = ${cross}, mix = 1)`;
  const sides = await through(route, `sine(1000) * ${between(0, 0.05)}, 0`);
  for (const [side, levels] of expected.entries()) {
    for (const [k, level] of levels.entries()) {
      const start = (k + 1) / 8;
      expect(amplitudeAt(during(sides[side], start, start + 0.05), 1000)).toBeCloseTo(level, 2);
      expect(peak(during(sides[side], start - 0.02, start - 0.0001))).toBeLessThan(0.01);
    }
  }
});
