// What makes each modelled instrument that instrument.
import { describe, expect, test } from "vitest";
import { largestDifference, rms } from "../support/signals.js";
import {
  amplitudeAt,
  cents,
  decibels,
  during,
  frequencyNear,
  mean,
  note,
  octaveBand,
  RATE,
  render,
  song,
  spectrum,
} from "./measure.js";

const A2 = 220;

describe("piano", () => {
  test("has a stiff string's sharp partials", async () => {
    const samples = during(await note("piano(detune = 0)", { pitch: "A2" }), 0.1, 0.8);
    // The stiffness of a piano's A2 string is 2 to 4 parts in 10,000, which makes the tenth partial 17 to 34 cents sharp.
    const sharpness = cents(frequencyNear(samples, 10 * A2 * 2 ** (20 / 1200)), 10 * A2);
    expect(sharpness).toBeGreaterThan(12);
    expect(sharpness).toBeLessThan(34);
  });

  test("dies quickly at first and then lingers", async () => {
    const samples = await note("piano", { seconds: 3.2 });
    const [start, early, later, last] = [0, 1, 2, 3].map((at) => decibels(rms(during(samples, at, at + 0.2))));
    expect(start - early).toBeGreaterThan(2 * (later - last));
  });
});

test.each(["piano", "marimba", "bowed_string", "flute", "reed"])("a soft note of %s is darker", async (name) => {
  const [soft, hard] = await Promise.all([0.1, 1].map((v) => note(name, { seconds: 0.3, rows: `velocity ${v}` })));
  const band = name === "flute" ? 1200 : 4000;
  const brightness = (samples) => rms(octaveBand(samples, band)) / rms(samples);
  expect(brightness(hard)).toBeGreaterThan(1.3 * brightness(soft));
});

// Makers tune a bar's first overtone to two octaves or a twelfth. An untuned bar has it at (7.853 / 4.730)^2.
test.each([
  ["marimba", 4],
  ["vibraphone", 4],
  ["xylophone", 3],
  ["glockenspiel", (7.853 / 4.73) ** 2],
])("a %s's first overtone is at %f times its note, with no octave below it", async (name, ratio) => {
  const samples = during(await note(name, { pitch: "A2" }), 0, 0.2);
  expect(Math.abs(cents(frequencyNear(samples, ratio * A2), ratio * A2))).toBeLessThan(2);
  expect(amplitudeAt(samples, ratio * A2)).toBeGreaterThan(30 * amplitudeAt(samples, 2 * A2));
});

test.each(["bowed_string", "flute", "reed"])(
  "%s's vibrato swings evenly about the note, by its depth",
  async (name) => {
    const samples = await note(`${name}(vibrato = 15)`, { pitch: "A4", seconds: 2.5 });
    const swings = Array.from({ length: 100 }, (_, k) => 0.5 + 0.019 * k).map((at) =>
      cents(frequencyNear(during(samples, at, at + 0.03), 880), 880),
    );
    expect(Math.abs(Math.max(...swings) - 15)).toBeLessThan(5);
    expect(Math.abs(Math.min(...swings) + 15)).toBeLessThan(5);
  },
);

test("a cylindrical reed lacks the even harmonics that a conical one has", async () => {
  const [cylinder, cone] = await Promise.all([0, 1].map((shape) => note(`reed(shape = ${shape})`, { pitch: "A2" })));
  const second = (samples) => decibels(amplitudeAt(samples, 2 * A2) / amplitudeAt(samples, 3 * A2));
  expect(second(cylinder)).toBeLessThan(-25);
  expect(second(cone)).toBeGreaterThan(-6);
});

test("the supersaw has seven partials, mirrored about its note, and its width leaves the mono sum alone", async () => {
  const play = (width) => render(song(`select supersaw(detune = 50, width = ${width}) pitch A5`, 2));
  const [[mono, twin], [left, right]] = await Promise.all([0, 1].map(play));
  const levelAt = (offset) => amplitudeAt(during(mono, 0.5, 2), 1760 * (1 + (offset * Math.LN2) / 1200));
  for (const offset of [13.5, 30.5, 50]) {
    expect(levelAt(offset)).toBeGreaterThan(0.3 * levelAt(0));
    expect(levelAt(-offset) / levelAt(offset)).toBeCloseTo(1, 1);
  }
  expect(twin).toEqual(mono);
  expect(rms(left.map((sample, n) => sample - right[n]))).toBeGreaterThan(0.5 * rms(mono));
  const sum = left.map((sample, n) => (sample + right[n]) / 2);
  expect(largestDifference(sum, mono)).toBeLessThan(1e-6);
});

test("the sub bass is a pure sine until it is warmed", async () => {
  const [pure, warm] = await Promise.all([0, 1].map((warmth) => note(`sub_bass(warmth = ${warmth})`, { pitch: "A1" })));
  for (const harmonic of [220, 330]) {
    expect(amplitudeAt(during(pure, 0.1, 0.9), harmonic)).toBeLessThan(1e-6);
    expect(amplitudeAt(during(warm, 0.1, 0.9), harmonic)).toBeGreaterThan(0.03);
  }
});

/** Of the amplitudes from 2 to 12 kHz, over the first half second: 1 for noise, and less as partials stand out. */
function flatness(samples) {
  const SIZE = 4096;
  const frames = [0, 1, 2, 3, 4, 5, 6, 7, 8].map((k) => {
    const frame = Float64Array.from(
      { length: SIZE },
      (_, n) => (samples[2048 * k + n] ?? 0) * Math.sin((Math.PI * n) / SIZE) ** 2,
    );
    return spectrum(frame).slice(Math.round((2000 * SIZE) / RATE), Math.round((12_000 * SIZE) / RATE));
  });
  const levels = frames[0].map((_, bin) => Math.hypot(...frames.map((frame) => frame[bin])));
  return Math.exp(mean(levels.map(Math.log))) / mean(levels);
}

// By this measure, recorded rides have 0.50 to 0.55, crashes 0.71 to 0.76, and hi-hats 0.76 to 0.77.
test.each([
  ["ride", 0.4, 0.6],
  ["crash", 0.6, 0.8],
  ["metal_hat", 0.6, 0.8],
  ["open_metal_hat", 0.6, 0.8],
  ["cymbal", 0.85, 1],
])("the spectral flatness of %s is between %f and %f", async (name, low, high) => {
  const measured = flatness(await note(name, { pitch: "C0", seconds: 0.1 }));
  expect(measured).toBeGreaterThan(low);
  expect(measured).toBeLessThan(high);
});
