import nodeWav from "node-wav";
import { describe, expect, test, vi } from "vitest";
import { AudioFileError } from "../../src/audio/read.js";
import {
  aiffFile,
  bytes,
  chunk,
  floats,
  integers,
  oggPage,
  read,
  rf64File,
  riff,
  smpFile,
  wavFile,
  wavFormat,
} from "../support/audioFiles.js";

const LEVELS = [-1, -0.5, 0, 0.25, 0.75];
const scaled = (width, little = true, zero = 0) =>
  integers(
    LEVELS.map((level) => level * 2 ** (8 * width - 1) + zero),
    width,
    little,
  );
const DATA = chunk("data", scaled(2));
const bigAiff = (width, options) => aiffFile(scaled(width, false), { frames: 5, bits: 8 * width, ...options });
const samplesOf = async (file) => (await read(file)).channels.map((samples) => [...samples]);

describe("the same five samples", () => {
  test.each(
    Object.entries({
      "8-bit WAV": wavFile(scaled(1, true, 128), { bits: 8 }),
      "12-bit WAV": wavFile(scaled(2), { bits: 12 }),
      "16-bit WAV": wavFile(scaled(2)),
      "20-bit WAV": wavFile(scaled(3), { bits: 20 }),
      "24-bit WAV": wavFile(scaled(3), { bits: 24 }),
      "24-bit WAV in 4-byte slots": wavFile(scaled(4), { bits: 24, block: 4 }),
      "32-bit WAV": wavFile(scaled(4), { bits: 32 }),
      "40-bit WAV": wavFile(scaled(5), { bits: 40 }),
      "64-bit WAV": wavFile(scaled(8), { bits: 64 }),
      "float WAV": wavFile(floats(LEVELS, 4), { tag: 3, bits: 32 }),
      "double WAV": wavFile(floats(LEVELS, 8), { tag: 3, bits: 64 }),
      "EXTENSIBLE integers": wavFile(scaled(3), { bits: 24, extensible: true }),
      "EXTENSIBLE floats": wavFile(floats(LEVELS, 4), { tag: 3, bits: 32, extensible: true }),
      "RIFX integers": wavFile(scaled(3, false), { bits: 24, little: false }),
      "RIFX EXTENSIBLE floats": wavFile(floats(LEVELS, 4, false), {
        tag: 3,
        bits: 32,
        little: false,
        extensible: true,
      }),
      RF64: rf64File(scaled(2)),
      "a block size of 0": wavFile(scaled(2), { block: 0 }),
      "Broadcast and unknown chunks": riff([chunk("bext", Buffer.alloc(602)), wavFormat(), DATA, chunk("abcd", DATA)]),
      "an odd chunk": riff([wavFormat(), chunk("note", bytes("odd")), DATA]),
      "an odd chunk with no pad byte": riff([wavFormat(), chunk("note", bytes("odd"), { pad: false }), DATA]),
      "an odd chunk padded with a space": riff([wavFormat(), chunk("note", bytes("odd "), { size: 3 }), DATA]),
      "data before the format": riff([DATA, wavFormat()]),
      "a length of all ones": riff([wavFormat(), chunk("data", scaled(2), { size: 0xffffffff })]),
      "a length left at 0": riff([wavFormat(), chunk("data", scaled(2), { size: 0 })]),
      "an ID3 tag before a WAV": bytes("ID3\x03\0\0\0\0\0\x02ab", wavFile(scaled(2))),
      "a view into a larger buffer": bytes("x", wavFile(floats(LEVELS, 4), { tag: 3, bits: 32 }), "y").subarray(1, -1),
      "8-bit AIFF": bigAiff(1),
      "12-bit AIFF": bigAiff(2, { bits: 12 }),
      "24-bit AIFF": bigAiff(3),
      "32-bit AIFF": bigAiff(4),
      "AIFF with an offset": bigAiff(2, { offset: 7 }),
      "streamed AIFF": bigAiff(2, { frames: 0, size: 0 }),
      "AIFF-C twos": bigAiff(2, { codec: "twos" }),
      "AIFF-C in24": bigAiff(3, { codec: "in24", bits: 16 }),
      "AIFF-C sowt": aiffFile(scaled(2), { frames: 5, codec: "sowt" }),
      "AIFF-C 42n1": aiffFile(scaled(3), { frames: 5, bits: 24, codec: "42n1" }),
      "AIFF-C 23ni": aiffFile(scaled(4), { frames: 5, codec: "23ni" }),
      "AIFF-C raw": aiffFile(scaled(1, true, 128), { frames: 5, bits: 8, codec: "raw " }),
      "AIFF-C FL64": aiffFile(floats(LEVELS, 8, false), { frames: 5, codec: "FL64" }),
      "Sample Vision": smpFile(
        LEVELS.map((level) => level * 32768),
        44100,
      ),
    }),
  )("%s", async (_, file) => {
    expect(await read(file)).toEqual({ sampleRate: 44100, channels: [Float32Array.from(LEVELS)], warnings: [] });
  });
});

