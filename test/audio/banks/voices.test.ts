// What a SoundFont's generators do to the sound. The figures are the standard's.
import { expect, test } from "vitest";
import { sincTables } from "../../../src/audio/banks/sincs.js";
import { INTEGER_PHASES, SINC } from "../../../src/audio/banks/voiceLayout.js";
import { amplitudeAt, cents, decibels, during, frequencyNear, mean, peak, RATE } from "../../prelude/measure.js";
import { vorbisFile } from "../../support/audioFiles.js";
import { playBank } from "../../support/banks.js";
import { largestDifference, noise, rms, signal, sine } from "../../support/signals.js";
import { soundFont } from "../../support/soundFonts.js";

const TONE = { values: sine(2000, 441, RATE), loop: [500, 1500] };
const STEADY = { values: signal(400, () => 0.5), loop: [100, 300] };
/** The pan law's middle, and what a filter with no resonance gains. */
const LEVEL = 0.5 * Math.SQRT1_2 * 2 ** 0.25;
const timecents = (seconds) => Math.round(1200 * Math.log2(seconds));
const absoluteCents = (hertz) => Math.round(6900 + 1200 * Math.log2(hertz / 440));

function play(zones, rows = "select real pitch A3", { samples = [TONE], ...options } = {}) {
  const instruments = [zones.map((zone) => ({ sampleModes: 1, sampleID: 0, ...zone }))];
  return playBank({ "f.sf2": soundFont({ samples, instruments }) }, rows, options);
}
const levelAt = (samples, seconds) => decibels(mean(during(samples, seconds - 0.001, seconds + 0.001)) / LEVEL);
const offBy = (samples, hertz, rate = RATE) => Math.abs(cents(frequencyNear(samples, hertz, rate), hertz));

test.each([
  [22050, 44100, "A3", 1],
  [48000, 44100, "E4", 2 ** (7 / 12)],
  [44100, 96000, "A1 + 0.3", 2 ** (-23.7 / 12)],
  [32000, 8000, "A4", 2],
])("a loop of one period at %i Hz is in tune and pure at %i Hz", async (rate, sampleRate, pitch, ratio) => {
  const samples = [{ values: sine(219, rate / 73, rate), rate, loop: [73, 146] }];
  const { left } = await play([{}], `select real pitch ${pitch}`, { samples, sampleRate, seconds: 0.5 });
  const [middle, hertz] = [during(left, 0.05, 0.5, sampleRate), (rate / 73) * ratio];
  expect(offBy(middle, hertz, sampleRate)).toBeLessThan(0.2);
  expect(amplitudeAt(middle, hertz, sampleRate)).toBeCloseTo(LEVEL, 2);
  expect(amplitudeAt(middle, 2 * hertz, sampleRate)).toBeLessThan(1e-4);
});

test.each([
  [15000, 12],
  [7000, 24],
  [9000, 19],
  [1000, 60],
])("%i Hz, %i semitones up, is above half the rate and doesn't fold back", async (hertz, semitones) => {
  const samples = [{ values: sine(4410, hertz, RATE), root: 40, loop: [441, 3969] }];
  const { left } = await play([{}], `select real pitch midi_pitch(${40 + semitones})`, { samples });
  expect(decibels(peak(during(left, 0.05, 0.2)) / LEVEL)).toBeLessThan(-60);
});

test.each([-7, 2, 5, 11])(
  "a long sample of 16 bits, moved by %i semitones, has no noise above -75 dB",
  async (semitones) => {
    const { left } = await play([{}], `select real pitch A3 + ${semitones}`, {
      samples: [{ values: sine(RATE, 441, RATE) }],
    });
    const turn = (2 * Math.PI * 441 * 2 ** (semitones / 12)) / RATE;
    const middle = during(left, 0.05, 0.2);
    const level = amplitudeAt(middle, 441 * 2 ** (semitones / 12));
    const ideal = signal(left.length, (at) => Math.sin(turn * at));
    const fitted = during(ideal, 0.05, 0.2);
    const scale =
      middle.reduce((sum, sample, at) => sum + sample * fitted[at], 0) / fitted.reduce((sum, x) => sum + x * x, 0);
    expect(level).toBeCloseTo(LEVEL, 2);
    expect(decibels(rms(middle.map((sample, at) => sample - scale * fitted[at])) / rms(middle))).toBeLessThan(-75);
  },
);

