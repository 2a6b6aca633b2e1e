import { describe, expect, test } from "vitest";
import { floats, wavFile } from "../support/audioFiles.js";
import { some } from "../support/scale.js";
import { largestDifference, rms, signal, sine } from "../support/signals.js";
import { cents, decibels, during, frequencyNear, largestStep, peak, RATE, RATES, render, song } from "./measure.js";

function floatWav(channels, rate) {
  const frames = [...channels[0]].flatMap((_, at) => channels.map((samples) => samples[at]));
  return wavFile(floats(frames, 4), { tag: 3, bits: 32, channels: channels.length, rate });
}

function play(
  voice,
  channels,
  { rows = "", seconds = 0.5, sampleRate = RATE, fileRate = RATE, parent = "sampler" } = {},
) {
  const source = `${song(`select ${voice} ${rows}`, seconds)} instrument s : ${parent} { addwave default "w.wav"; }`;
  return render(source, { sampleRate, readFile: () => floatWav(channels, fileRate) });
}

/** A second that rises from 0 to 1, so that each sample tells where it came from. */
const RAMP = signal(RATE, (n) => n / RATE);
const FLAT = signal(RATE, () => 1);

test("default_instrument takes the nearest sample, times the velocity, twice as fast an octave up", async () => {
  const wave = [Float32Array.from([1, 2, 3, 4, 5, 6])];
  const first = async (rows) => [...(await play("s", wave, { rows, parent: "default_instrument" }))[0].slice(0, 5)];
  expect(await first("")).toEqual([1, 2, 3, 4, 5]);
  expect(await first("pitch C1 velocity 0.5")).toEqual([0.5, 1.5, 2.5, 0, 0]);
  expect(await first("pitch G0")).toEqual([1, 2, 4, 5, 0]);
});

test("the sampler gives both channels back as they were recorded", async () => {
  const recorded = [sine(RATE, 440, RATE), sine(RATE, 660, RATE)];
  for (const [side, samples] of (await play("s", recorded)).entries()) {
    expect(largestDifference(during(samples, 0.001, 0.5), during(recorded[side], 0.001, 0.5))).toBeLessThan(1e-6);
  }
});

test.each(RATES)("it is in tune from C1 to C6 at %i Hz", async (sampleRate) => {
  for (const [pitch, hertz] of [
    ["C1", 65.406],
    ["F#3", 369.994],
    ["C6", 2093.005],
  ]) {
    const [samples] = await play("s(root = A3, looped = true)", [sine(4410, 440, RATE)], {
      rows: `pitch ${pitch}`,
      sampleRate,
    });
    expect(Math.abs(cents(frequencyNear(samples, hertz, sampleRate), hertz))).toBeLessThan(0.5);
  }
});

test("it interpolates, across a loop's seam too", async () => {
  const [samples] = await play("s(looped = true)", [sine(100, 441, RATE)], { rows: "pitch C0 - 5" });
  const expected = sine(RATE, 441 * 2 ** (-5 / 12), RATE);
  expect(largestDifference(during(samples, 0.001, 0.5), during(expected, 0.001, 0.5))).toBeLessThan(1e-5);
});

test.each([
  ["s(start = 0.25)", 0.55],
  ["s(reversed = true)", 0.7],
  ["s(reversed = true, start = 0.25)", 0.45],
  ["s(root = C1)", 0.15],
  ["s(looped = true, loop_start = 0.1, loop_end = 0.25)", 0.15],
])("after 0.3 s, %s has reached %f of the wave", async (voice, place) => {
  expect((await play(voice, [RAMP]))[0][0.3 * RATE]).toBeCloseTo(place, 3);
});

test("a loop whose ends don't meet is blended", async () => {
  const [samples] = await play("s(looped = true, loop_start = 0.1, loop_end = 0.2)", [RAMP]);
  expect(largestStep(during(samples, 0, 0.5))).toBeLessThan(0.001);
});

test("a one-shot plays to the wave's end", async () => {
  const [samples] = await play("s(one_shot = true)", [RAMP], { seconds: 0.01, rows: "pitch C1" });
  expect(samples.length / RATE).toBeCloseTo(0.5, 3);
  expect(samples[0.45 * RATE]).toBeCloseTo(0.9, 3);
});

test.each([
  ["s", 0.005],
  ["s", 2],
  ["s(release = 0, start = 0.5)", 0.1],
  ["s(one_shot = true)", 0.005],
])("%s for %f s starts and ends with no step, even in a wave at full scale", async (voice, seconds) => {
  const [samples] = await play(voice, [FLAT], { seconds });
  expect(peak(samples)).toBeCloseTo(1, 5);
  expect(largestStep([0, ...samples, 0])).toBeLessThan(0.05);
});