test("channels are taken apart", async () => {
  const expected = [
    [1, 4],
    [2, 5],
    [3, 6],
  ];
  expect(await samplesOf(wavFile(floats([1, 2, 3, 4, 5, 6], 4), { tag: 3, bits: 32, channels: 3 }))).toEqual(expected);
  const file = aiffFile(floats([1, 2, 3, 4, 5, 6], 4, false), { frames: 2, channels: 3, codec: "fl32" });
  expect(await samplesOf(file)).toEqual(expected);
});

test("an AIFF's rate may have a fraction", async () => {
  expect((await read(bigAiff(2, { rate: "400ba592" }))).sampleRate).toBe(5298.25);
});

test("an empty data chunk isn't taken for a streamed one", async () => {
  expect(await samplesOf(riff([wavFormat(), chunk("data", bytes()), chunk("LIST", bytes("INFO"))]))).toEqual([[]]);
});

test("G.711 codes give the standard's smallest and largest values", async () => {
  const decoded = async (tag, codes) => (await samplesOf(wavFile(bytes(codes), { tag, bits: 8 })))[0];
  expect(await decoded(6, [0xd5, 0x55, 0xaa, 0x2a])).toEqual([1, -1, 4032, -4032].map((value) => value / 4096));
  expect(await decoded(7, [0xff, 0xfe, 0x80, 0x00])).toEqual([0, 2, 8031, -8031].map((value) => value / 8192));
});

describe("IMA ADPCM", () => {
  // From step 7, code 7 adds 7 + 3 + 1 and moves to step 16; code 12 takes 16 + 2 and moves to step 19; code 0 adds 2.
  const CHANGES = [11, 11 - 18, 11 - 18 + 2];
  const codes = [0xc7, 0, 0, 0];
  const asIntegers = (samples, count) => samples.slice(0, count).map((sample) => sample * 32768);

  test("in WAV, each block starts from a stored sample, and the fact chunk trims the last", async () => {
    const block = bytes(integers([1000, 0, -1000, 0], 2), codes, codes);
    const format = wavFormat({ tag: 0x11, bits: 4, channels: 2, block: 16 });
    const [left, right] = await samplesOf(
      riff([format, chunk("fact", integers([12], 4)), chunk("data", bytes(block, block))]),
    );
    expect(asIntegers(left, 4)).toEqual([0, ...CHANGES].map((change) => 1000 + change));
    expect(asIntegers(right.slice(9), 9)).toEqual([0, 11, -7].map((change) => change - 1000));
  });

  test("in AIFF-C, a packet holds 64 samples", async () => {
    const packet = bytes(integers([1024], 2, false), codes, Buffer.alloc(28));
    const [samples] = await samplesOf(aiffFile(packet, { frames: 1, codec: "ima4" }));
    expect(samples).toHaveLength(64);
    expect(asIntegers(samples, 3)).toEqual(CHANGES.map((change) => 1024 + change));
  });
});

test("Microsoft ADPCM starts a block from two stored samples, and corrects a prediction from them", async () => {
  // The left channel predicts 2 × latest - earlier, and the right one the latest. Code 7 takes a step of 16 to 38.
  const block = bytes([1, 0], integers([16, 20, 110, -5, 100, -9], 2), [0x7f, 0xf1]);
  const channels = await samplesOf(wavFile(bytes(block, block), { tag: 2, bits: 4, channels: 2, block: 16 }));
  const left = [100, 110, 120 + 7 * 16, 2 * 232 - 110 - 38];
  const right = [-9, -5, -5 - 20, -25 + 17];
  expect(channels).toEqual([left, right].map((side) => [...side, ...side].map((value) => value / 32768)));
});

