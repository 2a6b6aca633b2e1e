import { describe, expect, test } from "vitest";
import { Meter } from "../../src/audio/meter.js";
import { exportAudio, renderComposition, streamComposition } from "../../src/index.js";
import { amplitudeAt, decibels, peak } from "../prelude/measure.js";
import { read } from "../support/audioFiles.js";
import { longSong } from "../support/levelSongs.js";
import { largestDifference, truePeakOf } from "../support/signals.js";

/** A quiet tone, under four bright hits a second that have most of their peaks between samples. */
const HITS = longSong(1, "output 0.03 * sine(200) + 0.6 * sin(lifetime * 1.57 + 0.8) * exp(-phasor(4) * 90);");

const render = async (source, options) => (await renderComposition(source, options)).channelData[0];

function loudnessOf(channels, sampleRate = 44100) {
  const meter = new Meter(sampleRate, channels.length);
  meter.add(channels);
  return meter.loudness();
}

describe("lufs", () => {
  test("is a plain gain where nothing passes the ceiling", async () => {
    const samples = await render(longSong(1, "output 0.01 * sine(997);"), { lufs: -23.01 });
    const tone = await render(longSong(1, "output sine(997);"));
    // A full-scale tone of 997 Hz is at -3.01 LUFS.
    expect(peak(samples.map((sample, at) => sample - 0.1 * tone[at]))).toBeLessThan(2e-4);
  });

  test.each([
    [-14, undefined],
    [-20, -9],
  ])("reaches %i through the limiter, with no peak between samples above the ceiling", async (lufs, truePeak) => {
    const samples = await render(HITS, { lufs, truePeak });
    expect(Math.abs(loudnessOf([samples]) - lufs)).toBeLessThan(0.1);
    const over = decibels(truePeakOf(samples)) - (truePeak ?? -1);
    // Two filters differ by hundredths on a sound with steps in it.
    expect(over).toBeLessThan(0.03);
    expect(over).toBeGreaterThan(-0.2);
  });

  test("recovers sooner where that is the only way to get there", async () => {
    // Each click is 26 dB above the tone, and the next comes before a slow recovery has got far.
    const source = longSong(1, "output if (lifetime % 2205 == 0) 1 else 0.05 * sine(997);");
    const samples = await render(source, { lufs: -8 });
    expect(loudnessOf([samples])).toBeCloseTo(-8, 0.7);
    expect(decibels(truePeakOf(samples))).toBeLessThan(-0.97);
  });

  test("finds the loudness of a sound that lies below the meter's gate", async () => {
    expect(loudnessOf([await render(longSong(1, "output 1e-5 * sine(997);"), { lufs: -14 })])).toBeCloseTo(-14, 1);
  });

  test("gives a stream the same samples", async () => {
    const parts = [];
    for await (const [samples] of (await streamComposition(HITS, { lufs: -14 })).chunks) parts.push(...samples);
    expect(largestDifference(parts, await render(HITS, { lufs: -14 }))).toBe(0);
  });

  test.each(["mp3", "ogg", "opus"])("holds, as does the ceiling, for a decoded %s file", async (format) => {
    const source = longSong(1, "output lowpass(white_noise(), 6000) * (0.1 + exp(-phasor(4) * 20));");
    const { bytes, loudness, truePeak } = await exportAudio(source, { format, lufs: -13 });
    const { channels, sampleRate } = await read(bytes);
    expect(Math.abs(loudnessOf(channels, sampleRate) + 13)).toBeLessThan(0.2);
    expect(decibels(truePeakOf(channels[0]))).toBeLessThanOrEqual(-1);
    expect(loudness).toBeCloseTo(loudnessOf(channels, sampleRate), 2);
    expect(truePeak).toBeCloseTo(truePeakOf(channels[0]), 2);
  });
});

describe("the limiter", () => {
  test("changes no sample that is far from a peak, and moves none", async () => {
    const source = longSong(2, "output if (lifetime == 20000) 3 else 0.1 * sine(440);");
    const [plain, limited] = [await render(source), await render(source, { truePeak: -1 })];
    const changed = [...plain.keys()].filter((at) => plain[at] !== limited[at]);
    expect([limited.length, limited.indexOf(peak(limited))]).toEqual([plain.length, 20000]);
    expect(peak(limited)).toBeCloseTo(10 ** (-1 / 20), 1);
    expect(changed[0]).toBeGreaterThan(20000 - 0.012 * 44100);
    expect(changed.at(-1)).toBeLessThan(20000 + 0.7 * 44100);
  });

  test.each([50, 30])("leaves a tone of %i Hz clean", async (hertz) => {
    const samples = (await render(longSong(2, `output 4 * sine(${hertz});`), { truePeak: -1 })).subarray(22050, 66150);
    expect(decibels(peak(samples))).toBeCloseTo(-1, 1);
    for (const harmonic of [2, 3, 5])
      expect(decibels(amplitudeAt(samples, harmonic * hertz) / amplitudeAt(samples, hertz))).toBeLessThan(-80);
  });

  test("turns both channels down together", async () => {
    const { channelData } = await renderComposition(longSong(1, "output 2 * sine(100), 0.2 * sine(100);"), {
      truePeak: -6,
    });
    expect(peak(channelData[0]) / peak(channelData[1])).toBeCloseTo(10, 4);
  });

  test.each([
    ["start", 30, { loop: true }],
    ["end", 44000, { loop: true }],
    ["start", 22100, { loopFrom: 0.5 }],
    ["end", 43000, { loopFrom: 0.5 }],
  ])("has no step in its gain at the seam of a loop with a peak at its %s", async (_, at, options) => {
    const source = `instrument level { output if (round(position * 44100) == ${at}) 4 else 0.25; }
      block main { tempo 240; matrix 1/2 { select [ level level ] } }`;
    const { channelData, loopPoints } = await renderComposition(source, { ...options, truePeak: -1 });
    const [first, last] = [channelData[0][loopPoints.start], channelData[0][loopPoints.end - 1]];
    expect(first).toBeLessThan(0.2);
    expect(Math.abs(first - last)).toBeLessThan(1e-4);
  });
});

describe("trim", () => {
  const FADING = longSong(1, "output if (lifetime < 100) 0.01 else if (lifetime < 20000) 5e-5 else 1e-9;");

  test("drops the end below -80 dBFS, after any change of level", async () => {
    expect(await render(FADING, { trim: true })).toHaveLength(100);
    expect(await render(FADING, { trim: true, normalize: true })).toHaveLength(20000);
    expect((await streamComposition(FADING, { trim: true })).length).toBe(100);
  });

  test("keeps a gap, and the longer channel", async () => {
    expect(
      await render(longSong(1, "output (if (lifetime == 0) 1 else 0), (if (lifetime == 40000) 1 else 0);"), {
        trim: true,
      }),
    ).toHaveLength(40001);
  });
});

test.each([{ normalize: true }, { lufs: -14 }, { multitrack: true, trim: true }])(
  "progress rises to 1 with %j",
  async (options) => {
    const fractions = [];
    await renderComposition(HITS, { ...options, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  },
);
