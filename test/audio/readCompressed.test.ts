import { describe, expect, test } from "vitest";
import { createMp3Encoder } from "wasm-media-encoders";
import { bytes, checksum, integers, read, streamed, vorbisFile } from "../support/audioFiles.js";
import { largestDifference, noise, quantised, relativeError, sine, sweep } from "../support/signals.js";

const SOUND = sweep(40000);

describe("FLAC", () => {
  const binary = (value, bits) => BigInt.asUintN(bits, BigInt(value)).toString(2).padStart(bits, "0");
  const packed = (bits) => bytes(bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2)));

  /** A stream of one 4-sample frame, from its subframes as strings of bits. */
  function flacFile(assignment, depth, subframes) {
    const shape = binary(44100, 20) + binary(subframes.length - 1, 3) + binary(depth - 1, 5) + binary(4, 36);
    const info = bytes(
      "fLaC\x80\0\0\x22",
      integers([16, 16], 2, false),
      Buffer.alloc(6),
      packed(shape),
      Buffer.alloc(16),
    );
    const header = bytes([0xff, 0xf8, 0x60, assignment << 4, 0, 3]);
    const frame = bytes(header, [checksum(header, 8, 7)], packed(subframes.join("")));
    return bytes(info, frame, integers([checksum(frame, 16, 0x8005)], 2, false));
  }
  const constant = (value, bits) => `00000000${binary(value, bits)}`;
  const wholeNumbers = async (file, depth) =>
    (await read(file)).channels.map((samples) => [...samples].map((sample) => sample * 2 ** (depth - 1)));

  test.each([
    ["wasted bits", `0000001101${[1, -2, 3, -32].map((value) => binary(value, 6)).join("")}`, [4, -8, 12, -128]],
    ["a fixed predictor", `00010100${binary(1, 8)}${binary(3, 8)}0000000001${"10"}${"011"}`, [1, 3, 5, 5]],
    ["an escaped partition", `00010010${binary(9, 8)}000000111100011${"011"}${"100"}${"000"}`, [9, 12, 8, 8]],
    // Three halves of the last sample, rounded down.
    ["a fitted predictor", `01000000${binary(-5, 8)}0010000010110000000000111`, [-5, -8, -12, -18]],
  ])("%s", async (_, subframe, expected) => {
    expect(await wholeNumbers(flacFile(0, 8, [subframe]), 8)).toEqual([expected]);
  });

  test.each([
    ["left and side", 8, 8, [constant(5, 8), constant(-3, 9)], [5, 8]],
    ["side and right", 9, 8, [constant(-3, 9), constant(8, 8)], [5, 8]],
    ["mid and side", 10, 8, [constant(6, 8), constant(-3, 9)], [5, 8]],
    ["a 33-bit side", 8, 32, [constant(-(2 ** 31), 32), constant(-3 * 2 ** 30, 33)], [-(2 ** 31), 2 ** 30]],
  ])("%s", async (_, assignment, depth, subframes, pair) => {
    const channels = await wholeNumbers(flacFile(assignment, depth, subframes), depth);
    expect(channels).toEqual(pair.map((value) => Array(4).fill(value)));
  });

  test("one flipped bit ends the sound at the frame before, with a warning", async () => {
    const file = await streamed([SOUND], { format: "flac" });
    file[file.length - 100] ^= 4;
    const { channels, warnings } = await read(file);
    expect(largestDifference(channels[0], quantised(SOUND, 16).subarray(0, 9 * 4096))).toBe(0);
    expect(warnings).toEqual(["the file is cut short or damaged after 36864 of its 40000 samples"]);
  });

  const framesOf = (file) => file.subarray(file.indexOf(Buffer.of(0xff, 0xf8), 42));

  test("a change of rate keeps each part's pitch and duration, with a warning", async () => {
    const part = (sampleRate) => streamed([sine(sampleRate / 2, 1000, sampleRate)], { format: "flac", sampleRate });
    const file = bytes((await part(24000)).fill(0, 22, 26), framesOf(await part(48000)));
    const { sampleRate, channels, warnings } = await read(file);
    expect([sampleRate, warnings]).toEqual([48000, [expect.stringMatching(/rate changes.*24000, 48000/)]]);
    expect(relativeError(channels[0], sine(48000, 1000, 48000))).toBeLessThan(0.01);
  });

  test.each([0, 500])("frames with no header, less %i bytes, are read as FLAC", async (cut) => {
    const { sampleRate, channels, warnings } = await read(
      framesOf(await streamed([SOUND], { format: "flac" })).subarray(cut),
    );
    expect([sampleRate, warnings]).toEqual([44100, [expect.stringMatching(/FLAC file has no header/)]]);
    expect(largestDifference(channels[0], quantised(SOUND, 16).subarray(cut ? 4096 : 0))).toBe(0);
  });

  test("of two files in one, the first is read, with a warning", async () => {
    const file = await streamed([SOUND], { format: "flac" });
    expect((await read(bytes(file, file))).warnings).toEqual([expect.stringMatching(/only the first/)]);
  });

  test("a length that is unknown or far overstated doesn't matter", async () => {
    const file = await streamed([SOUND], { format: "flac" });
    expect(await read(file.fill(0, 22, 26), 40000)).toMatchObject({ channels: [{ length: 40000 }], warnings: [] });
    expect((await read(file.fill(0xff, 22, 26), 40000)).channels[0]).toHaveLength(40000);
    await expect(read(file.fill(0, 22, 26), 39999)).rejects.toThrow(/too long/);
  });
});

