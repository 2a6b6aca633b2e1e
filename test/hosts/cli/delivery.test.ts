import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { read } from "../../support/audioFiles.js";
import { Folder } from "../../support/command.js";
import { eighths, levelSong, longSong } from "../../support/levelSongs.js";

const SQUARED = levelSong("select [ low ] select [ high ]", "dsp square { output input * input; }", "route -> square;");
const ZAP = longSong(0.01, "output if (lifetime < 100) ?(0.1, 0.5) else 0;");

it("writes the mix beside a multitrack only if -o names it", async () => {
  const folder = new Folder({ "song.dim": SQUARED });
  await folder.succeed("song.dim --multitrack parts");
  expect([folder.names(), folder.names("parts")]).toEqual([
    ["parts", "song.dim"],
    ["high.wav", "low.wav"],
  ]);
  const { stdout } = await folder.succeed("song.dim --multitrack parts -o mix.wav --json");
  expect([await folder.samples("parts/high.wav"), await folder.samples("mix.wav")]).toEqual([
    [eighths(2)],
    [eighths(9 / 8)],
  ]);
  expect(JSON.parse(stdout).multitrack.map(({ name, peak }) => [name, peak])).toEqual([
    ["low", 1 / 8],
    ["high", 2 / 8],
  ]);
});

it("writes the same tracks with the mix and without, though it then runs no route", async () => {
  const song = `instrument blip { output 0.25; } dsp noisy { init: print "routed"; run: output input, 0; }
    block main { tempo 240; route -> noisy; matrix [ 30 0.001 30 ] { select [ . blip . ] } }`;
  const folder = new Folder({ "song.dim": song });
  expect((await folder.succeed("song.dim --multitrack alone")).stderr).not.toContain("routed");
  expect((await folder.succeed("song.dim --multitrack beside -o mix.wav")).stderr).toContain("routed");
  const file = folder.bytes("alone/blip.wav");
  expect(file.equals(folder.bytes("beside/blip.wav"))).toBe(true);
  // Long silences are holes in the file.
  const [samples] = (await read(file)).channels;
  expect([samples.length, samples.indexOf(0.25), samples.lastIndexOf(0.25)]).toEqual([2646044, 1323000, 1323043]);
});

/** Counts the threads that are started from a file. A render thread's program is a string. */
const SPY = `const threads = require("node:worker_threads");
  threads.Worker = class extends threads.Worker {
    constructor(program, options) { super(program, options); if (!options.eval) process.stderr.write("encoder thread"); }
  };
  require("node:module").syncBuiltinESMExports();`;

it.each([
  ["flac", 180],
  ["ogg", 15],
])("encodes a long %s file on a thread of its own, to the same bytes and figures", async (extension, seconds) => {
  const folder = new Folder({ "song.dim": longSong(seconds), "spy.cjs": SPY });
  const env = { NODE_OPTIONS: "--require ./spy.cjs" };
  const on = (threads) => folder.succeed(`song.dim -o ${threads}.${extension} --threads ${threads} --json`, { env });
  const runs = [await on(1), await on(3)];
  expect(runs.map(({ stderr }) => stderr)).toEqual(["", "encoder thread"]);
  expect(folder.bytes(`3.${extension}`).equals(folder.bytes(`1.${extension}`))).toBe(true);
  const [alone, threaded] = runs.map(({ stdout }) => JSON.parse(stdout));
  expect([threaded.truePeakDbtp, threaded.loudness]).toEqual([alone.truePeakDbtp, alone.loudness]);
});

it("ends, and leaves no file, if the song fails while that thread works", async () => {
  const folder = new Folder({ "song.dim": longSong(20, "output sqrt(1 - lifetime / 500000);") });
  expect((await folder.run("song.dim -o song.mp3 --threads 2")).status).toBe(1);
  expect(folder.names()).toEqual(["song.dim"]);
});

it("warns of stems only where they don't sum to the mix", async () => {
  const folder = new Folder({ "bent.dim": SQUARED, "straight.dim": SQUARED.replace("input * input", "input / 2") });
  expect((await folder.succeed("bent.dim --stems a")).stderr).toContain("--multitrack");
  expect((await folder.succeed("straight.dim --stems b")).stderr).not.toContain("warning");
});

it("gives each of a range of seeds the file that it has alone", async () => {
  const folder = new Folder({ "song.dim": ZAP });
  const { stdout } = await folder.succeed("song.dim --seed 1..3 --trim -o zap{seed}.wav --json");
  await folder.succeed("song.dim --seed 3 --trim -o alone.wav");
  expect(JSON.parse(stdout).renders).toMatchObject(
    [1, 2, 3].map((seed) => ({ seed, output: `zap${seed}.wav`, length: 100 })),
  );
  expect(folder.bytes("zap3.wav")).toEqual(folder.bytes("alone.wav"));
  expect(folder.bytes("zap2.wav")).not.toEqual(folder.bytes("alone.wav"));
});

it("writes no seed's file if one of them fails, and names it", async () => {
  const folder = new Folder({ "song.dim": ZAP, "2.wav/in the way": "" });
  expect(await folder.run("song.dim --seed 1..3 -o {seed}.wav")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("with seed 2"),
  });
  expect(folder.names()).toEqual(["2.wav", "song.dim"]);
});

it.each([
  ["output 0;", "--lufs -14", "is silent"],
  ["output sine(997);", "--lufs -1", "can't be reached"],
  ["output 0.5;", "--loop-from 2", "one pass ends at 0:01"],
])("`%s` with %s harms no file", async (body, flags, says) => {
  const folder = new Folder({ "song.dim": longSong(1, body), "song.wav": "earlier" });
  const result = await folder.run(`song.dim -o song.wav --multitrack parts ${flags}`);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(says) });
  expect([folder.names(), folder.text("song.wav")]).toEqual([["song.dim", "song.wav"], "earlier"]);
});

it("writes tags and loop points into a pipe too", async () => {
  const folder = new Folder({ "song.dim": levelSong("select [ low high ]") });
  const { bytes } = await folder.succeed("song.dim --loop-from 1w --tag Title=a=b -o -");
  expect((await read(bytes)).loop).toMatchObject({ start: 4, end: 6 });
  expect(bytes.includes("INAM\x04\0\0\0a=b\0")).toBe(true);
});

it.each(["wav", "aiff", "flac", "ogg"])("gives a song the loop points of its %s file", async (extension) => {
  const reader = `instrument i { addwave w "loop.${extension}"; output w:loop_start / 16, w:loop_end / 16; }`;
  const folder = new Folder({ "song.dim": levelSong("select [ low high ]"), "reader.dim": reader });
  await folder.succeed(`song.dim --loop-from 1w -o loop.${extension}`);
  await folder.succeed("reader.dim --instrument i --samples 1");
  expect(await folder.samples("reader.wav")).toEqual([[4 / 16], [6 / 16]]);
});

const recipes = readFileSync("docs/recipes.md", "utf8").match(/^dimhcs .*/gm);

it.each(recipes)("the recipe `%s` runs with no warning", async (line) => {
  const song = `instrument tone { output 0.2 * sine(selected_pitch:frequency) * ?(0.9, 1); }
    block main { tempo 2400; matrix 1 { select tone pitch [ C4 D4 E4 F4 G4 A4 ] } }`;
  const words = line.match(/(?:[^\s"]|"[^"]*")+/g).map((word) => word.replaceAll('"', ""));
  const folder = new Folder({ "song.dim": song });
  expect((await folder.succeed(words.slice(1))).stderr).not.toContain("warning");
  expect(folder.names()).toContain(words[words.indexOf("-o") + 1].replace("{seed}", "20"));
});