test("no 16-bit samples can overflow a row of integer weights", () => {
  const { buffer } = sincTables();
  const field = (entry, name) => new DataView(buffer).getUint32(entry * SINC.bytes + SINC[name], true);
  const sums = [];
  for (let entry = 0; field(entry, "integerTaps") > 0; entry++) {
    const taps = field(entry, "integerTaps");
    for (let row = 0; row < INTEGER_PHASES; row++)
      sums.push(
        new Int16Array(buffer, field(entry, "integerRows") + 2 * taps * row, taps).reduce(
          (sum, weight) => sum + Math.abs(weight),
          0,
        ),
      );
  }
  expect(sums.length).toBeGreaterThan(INTEGER_PHASES);
  expect(Math.max(...sums)).toBeLessThan(2 ** 16);
});

test.each([{}, { fineTune: 7 }, { modulators: [[0x0081, 52, 700, 0, 0]] }])(
  "two zones sound as each does alone, the second with %j",
  async (own) => {
    const samples = [1, 2].map((seed) => ({ values: noise(3000, 0.3, seed), loop: [500, 2900] }));
    const zones = [
      { pan: -300, initialFilterFc: 9000 },
      { pan: 400, initialFilterFc: 9000, sampleID: 1, ...own },
    ];
    const rows = "select real pitch G3 modulation 0~1 balance -0.5~0.5";
    const [both, first, second] = await Promise.all(
      [zones, [zones[0]], [zones[1]]].map((each) => play(each, rows, { samples })),
    );
    for (const side of ["left", "right"])
      expect(
        largestDifference(
          both[side],
          first[side].map((sample, at) => sample + second[side][at]),
        ),
      ).toBeLessThan(1e-6);
  },
);

test("the volume envelope waits, rises straight, holds, and falls in decibels", async () => {
  const [delayVolEnv, attackVolEnv, holdVolEnv, decayVolEnv] = [0.05, 0.1, 0.05, 0.4].map(timecents);
  const zone = {
    delayVolEnv,
    attackVolEnv,
    holdVolEnv,
    decayVolEnv,
    sustainVolEnv: 250,
    releaseVolEnv: timecents(0.8),
  };
  const { left } = await play([zone], undefined, { samples: [STEADY], seconds: 0.5 });
  expect(peak(during(left, 0, 0.049))).toBe(0);
  const expected = { 0.1: -6.02, 0.18: 0, 0.25: -12, 0.4: -24, 0.6: -36, 0.9: -72 };
  for (const [seconds, level] of Object.entries(expected)) expect(levelAt(left, +seconds)).toBeCloseTo(level, 0);
  expect(left.length / RATE).toBeCloseTo(0.5 + 0.75 * 0.8, 2);
});

test("a loop that is left on release goes on to the sample's end", async () => {
  const samples = [{ values: signal(4810, (at) => (at < 400 ? 0.5 : -0.5)), loop: [100, 300] }];
  const { left } = await play([{ sampleModes: 3, releaseVolEnv: 8000 }], undefined, { samples, to: 0.5 });
  expect(during(left, 0.01, 0.25).every((sample) => sample > 0.4)).toBe(true);
  expect(during(left, 0.27, 0.34).every((sample) => sample < -0.4)).toBe(true);
  expect(peak(during(left, 0.37, 0.5))).toBe(0);
});

test("the filter has two poles, and its resonance takes half its height off the level", async () => {
  const through = async (hertz, initialFilterQ) => {
    const { left } = await play([{ initialFilterFc: absoluteCents(hertz), initialFilterQ }]);
    return decibels(amplitudeAt(during(left, 0.1, 0.25), 441) / LEVEL);
  };
  expect(await through(441, 0)).toBeCloseTo(-3, 0);
  expect(await through(441 / 4, 0)).toBeCloseTo(-24.1, 0);
  expect(await through(441, 200)).toBeCloseTo(20 - 3 - 10, 0);
});

