import { expect, test } from "vitest";
import { sendsOf } from "../../../src/audio/banks/bank.js";
import { bytesSource } from "../../../src/audio/banks/byteSource.js";
import { readSoundFont } from "../../../src/audio/banks/soundFont/soundFont.js";
import { textBytes } from "../../../src/audio/bytes.js";
import { sine } from "../../support/signals.js";
import { soundFont } from "../../support/soundFonts.js";

const samples = [{ values: sine(1000, 441, 44100), correction: 7 }];
const read = (bytes) => readSoundFont(bytesSource(bytes));
const strike = { key: 72, velocity: 127, controller: () => 0, draw: () => 0, heldSeconds: () => 1 };

test("presets are listed by bank and number, and the first of two alike counts", () => {
  const zones = [{ instrument: 0, reverbEffectsSend: 100 }];
  const presets = [
    { bank: 128, number: 0, name: "Kit", zones },
    { number: 5, name: "Five", zones },
    { number: 5, name: "Again", zones },
  ];
  const bank = read(soundFont({ samples, instruments: [[{ sampleID: 0, reverbEffectsSend: 150 }]], presets }));
  expect(bank.presets.map(({ bank, number, name }) => `${bank}:${number} ${name}`)).toEqual(["0:5 Five", "128:0 Kit"]);
  expect(sendsOf(bank.presets[0], 60, 100)).toEqual({ reverb: 0.25, chorus: 0 });
});

test("a zone replaces its global zone, a preset adds to its instrument, and their ranges meet", () => {
  const instruments = [
    [
      { fineTune: 10, coarseTune: 1 },
      { keyRange: [40, 80], fineTune: 20, sampleID: 0 },
    ],
  ];
  const presets = [{ zones: [{ fineTune: 3 }, { keyRange: [60, 100], overridingRootKey: 12, instrument: 0 }] }];
  const [zone, ...others] = read(soundFont({ samples, instruments, presets })).presets[0].zones;
  expect([zone.keys, others]).toEqual([[60, 80], []]);
  expect(zone.voice(strike).pitch).toBe(300 + 100 + 20 + 3 + 7);
});

test("a moving modulator that velocity scales has each note's own amount", () => {
  // The modulation wheel, times velocity, to cutoff.
  const zones = [{ sampleID: 0, modulators: [[0x0081, 8, 1270, 0x0002, 0]] }];
  const [zone] = read(soundFont({ samples, instruments: [zones] })).presets[0].zones;
  for (const velocity of [127, 30]) {
    const { amount } = zone.voice({ ...strike, velocity }).modulators.find(({ target }) => target.field === "cutoff");
    expect(amount).toBeCloseTo(10 * velocity, 3);
  }
});

test("a sample has 24 bits where the file has the low bytes", async () => {
  const values = [0.5 + 2 ** -23, -0.25 - 2 ** -22];
  const bank = read(soundFont({ samples: [{ values }], instruments: [[{ sampleID: 0 }]], has24Bits: true }));
  const { channels } = await bank.presets[0].zones[0].voice(strike).sample.load(100);
  expect([...channels[0]]).toEqual(values);
});

test("opening a bank reads none of its sound", () => {
  const bytes = soundFont({ samples: [{ values: new Float32Array(100_000) }], instruments: [[{ sampleID: 0 }]] });
  let total = 0;
  const counting = (start, length) => {
    total += length;
    return bytes.subarray(start, start + length);
  };
  readSoundFont({ size: bytes.length, read: counting }).presets[0].zones[0].voice(strike);
  expect(total).toBeLessThan(1000);
});

const good = soundFont({ samples, instruments: [[{ sampleID: 0 }]] });
test.each([
  [new Uint8Array(0), "the file is empty"],
  [textBytes("RIFF....DLS colh"), "this is a DLS bank"],
  [textBytes("RIFF....WAVEfmt "), "this is not a SoundFont"],
  [good.subarray(0, 500), `it holds 500 of the ${good.length} bytes`],
  [good.subarray(0, good.length - 50), "its list of presets is incomplete"],
  [soundFont({ samples, instruments: [[{ sampleID: 3 }]] }), "a zone plays sample 3, and there are only 1"],
  [soundFont({ samples, instruments: [] }), "it has no presets"],
])("a bad bank is refused: %#", (bytes, message) => {
  expect(() => read(bytes)).toThrow(message);
});
