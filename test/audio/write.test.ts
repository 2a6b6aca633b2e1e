import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AudioFileError, checkEncoding, createEncoder, encodeAudio, formatOfExtension } from "../../src/audio/write.js";
import { aiffFile, integers, LOSSLESS_ENCODINGS, read, streamed, wavFile } from "../support/audioFiles.js";
import { runs } from "../support/scale.js";
import { largestDifference, noise, quantised, relativeError, rms, signal, sine, sweep } from "../support/signals.js";

const CD = { format: "wav", sampleRate: 44100, channels: 2, length: 1000, bitDepth: 16 };
const encode = async (channelData, options, sampleRate = 44100) =>
  Buffer.from(await encodeAudio({ sampleRate, channelData }, options));

describe("lossless formats", () => {
  test.each([16, 24, 32])("%i-bit samples are rounded, halves up, and clipped", async (bitDepth) => {
    const [top, width] = [2 ** (bitDepth - 1), bitDepth / 8];
    const steps = [0.5, -0.5, 1.5, -1.5, 0.49999997, -0.50000006, top, -top, 3 * top, -1e30, Number.POSITIVE_INFINITY];
    const whole = [1, 0, 2, -1, 0, -1, top - 1, -top, top - 1, -top, top - 1];
    const channel = Float32Array.from(steps, (step) => step / top);
    expect(await encode([channel], { bitDepth })).toEqual(wavFile(integers(whole, width), { bits: bitDepth }));
    expect(await encode([channel], { bitDepth, format: "aiff" })).toEqual(
      aiffFile(integers(whole, width, false), { frames: whole.length, bits: bitDepth }),
    );
  });

  const sound = fc.record({
    length: fc.oneof(fc.nat(70), fc.constantFrom(4095, 4096, 4097, 16384, 16385), fc.nat(20000)),
    level: fc.constantFrom(0, 1e-4, 0.5, 1, 40),
    shapes: fc.array(fc.constantFrom("noise", "sweep", "square", "spikes"), { minLength: 1, maxLength: 3 }),
  });
  const SHAPES = {
    noise,
    sweep,
    square: (length, level) => signal(length, (index) => (index % 14 < 7 ? level : -level)),
    spikes: (length, level) => signal(length, (index) => (index % 999 === 70 ? level : 0)),
  };
  const sizes = fc.array(fc.integer({ min: 37, max: 20000 }), { minLength: 1, maxLength: 3 });

  test.each(LOSSLESS_ENCODINGS)(
    "%s at %s gives back the samples, however they were chunked",
    async (format, bitDepth) => {
      const property = fc.asyncProperty(sound, sizes, async ({ length, level, shapes }, chunkSizes) => {
        const original = shapes.map((shape, index) => SHAPES[shape](length, level, index + 1));
        const { sampleRate, channels, warnings } = await read(
          await streamed(original, { format, bitDepth }, chunkSizes),
        );
        expect([sampleRate, warnings]).toEqual([44100, []]);
        const differences = channels.map((samples, index) =>
          largestDifference(samples, quantised(original[index], bitDepth)),
        );
        expect(differences).toEqual(shapes.map(() => 0));
      });
      await fc.assert(property, { numRuns: runs(format === "flac" ? 80 : 20) });
    },
  );

  test("Sample Vision gets the mean of the channels", async () => {
    const file = await encode([Float32Array.of(0.5, -1), Float32Array.of(0.25, 0)], { format: "smp" }, 22050);
    expect(await read(file)).toEqual({ sampleRate: 22050, channels: [Float32Array.of(0.375, -0.5)], warnings: [] });
  });

  test("past 4 GB a WAV file is RF64", async () => {
    const headerFor = async (length) =>
      Buffer.from((await createEncoder({ ...CD, length })).encode([sweep(0), sweep(0)]));
    expect((await headerFor(2 ** 30 - 10)).toString("latin1", 0, 4)).toBe("RIFF");
    const header = await headerFor(2 ** 30);
    expect(header.toString("latin1", 0, 16)).toBe("RF64\xff\xff\xff\xffWAVEds64");
    expect(header.subarray(20, 44)).toEqual(integers([2 ** 32 + header.length - 8, 2 ** 32, 2 ** 30], 8));
  });

  test.each([0, 13, 14, 16, 20001])("FLAC's final header has the MD5 of %i frames", async (length) => {
    const channels = [sweep(length), noise(length)];
    const signature = createHash("md5").update((await encode(channels, {})).subarray(44));
    expect((await encode(channels, { format: "flac" })).toString("hex", 26, 42)).toBe(signature.digest("hex"));
  });

  test("FLAC is exact where a predictor's sums pass 32 bits", async () => {
    // Each sample is nearly minus the sum of the eight before it, but for the first ten, which are all loud.
    const period = [0.9, -0.7, 0.1, 0.5, -0.8, -0.3, 0.6, -0.5, 0.2];
    const sound = signal(4096, (index) => (index < 10 ? 0.99 : period[index % 9] * 0.996 ** index));
    const { channels } = await read(await encode([sound], { format: "flac" }));
    expect(largestDifference(channels[0], quantised(sound, 16))).toBe(0);
  });

  test("FLAC makes a tone in two like channels less than a fifth of its size", async () => {
    const tone = sine(600000, 3000, 44100);
    const file = await encode([tone, tone], { format: "flac" });
    expect(file.length).toBeLessThan((4 * tone.length) / 5);
    expect(largestDifference((await read(file)).channels[1], quantised(tone, 16))).toBe(0);
  });
});