test("node-wav is handed the file itself where it reads that right, and no other", async () => {
  const decode = vi.spyOn(nodeWav, "decode");
  const [format, data] = [wavFormat({ tag: 3, bits: 32 }), chunk("data", floats(LEVELS, 4))];
  const plain = riff([format, chunk("fact", integers([5], 4)), data]);
  const odd = riff([format, chunk("note", bytes("odd")), data]);
  for (const file of [plain, odd, riff([format, data, chunk("note", bytes("ab"))]), wavFile(scaled(2))]) {
    expect(await samplesOf(file)).toEqual([LEVELS]);
  }
  expect(decode.mock.calls.map(([file]) => Buffer.from(file))).toEqual([plain]);
});

describe("a file that holds less than it claims gives what is there, and a warning", () => {
  test.each(
    Object.entries({
      WAV: wavFile(scaled(2)).subarray(0, -3),
      "float WAV": wavFile(floats(LEVELS, 4), { tag: 3, bits: 32 }).subarray(0, -5),
      "WAV that claims 3 GB": riff([wavFormat(), chunk("data", scaled(2).subarray(0, 6), { size: 3e9 })]),
      "RF64 that claims a petabyte": rf64File(scaled(2), 2 ** 50).subarray(0, -18),
      AIFF: bigAiff(2).subarray(0, -4),
      "AIFF that claims four billion frames": bigAiff(2, { frames: 4e9 }).subarray(0, -4),
      "Sample Vision": smpFile([-32768, -16384, 0, 1, 2], 44100).subarray(0, 122),
    }),
  )("%s", async (_, file) => {
    const { channels, warnings } = await read(file, 3);
    expect([...channels[0]]).toEqual(LEVELS.slice(0, 3));
    expect(warnings).toEqual([expect.stringMatching(/cut short: it holds 3 of the \d+ samples/)]);
  });
});

describe("a refusal names the cause", () => {
  test.each([
    [/is empty/, bytes()],
    [/a MIDI file/, bytes("MThd\0\0\0\x06")],
    [/an MP4/, bytes("\0\0\0\x20ftypM4A ")],
    [/a web page/, bytes("<html>Not found</html>")],
    [/is text/, bytes("instrument kick {}\n")],
    [/Git LFS/, bytes("version https://git-lfs.github.com/spec/v1\n")],
    [/not a WAV, AIFF, FLAC/, bytes([1, 2, 3, 4, 5])],
    [/Speex/, oggPage("Speex")],
    [/Opus file is damaged/, oggPage("OpusHead")],
    [/an AAC file/, bytes([0xff, 0xf9, 0x50, 0x80, 0x2e, 0x7f, 0xfc, 0x21, 0, 0])],
    [/16-bit Microsoft ADPCM/, wavFile(scaled(2), { tag: 2 })],
    [/no valid predictor/, wavFile(Buffer.alloc(8, 7), { tag: 2, bits: 4, block: 8 })],
    [/GSM 6.10/, wavFile(scaled(2), { tag: 0x31, bits: 0 })],
    [/codec 0x1234/, wavFile(scaled(2), { tag: 0x1234, extensible: true })],
    [/MACE 3:1/, bigAiff(2, { codec: "MAC3" })],
    [/as "\?\[2J"/, bigAiff(2, { codec: "\x1b[2J" })],
    [/no data chunk/, riff([wavFormat()])],
    [/format chunk is missing/, riff([DATA])],
    [/sample rate of 0 Hz/, wavFile(scaled(2), { rate: 0 })],
    [/sample rate of 4000000000 Hz/, wavFile(scaled(2), { rate: 4e9 })],
    [/sample rate of Infinity Hz/, bigAiff(2, { rate: "7fff8" })],
    [/gives 0 channels/, wavFile(scaled(2), { channels: 0 })],
    [/gives 30000 channels/, wavFile(scaled(2), { channels: 30000 })],
    [/claims 0 bits/, wavFile(scaled(2), { bits: 0 })],
    [/sample 1 is not a number/, wavFile(floats([0, Number.NaN], 4), { tag: 3, bits: 32 })],
    [/sample 0 is infinite/, aiffFile(floats([1e300], 8, false), { frames: 1, codec: "fl64" })],
  ])("%s", async (message, file) => {
    await expect(read(file)).rejects.toThrow(message);
    await expect(read(file)).rejects.toBeInstanceOf(AudioFileError);
  });

  test.each([1, 3])("the limit counts every channel (format %i)", async (tag) => {
    const file = wavFile(Buffer.alloc(48), { tag, bits: tag === 1 ? 16 : 32, channels: 2 });
    const samples = tag === 1 ? 24 : 12;
    expect((await read(file, samples)).channels).toHaveLength(2);
    await expect(read(file, samples - 1)).rejects.toThrow(`limit of ${samples - 1} samples`);
  });
});
