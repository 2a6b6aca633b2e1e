import { describe, expect, it } from "vitest";
import * as browser from "../../src/browser.js";
import * as library from "../../src/index.js";
import { LIMITS } from "../../src/limits.js";
import { eighths, INSTRUMENTS, levelSong, longSong, sampleFile, sampleSong } from "../support/levelSongs.js";
import { errorOf } from "../support/render.js";

const { checkComposition, renderComposition, scoreComposition, streamComposition } = library;

it("exports these names, in Node and in a browser", () => {
  const names =
    `AudioFileError DimhcsError checkComposition createEncoder encodeAudio exportAudio exportMidi formatDiagnostic
    importComposition prepareComposition renderComposition scoreComposition streamComposition`.split(/\s+/);
  expect(Object.keys(library).sort()).toEqual(names);
  expect(Object.keys(browser).sort()).toEqual(names);
});

describe("checkComposition", () => {
  it("takes a file with no main", async () => {
    expect(await checkComposition(INSTRUMENTS)).toEqual({ ok: true, diagnostics: [], files: [] });
  });

  it.each([
    ["a name", levelSong("select [ lowe ]")],
    ["a sample", sampleSong("nowhere.wav")],
    ["the score", "block main { tempo 0; matrix 1 { select [ main ] } }"],
    ["a constant, with no main", "const xs = [ 1 ]; const x = xs[3];"],
  ])("resolves with a fault in %s", async (_, source) => {
    const { ok, diagnostics } = await checkComposition(source, { path: "bad.dim" });
    expect(ok).toBe(false);
    expect(diagnostics).toContainEqual(expect.objectContaining({ severity: "error", file: "bad.dim" }));
  });
});

it("gives the score as plain data", async () => {
  const song = levelSong(
    "select [ . verse - ]",
    "block verse { matrix 2 { select [ low ] pitch [ D1 ] velocity [ 0.5 ] } }",
  );
  const result = JSON.parse(JSON.stringify(await scoreComposition(song)));
  const note = { instrument: "low", start: 2, length: 4, pitch: 14, velocity: 0.5, tail: 0, position: 1 };
  expect(result).toMatchObject({ length: 6, channels: 1, notes: [{ ...note, blocks: ["main", "verse"] }] });
});

describe("renderComposition", () => {
  it("takes bytes", async () => {
    const { channelData } = await renderComposition(Buffer.from(levelSong("select [ low ]"), "utf16le"));
    expect(channelData).toEqual([Float32Array.from(eighths(1))]);
  });

  it("gives one note a second of A3 unless told otherwise", async () => {
    const song = "instrument i { init: param x = 0; run: output x + selected_velocity * selected_pitch:frequency; }";
    const { channelData } = await renderComposition(song, { instrument: "i", sampleRate: 1000 });
    expect(channelData).toEqual([new Float32Array(1000).fill(440)]);
    const other = await renderComposition(song, {
      instrument: "i",
      pitch: "A2",
      velocity: 2,
      samples: 1,
      set: { x: 1 },
    });
    expect([...other.channelData[0]]).toEqual([441]);
  });

  it("tells which random seed it took", async () => {
    const song = longSong(0.01, "output ?(-1, 1);");
    const [first, second] = await Promise.all([1, 2].map(() => renderComposition(song, { seed: "random" })));
    expect(second.channelData).not.toEqual(first.channelData);
    expect((await renderComposition(song, { seed: first.seed })).channelData).toEqual(first.channelData);
  });

  it("keeps only the first printed lines, and hands on all", async () => {
    let count = 0;
    const { diagnostics } = await renderComposition(longSong(0.1, "print lifetime;"), { onPrint: () => count++ });
    expect(count).toBe(4410);
    expect(diagnostics).toHaveLength(LIMITS.keptPrints + 1);
    expect(diagnostics[7]).toMatchObject({ severity: "info", code: "print", message: "7", line: 1 });
    expect(diagnostics.at(-1).code).toBe("print-limit");
  });

  it("refuses a piece of no length, and one too long to hold", async () => {
    expect((await errorOf(renderComposition("block main { }"))).code).toBe("empty-piece");
    expect((await errorOf(renderComposition(longSong(40_000)))).code).toBe("held-limit");
  });

  it("does nothing under a signal that has aborted", async () => {
    await expect(renderComposition("?", { signal: AbortSignal.abort("enough") })).rejects.toBe("enough");
  });
});

it("streams a stem for each instrument that is heard", async () => {
  const song = levelSong("select [ high low idle ]", "instrument idle { } instrument unused { }");
  const stems = [];
  for (const { instrument, chunks } of (await streamComposition(song, { mute: "idle" })).stems()) {
    for await (const [samples] of chunks) stems.push([instrument, [...samples]]);
  }
  expect(stems).toEqual([
    ["high", eighths(2, 0, 0)],
    ["low", eighths(0, 1, 0)],
  ]);
});

it("in a browser, reads files only through readFile", async () => {
  const song = sampleSong("package.json");
  expect((await errorOf(browser.renderComposition(song))).message).toMatch(/`readFile`/);
  const { channelData } = await browser.renderComposition(song, { readFile: () => sampleFile(0.5, 0.25) });
  expect([...channelData[0]]).toEqual([0.5, 0.25]);
});