describe("dither", () => {
  test.each([16, 24])("at %i bits it keeps a level below one step, under half a step of noise", async (bitDepth) => {
    const step = 2 ** (1 - bitDepth);
    const { channels } = await read(await encode([signal(100000, () => 0.3 * step)], { bitDepth, ditherSeed: 0 }));
    const errors = channels[0].map((sample) => sample / step - 0.3);
    expect(Math.abs(errors.reduce((sum, error) => sum + error) / errors.length)).toBeLessThan(0.01);
    // Triangular dither has a variance of 1/6, and rounding adds 1/12.
    expect(rms(errors)).toBeCloseTo(0.5, 2);
  });

  test("it depends on the seed, and not on the chunks", async () => {
    const file = (ditherSeed, size) => streamed([sweep(500), sweep(500)], { format: "wav", ditherSeed }, [size]);
    expect(await file(7, 33)).toEqual(await file(7, 500));
    expect(await file(7, 500)).not.toEqual(await file(8, 500));
  });
});

describe("MP3", () => {
  test.each([
    [44100, 2, undefined],
    [44100, 1, 128],
    [48000, 2, 320],
    [32000, 1, 224],
    [22050, 2, undefined],
    [8000, 1, undefined],
  ])("at %i Hz with %i channels it has the level, time and length of the sound", async (sampleRate, count, bitRate) => {
    const original = [sweep(20000), sweep(20000, -0.2)].slice(0, count);
    const file = await streamed(original, { format: "mp3", sampleRate, bitRate }, [777]);
    const { channels, ...rest } = await read(file);
    expect(rest).toEqual({ sampleRate, warnings: [] });
    expect(channels.map((samples) => samples.length)).toEqual(original.map(() => 20000));
    for (const [index, samples] of original.entries())
      expect(relativeError(channels[index], samples)).toBeLessThan(0.015);
  });

  test.each([0, 1, 576, 1152, 1153])("%i samples keep their length, even at the lowest bit rate", async (length) => {
    for (const [sampleRate, bitRate] of [
      [48000, 32],
      [24000, 8],
    ]) {
      const file = await streamed([sweep(length)], { format: "mp3", sampleRate, bitRate });
      expect(await read(file)).toMatchObject({ channels: [{ length }], warnings: [] });
    }
  });

  test("the final header has the file's size", async () => {
    const file = await encode([sweep(30000)], { format: "mp3" });
    expect(file.readUInt32BE(file.indexOf("Info") + 12)).toBe(file.length);
  });

  test.each([
    [96000, 48000],
    [88200, 44100],
    [37800, 44100],
  ])("%i Hz becomes %i Hz", async (from, to) => {
    const { sampleRate, channels } = await read(
      await streamed([sine(from / 2, 1000, from)], { format: "mp3", sampleRate: from }, [50, 9000]),
    );
    expect([sampleRate, channels[0].length]).toEqual([to, to / 2]);
    expect(relativeError(channels[0], sine(to / 2, 1000, to))).toBeLessThan(0.015);
  });

  test("sound far past full scale is clipped", async () => {
    const loud = sine(20000, 100, 44100, 1e20);
    const { channels } = await read(await encode([loud], { format: "mp3" }));
    expect(relativeError(channels[0], quantised(loud, 16))).toBeLessThan(0.1);
  });
});