describe("MP3", () => {
  test("without a gapless header, LAME's delay is still removed", async () => {
    const lame = await createMp3Encoder();
    lame.configure({ sampleRate: 44100, channels: 1, bitrate: 256 });
    const { channels } = await read(bytes(Buffer.from(lame.encode([SOUND])), lame.finalize()));
    expect(relativeError(channels[0], SOUND)).toBeLessThan(0.01);
  });

  test("tags and rubbish around the frames change nothing", async () => {
    const file = await streamed([SOUND], { format: "mp3" });
    const tag = bytes("ID3\x04\0\0\0\0\x10\0", file.subarray(0, 2048));
    expect(await read(bytes(tag, Buffer.alloc(100), file, "TAG".padEnd(128)))).toEqual(await read(file));
  });

  test("rubbish between frames is skipped, with a warning", async () => {
    const file = await streamed([SOUND], { format: "mp3" });
    const { channels, warnings } = await read(file.fill(0xff, 9000, 10000));
    expect(channels[0].length).toBeGreaterThan(SOUND.length - 3 * 1152);
    expect(warnings).toEqual([expect.stringMatching(/damaged/)]);
  });
});

describe("Ogg Vorbis", () => {
  test.each([1, 300, 5000, 40000])("%i samples come back in time, and no more", async (length) => {
    const original = [sweep(length), sweep(length, -0.25)].map((samples) => samples.map((sample) => sample + 0.1));
    const { sampleRate, channels, warnings } = await read(await vorbisFile(original, 48000));
    expect([sampleRate, channels[0].length, warnings]).toEqual([48000, length, []]);
    expect(relativeError(channels[0], original[0])).toBeLessThan(0.1);
    expect(relativeError(channels[1], original[1])).toBeLessThan(0.1);
  });

  test("of chained sounds, the first is read, with a warning", async () => {
    const { channels, warnings } = await read(
      bytes(await vorbisFile([SOUND]), await vorbisFile([sweep(99)], 22050, 2)),
    );
    expect(channels[0]).toHaveLength(SOUND.length);
    expect(warnings).toEqual([expect.stringMatching(/only the first/)]);
  });
});

describe.each([
  ["FLAC", (channels) => streamed(channels, { format: "flac" })],
  ["MP3", (channels) => streamed(channels, { format: "mp3" })],
  ["Ogg Vorbis", vorbisFile],
])("%s", (_, encode) => {
  test("half a file gives the start of the sound, with a warning", async () => {
    const file = await encode([noise(100000)]);
    const [whole, half] = [await read(file), await read(file.subarray(0, file.length / 2))];
    expect(half.channels[0].length).toBeGreaterThan(30000);
    expect(largestDifference(half.channels[0], whole.channels[0].subarray(0, half.channels[0].length))).toBe(0);
    expect(half.warnings).toEqual([expect.stringMatching(/cut short/)]);
  });

  test("a small file that expands past the limit is refused", async () => {
    const silence = new Float32Array(200000);
    await expect(read(await encode([silence, silence]), 399999)).rejects.toThrow(/limit of 399999 samples/);
  });
});
