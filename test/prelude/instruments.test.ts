import { describe, expect, test } from "vitest";
import { some } from "../support/scale.js";
import { largestDifference, rms } from "../support/signals.js";
import {
  amplitudeAt,
  cents,
  DRUMS,
  decibels,
  during,
  frequencyNear,
  hertzOf,
  largestStep,
  mean,
  note,
  octaveBand,
  PITCHED,
  peak,
  RATE,
  RATES,
  render,
  song,
  timeToFall,
} from "./measure.js";

const natural = (name) => (DRUMS.includes(name) ? "C0" : "C3");

/** Settings that leave one lasting partial at the note's own frequency. */
const STEADY = {
  bowed_string: "vibrato = 0",
  flute: "vibrato = 0",
  supersaw: "detune = 0",
  marimba: "decay = 4",
  xylophone: "decay = 6",
};

describe.each(some(PITCHED))("%s", (instrument) => {
  const name = `${instrument}(${STEADY[instrument] ?? ""})`;

  test.each(RATES)("is within 3 cents from C1 to C6 at %i Hz", async (sampleRate) => {
    for (const semitones of sampleRate === RATE ? [12, 19, 26, 33, 40, 47, 54, 61, 68, 72] : [12, 45, 72]) {
      const seconds = semitones < 40 ? 2 : 0.7;
      const samples = during(
        await note(name, { pitch: `C0 + ${semitones}`, seconds, sampleRate }),
        0,
        seconds,
        sampleRate,
      );
      const hertz = hertzOf(semitones);
      expect(Math.abs(cents(frequencyNear(samples, hertz, sampleRate), hertz)), `${hertz} Hz`).toBeLessThan(3);
      expect(amplitudeAt(samples, hertz, sampleRate), `${hertz} Hz`).toBeGreaterThan(0.001);
    }
  });

  test("follows a legato pitch with no click", async () => {
    const [samples] = await render(song(`select { ${name}, hold } pitch [ A2 C3 ]`, 0.8));
    const after = during(samples, 1, 1.6);
    expect(Math.abs(cents(frequencyNear(after, hertzOf(36)), hertzOf(36)))).toBeLessThan(5);
    const elsewhere = Math.max(largestStep(during(samples, 0.5, 0.79)), largestStep(after));
    expect(largestStep(during(samples, 0.799, 0.81))).toBeLessThan(1.5 * elsewhere);
  });

  test("is audible and in bounds over the whole MIDI range", async () => {
    for (const number of [0, 12, 24, 48, 72, 96, 108, 120, 127]) {
      const level = peak(await note(name, { pitch: `midi_pitch(${number})`, seconds: 0.5 }));
      expect(level, `note ${number}`).toBeGreaterThan(0.01);
      expect(level, `note ${number}`).toBeLessThan(0.3);
    }
  });
});

describe.each(some([...DRUMS, ...PITCHED]))("%s", (name) => {
  const pitch = natural(name);

  test.each([0.005, 0.3])("has no step where a note of %f s starts, is released or ends", async (seconds) => {
    for (const samples of await render(song(`select ${name} pitch ${pitch}`, seconds))) {
      expect(Math.abs(samples[0])).toBeLessThan(1e-4);
      expect(Math.abs(samples[1])).toBeLessThan(0.01);
      expect(peak(samples.subarray(-4))).toBeLessThan(1e-4);
      // Up to the release and just past it, a short note is the start of a long one.
      const end = Math.min(Math.round(seconds * RATE) + 2, samples.length - 0.02 * RATE);
      const long = await render(song(`select ${name} pitch ${pitch}`, 1));
      expect(
        Math.min(...long.map((side) => largestDifference(samples.subarray(0, end), side.subarray(0, end)))),
      ).toBeLessThan(0.003);
    }
  });

  test("has no DC", async () => {
    const samples = await note(name, { pitch, seconds: 2 });
    expect(Math.abs(mean(samples))).toBeLessThan(1e-4);
  });

  test("follows the velocity", async () => {
    const [full, half, none] = await Promise.all([1, 0.5, 0].map((v) => note(name, { pitch, rows: `velocity ${v}` })));
    expect(Math.abs(decibels(rms(half) / rms(full)) + 6)).toBeLessThan(2);
    expect(peak(none)).toBe(0);
  });

  test("has the same timing and level at 48 and 96 kHz", async () => {
    const [low, high] = await Promise.all([48_000, 96_000].map((sampleRate) => note(name, { pitch, sampleRate })));
    expect(high.length / 96_000).toBeCloseTo(low.length / 48_000, 4);
    expect(Math.abs(timeToFall(high, 20, 96_000) / timeToFall(low, 20, 48_000) - 1)).toBeLessThan(0.15);
    expect(Math.abs(decibels(rms(high) / rms(low)))).toBeLessThan(1.5);
  });
});