describe.each(["s", "s(looped = true)", "s(reversed = true)"])("pitched up, %s", (voice) => {
  const played = async (hertz, semitones) => {
    const wave = sine(2 * RATE, hertz, RATE);
    const [samples] = await play(voice, [wave], { rows: `pitch C0 + ${semitones}`, seconds: 0.1 });
    return decibels(rms(during(samples, 0.01, 0.09)) / rms(wave));
  };

  test.each(some([7, 1, 12, 31, 48]))("by %i semitones keeps 15 kHz, and folds nothing back", async (semitones) => {
    const recordedAt = (hertz) => Math.round(hertz / 2 ** (semitones / 12));
    expect(Math.abs(await played(recordedAt(15_000), semitones))).toBeLessThan(0.1);
    for (const hertz of [22_400, 23_000, 30_000, 43_000].map(recordedAt).filter((hertz) => hertz < RATE / 2))
      expect(await played(hertz, semitones), `${hertz} Hz`).toBeLessThan(-65);
  });
});

test("pitched up, each side is the recording at that speed, with no delay", async () => {
  const sides = await play("s", [sine(RATE, 440, RATE), sine(RATE, 3000, RATE)], { rows: "pitch G0" });
  for (const [side, hertz] of [440, 3000].entries()) {
    const expected = sine(RATE, hertz * 2 ** (7 / 12), RATE);
    expect(largestDifference(during(sides[side], 0.001, 0.5), during(expected, 0.001, 0.5))).toBeLessThan(5e-4);
  }
});

test.each([
  [48_000, 0],
  [48_000, -17],
  [48_000, 29],
  [22_050, 0],
  [RATE, 29],
])("one cycle of a %i Hz file loops as a pure tone, in tune, %i semitones up", async (fileRate, semitones) => {
  const cosine = (cycles) => 0.5 * Math.cos(2 * Math.PI * cycles);
  const cycle = signal(32, (n) => cosine(n / 32));
  const [samples] = await play("s(looped = true)", [cycle], { fileRate, rows: `pitch C0 + ${semitones}` });
  const expected = signal(RATE, (n) => cosine(((n * fileRate) / 32 / RATE) * 2 ** (semitones / 12)));
  expect(largestDifference(during(samples, 0.002, 0.5), during(expected, 0.002, 0.5))).toBeLessThan(5e-4);
});

test("a short loop inside a file of another rate is in tune, whichever wave the row gives", async () => {
  const voice = "sampler(looped = true, loop_start = 0.5, loop_end = 0.5 + 32 / 4800)";
  const source = `${song(`select ${voice} wave { kit:high, kit:low }`, 0.5)}
    instrument kit { addwave high "48000.wav"; addwave low "32000.wav"; }`;
  const readFile = (path) => floatWav([sine(4800, 1500, 48_000)], Number(path.match(/(\d+)\.wav/)[1]));
  const [samples] = await render(source, { readFile });
  expect(Math.abs(cents(frequencyNear(during(samples, 0.1, 0.5), 1500), 1500))).toBeLessThan(0.2);
  expect(Math.abs(cents(frequencyNear(during(samples, 0.6, 1), 1000), 1000))).toBeLessThan(0.2);
});

test("pitched up, a loop whose ends don't meet is blended too, and follows a change of pitch", async () => {
  const voice = "{ s(looped = true, loop_start = 0.1, loop_end = 0.12), hold }";
  const [samples] = await play(voice, [RAMP], { rows: "pitch [ C1 C2 ]", seconds: 0.4 });
  // The blend falls by the loop's 0.02 over 441 samples, at four times the speed.
  expect(largestStep(during(samples, 0.01, 0.8))).toBeLessThan((4 * 0.02) / 441);
  expect(Math.abs(cents(frequencyNear(during(samples, 0.5, 0.8), 200), 200))).toBeLessThan(0.5);
});

test("a file of a lower rate folds nothing back either", async () => {
  const [samples] = await play("s", [sine(22_050, 8000, 22_050)], { fileRate: 22_050, rows: "pitch C2", seconds: 0.2 });
  expect(decibels(peak(during(samples, 0.01, 0.19)))).toBeLessThan(-65);
});

test("pitched up, a long loop is one tone across its seam", async () => {
  const [samples] = await play("s(looped = true)", [sine(8820, 440, RATE)], { rows: "pitch C1" });
  const expected = sine(RATE, 880, RATE);
  expect(largestDifference(during(samples, 0.001, 0.5), during(expected, 0.001, 0.5))).toBeLessThan(5e-4);
});