test("the modulation envelope moves the pitch, and an LFO the level", async () => {
  const bent = await play([{ modEnvToPitch: 1200, decayModEnv: timecents(0.01), sustainModEnv: 500 }]);
  expect(offBy(during(bent.left, 0.05, 0.25), 441 * Math.SQRT2)).toBeLessThan(1);
  const { left } = await play([{ modLfoToVolume: 60, freqModLFO: absoluteCents(4) }], undefined, { samples: [STEADY] });
  expect(levelAt(left, 1 / 32)).toBeCloseTo(3, 0);
  expect(levelAt(left, 5 / 32)).toBeCloseTo(-3, 0);
});

test("expression and velocity are squared, and expression moves", async () => {
  const rows = "select real pitch A3 velocity 64 / 127 expression 0~1";
  const { left } = await play([{}], rows, { samples: [STEADY], seconds: 1 });
  for (const share of [0.25, 0.5, 0.9]) expect(levelAt(left, share)).toBeCloseTo(2 * decibels((share * 64) / 127), 0);
});

test("a zone's own modulator follows the modulation wheel", async () => {
  const modulators = [
    [0x0081, 6, 0, 0, 0],
    [0x0081, 52, 700, 0, 0],
  ];
  const { left } = await play([{ modulators }], "select [ real - ] pitch [ A3 - ] modulation [ 0 1 ]");
  expect(offBy(during(left, 0.02, 0.25), 441)).toBeLessThan(1);
  expect(offBy(during(left, 0.27, 0.5), 441 * 2 ** (7 / 12))).toBeLessThan(1);
});

test("`bend` keeps the key's zone, where `pitch` picks another", async () => {
  const zones = [{ keyRange: [0, 69] }, { keyRange: [70, 127], coarseTune: 12 }];
  const { left } = await play(zones, "select real pitch [ A3 B3 ] bend [ 2 0 ]");
  expect(offBy(during(left, 0.02, 0.25), 441 * 2 ** (2 / 12))).toBeLessThan(1);
  expect(offBy(during(left, 0.3, 0.5), 882 * 2 ** (2 / 12))).toBeLessThan(1);
});

test("a note chokes the earlier ones of its exclusive class, on any track, but not its own other side", async () => {
  const open = { keyRange: [69, 69], exclusiveClass: 1 };
  const zones = [
    { ...open, pan: -500 },
    { ...open, pan: 500 },
    { keyRange: [81, 81], exclusiveClass: 1 },
  ];
  const { left, right } = await play(zones, "select real pitch [ A3 - ] select real pitch [ . A4 ]");
  for (const side of [left, right]) {
    expect(amplitudeAt(during(side, 0.1, 0.25), 441)).toBeCloseTo(LEVEL * Math.SQRT2, 2);
    expect(amplitudeAt(during(side, 0.31, 0.5), 441)).toBeLessThan(1e-4);
    expect(amplitudeAt(during(side, 0.31, 0.5), 882)).toBeCloseTo(LEVEL, 2);
  }
});

test("a compressed sample plays", async () => {
  const samples = [{ compressed: await vorbisFile([sine(8000, 441, RATE)]), loop: [2000, 6000] }];
  const { left } = await play([{}], undefined, { samples, seconds: 0.5 });
  expect(rms(during(left, 0.2, 0.5)) / (LEVEL * Math.SQRT1_2)).toBeCloseTo(1, 1);
  expect(offBy(during(left, 0.2, 0.5), 441)).toBeLessThan(1);
});

test("a loop outside its sample is cut short, with a warning", async () => {
  const { left, warnings } = await play([{}], undefined, { samples: [{ ...TONE, loop: [500, 9000] }] });
  expect(warnings).toEqual([expect.stringContaining("from sample 500 to 9000, doesn't fit its 2000 samples")]);
  expect(amplitudeAt(during(left, 0.1, 0.25), 441)).toBeCloseTo(LEVEL, 2);
});