describe.each(["ogg", "opus"])("%s", (format) => {
  test.each([1, 960, 4097, 50_000])(
    "keeps the length and the timing of %i samples, however they are cut",
    async (length) => {
      const channels = [sweep(length), sweep(length, -0.3)];
      const file = await encode(channels, { format }, 48000);
      expect(file.equals(await streamed(channels, { format, sampleRate: 48000 }, [1, 999, 16384]))).toBe(true);
      const back = await read(file);
      expect(back.channels.map((samples) => samples.length)).toEqual([length, length]);
      if (length > 4000)
        for (const side of [0, 1]) expect(relativeError(back.channels[side], channels[side])).toBeLessThan(0.1);
    },
  );

  test("follows the bit rate", async () => {
    const size = async (bitRate) => (await encode([noise(48000)], { format, bitRate }, 48000)).length;
    expect(await size(160)).toBeGreaterThan(2 * (await size(48)));
  });
});

describe("checks", () => {
  test.each([
    [{ format: "flac", bitDepth: "float" }, "FLAC takes a bit depth of 16 or 24, not float"],
    [{ format: "smp", bitDepth: 24 }, "takes a bit depth of 16, not 24"],
    [{ format: "aiff", length: 2 ** 30 }, "AIFF holds at most 2 GB, and this sound needs 4.00 GB"],
    [{ format: "smp", length: 2 ** 31 }, "holds at most 4 GB"],
    [{ format: "mp3", channels: 3 }, "MP3 takes 1 to 2 channels, not 3"],
    [{ format: "mp3", bitRate: 100 }, "256 or 320 kbit/s, not 100"],
    [{ format: "mp3", bitRate: 320, sampleRate: 22050 }, "128 or 160 kbit/s, not 320"],
    [{ format: "aac" }, "must be wav, aiff, flac, mp3, ogg, opus or smp, not aac"],
    [{ format: "opus", bitRate: 600 }, "Opus takes a bit rate of 6 to 510 kbit/s, not 600"],
    [{ loopPoints: { start: 5, end: 1001 } }, "the loop from sample 5 to 1001 doesn't fit a sound of 1000 samples"],
    [{ tags: { year: "1999" } }, 'there is no tag "year"'],
    [{ tags: { title: "a\0b" } }, "the tag title holds a zero character"],
    [{ sampleRate: 44100.5 }, "whole sample rate"],
    [{ length: -1 }, "whole number of samples"],
  ])("%o is refused", async (change, message) => {
    expect(() => checkEncoding({ ...CD, ...change })).toThrow(message);
    await expect(createEncoder({ ...CD, ...change })).rejects.toBeInstanceOf(AudioFileError);
  });

  test("an encoder takes only what its header promises", async () => {
    const encoder = await createEncoder(CD);
    expect(() => encoder.encode([sweep(5)])).toThrow(/2 channels/);
    expect(() => encoder.finish()).toThrow(/promised 1000 samples, and given 0/);
    expect(() => encoder.encode([sweep(1001), sweep(1001)])).toThrow(/given more/);
  });

  test("a whole sound with a NaN in it is refused", async () => {
    await expect(encode([Float32Array.of(0, Number.NaN)], {})).rejects.toThrow(/not a number/);
  });

  test("an extension names a format", () => {
    const names = [".wav", "AIF", "my.song.Flac", ".mid", "constructor"];
    expect(names.map(formatOfExtension)).toEqual(["wav", "aiff", "flac", undefined, undefined]);
  });
});
