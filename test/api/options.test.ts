import { describe, expect, it } from "vitest";
import { DimhcsError, renderComposition, streamComposition } from "../../src/index.js";
import { eighths, levelSong, longSong } from "../support/levelSongs.js";
import { errorOf } from "../support/render.js";

async function streamed(source, options) {
  const stream = await streamComposition(source, options);
  const chunks = [];
  for await (const [samples] of stream.chunks) chunks.push(samples);
  const samples = chunks.flatMap((chunk) => [...chunk]);
  expect(samples).toHaveLength(stream.length);
  return samples;
}

const rendered = async (source, options) => [...(await renderComposition(source, options)).channelData[0]];

describe.each([
  ["renderComposition", rendered],
  ["streamComposition", streamed],
])("%s", (_, samplesOf) => {
  const STAIRS = levelSong("select [ low ] velocity [ 1 2 3 4 ]");
  const RAMP = longSong(70, "output lifetime / 2^17;");

  it.each([
    [{ from: "1w", to: "3w" }, eighths(2, 3)],
    [{ from: "3/2w" }, [2 / 8, ...eighths(3, 4)]],
    [{ to: 2 / 44100 }, eighths(1)],
    [{ from: "3w", to: "1:00" }, eighths(4)],
  ])("takes the range %o", async (range, expected) => {
    expect(await samplesOf(STAIRS, range)).toEqual(expected);
  });

  it.each(["1:05.5", "65.5", "65.5s", "6.55e1", 65.5, "0:01:05.5", "65.5w"])("reads the time %s", async (from) => {
    const samples = await samplesOf(RAMP, { from, sampleRate: 1000 });
    expect([samples.length, samples[0]]).toEqual([4500, 65500 / 2 ** 17]);
  });

  it.each([
    [{ from: 5 }, /starts at 0:05.000, but the piece ends at 0:00.000/],
    [{ from: "2w", to: 1 / 44100 }, /holds no samples/],
  ])("refuses the range %o", async (range, message) => {
    expect((await errorOf(samplesOf(STAIRS, range))).message).toMatch(message);
  });

  const BAND = levelSong(
    "select [ verse - ] select [ . low ]",
    `block verse { route -> hum; matrix 1 { select [ inner . ] select [ . high ] } }
     block inner { matrix 1 { select [ low ] } }
     dsp hum { output input + 0.5; }`,
  );

  it.each([
    [{}, eighths(5, 7)],
    [{ solo: "verse" }, eighths(5, 6)],
    [{ mute: "verse" }, eighths(0, 1)],
    [{ solo: "inner" }, eighths(5, 4)],
    [{ solo: "high" }, eighths(4, 6)],
    [{ mute: ["low"] }, eighths(4, 6)],
    [{ solo: ["low", "high"], mute: "inner" }, eighths(4, 7)],
    [{ solo: "low", mute: "verse" }, eighths(0, 1)],
  ])("hears %o", async (options, expected) => {
    expect(await samplesOf(BAND, options)).toEqual(expected);
  });

  it("silences the DSP of a block that a solo leaves out", async () => {
    const song = levelSong(
      "select [ noisy ] select [ low ]",
      "block noisy { route -> hum; matrix 1 { select [ high ] } } dsp hum { output 0.5; }",
    );
    expect(await samplesOf(song, { solo: "low" })).toEqual(eighths(1));
  });

  it("offers the nearest name to a misspelt solo, and explains a DSP's", async () => {
    expect((await errorOf(samplesOf(BAND, { solo: "vrese" }))).hint).toBe("did you mean `verse`?");
    expect((await errorOf(samplesOf(BAND, { mute: "hum" }))).hint).toMatch(/is a DSP/);
  });

  it("folds an overhang longer than the pass as often as it takes", async () => {
    const ringing = "instrument ring { init: tail 7 / 44100; run: output (lifetime + 1) / 64; }";
    const song = levelSong("select [ ring . ]", ringing);
    const folded = [1 + 5 + 9, 2 + 6, 3 + 7, 4 + 8].map((sum) => sum / 64);
    expect(await samplesOf(song, { loop: true })).toEqual(folded);
    expect(await samplesOf(song, { loop: true, from: "1w" })).toEqual(folded.slice(2));
  });

  it("folds across chunks", async () => {
    const song = longSong(1, "init: tail 0.5; run: output lifetime / 2^18;");
    const expected = Array.from({ length: 44100 }, (_, at) => (at < 22050 ? 2 * at + 44100 : at) / 2 ** 18);
    expect(await samplesOf(song, { loop: true })).toEqual(expected);
  });

  it.each([
    [true, 10 ** (-1 / 20)],
    [0, 1],
    [-6, 10 ** (-6 / 20)],
  ])("normalizes to %s", async (normalize, peak) => {
    const samples = await samplesOf(levelSong("select [ low ] velocity [ 1 -4 ]"), { normalize });
    expect(samples).toEqual([peak / 4, peak / 4, -peak, -peak].map(Math.fround));
  });

  it("leaves silence silent when it normalizes", async () => {
    expect(await samplesOf(levelSong("select [ low ] velocity [ 0 ]"), { normalize: true })).toEqual([0, 0]);
  });

  it("prints each line once, and reports rising progress, however many passes it takes", async () => {
    const song = longSong(1, "init: tail 0.5; run: if (lifetime % 30000 == 0) print lifetime; output 0.1;");
    const [lines, fractions] = [[], []];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    await samplesOf(song, { loop: true, normalize: true, onPrint: ({ message }) => lines.push(message), onProgress });
    expect(lines).toEqual(["0", "30000", "60000"]);
    expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  it("stops when a timer aborts it", async () => {
    const rendering = samplesOf(longSong(3000, "x = 0; for (i = 1 to 100) x = sin(x + lifetime); output x;"), {
      signal: AbortSignal.timeout(300),
    });
    await expect(rendering).rejects.toMatchObject({ name: "TimeoutError" });
  });

  it("rejects a run-time fault with the warnings that came before it", async () => {
    const error = await samplesOf(longSong(1, "x = -2^2; output x / (lifetime - 20000);")).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DimhcsError);
    expect(error.diagnostics.map(({ severity }) => severity)).toEqual(["warning", "error"]);
  });
});

describe("wrong options", () => {
  it.each([
    [{ sampleRate: 44100.5 }, "`sampleRate` takes a whole number from 1000 to 768000, not 44100.5"],
    [{ samplerate: 48000 }, "there is no option `samplerate`; did you mean `sampleRate`?"],
    [{ seed: "7" }, '`seed` takes a whole number or "random", not "7"'],
    [{ from: "1:75" }, "`from` takes seconds"],
    [{ from: -1 }, "`from` takes seconds"],
    [{ from: 2, to: "0:01" }, "`to` must be later than `from`"],
    [{ normalize: 3 }, "`normalize` takes a level in dBFS"],
    [{ solo: [1] }, "`solo` takes a name"],
    [{ set: { x: Number.NaN } }, "`set` takes an object"],
    [{ pitch: "A3" }, "`pitch` describes one note, so it needs `instrument`"],
    [{ instrument: "low", pitch: "a3" }, "`pitch` takes a pitch"],
    [{ instrument: "low", block: "main" }, "can't be used together"],
    [{ signal: {} }, "`signal` takes an AbortSignal"],
    [null, "the options must be an object"],
  ])("%o is a TypeError", async (options, message) => {
    const error = await renderComposition(levelSong("select [ low ]"), options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toContain(message);
  });

  it("refuses a source that is neither text nor bytes", async () => {
    await expect(renderComposition(undefined)).rejects.toThrow("the source must be a song's text or bytes");
  });
});