test("the pitched instruments are levelled alike", async () => {
  const notes = await Promise.all(PITCHED.map((name) => note(name)));
  const levels = notes.map((samples) => decibels(rms(during(samples, 0, 0.5))));
  expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(9);
});

test.each(some(PITCHED))("four-note chords of %s, with a bass and drums, don't clip", async (name) => {
  const tracks = `select ${name} pitch [ [C3 E3 G3 B3] - [A2 E3 G3 C4] - [F2 C3 F3 A3] - [G2 D3 G3 B3] - ]
    select acid_bass pitch [ C1 C1 A0 A0 F0 F0 G0 G0 ] select [ kick ] * 8 select [ . snare ] * 4 select [ closed_hat ] * 8`;
  for (const samples of await render(song(tracks, 0.5))) expect(peak(samples)).toBeLessThan(1);
});

test.each([
  ["kick", 50],
  ["tom", 100],
])("a %s settles on %i Hz, and a pitch retunes it", async (name, hertz) => {
  for (const [pitch, expected] of [
    ["C0", hertz],
    ["C1", 2 * hertz],
  ]) {
    const samples = during(await note(`${name}(decay = 3)`, { pitch, seconds: 0.01 }), 0.4, 1.4);
    expect(Math.abs(cents(frequencyNear(samples, expected), expected))).toBeLessThan(3);
  }
});

test("a choked hat stops with its note", async () => {
  expect((await note("open_hat(choke = true)", { pitch: "C0", seconds: 0.1 })).length).toBe(0.12 * RATE);
  expect((await note("open_hat", { pitch: "C0", seconds: 0.1 })).length).toBe(0.8 * RATE);
});

test("the organ's drawbars are sines at their footages, 3 dB a step", async () => {
  const samples = during(await note("organ(drawbars = [ 8 7 6 5 4 3 2 1 8 ])", { pitch: "A2" }), 0.1, 0.9);
  const levels = [0.5, 1.5, 1, 2, 3, 4, 5, 6, 8].map((ratio) => decibels(amplitudeAt(samples, 220 * ratio)));
  expect(
    largestDifference(
      levels.map((level) => level - levels[0]),
      [0, -3, -6, -9, -12, -15, -18, -21, 0],
    ),
  ).toBeLessThan(0.01);
  expect(amplitudeAt(samples, 220 * 7)).toBeLessThan(1e-6);
});

test("a plucked string's fundamental dies in its decay time", async () => {
  const samples = await note("pluck(decay = 2)", { pitch: "A2", seconds: 2 });
  const fall = amplitudeAt(during(samples, 1.2, 1.4), 220) / amplitudeAt(during(samples, 0.2, 0.4), 220);
  expect(decibels(fall)).toBeCloseTo(-30, 0);
});

test("an accent makes the acid bass louder and brighter", async () => {
  const [plain, accented] = await Promise.all(
    [0, 1].map((accent) => note(`acid_bass(accent = ${accent})`, { pitch: "A0", seconds: 0.1 })),
  );
  const brightness = (samples) => rms(octaveBand(samples, 6000)) / rms(samples);
  expect(rms(accented)).toBeGreaterThan(1.3 * rms(plain));
  expect(brightness(accented)).toBeGreaterThan(1.25 * brightness(plain));
});
