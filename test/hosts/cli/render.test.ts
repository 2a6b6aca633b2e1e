import { describe, expect, it } from "vitest";
import { progressLine } from "../../../src/hosts/node/reporter.js";
import { read } from "../../support/audioFiles.js";
import { Folder } from "../../support/command.js";
import { eighths, levelSong, longSong } from "../../support/levelSongs.js";

const DUET = levelSong("select [ low high ]");
const withSong = (source) => new Folder({ "song.dim": source });

it("writes beside the song, and sums up in one line", async () => {
  const folder = new Folder({
    "songs/my.song.dim": longSong(2, "output 0.1 * sin(2 * pi * 997 * lifetime / sample_rate);"),
  });
  const { stdout, stderr } = await folder.succeed("songs/my.song.dim");
  expect(folder.names("songs")).toEqual(["my.song.dim", "my.song.wav"]);
  expect(stdout).toBe("");
  // BS.1770 gives a 997 Hz sine a loudness 3.01 dB under its peak.
  expect(stderr).toMatch(
    /^songs\/my.song.wav: 0:02.000, mono, peak -20.0 dBFS, true peak -20.0 dBTP, loudness -23.0 LUFS, in [\d.]+ s \([\d.]+× real time\)\n$/,
  );
});

it.each([
  ["out.WAV", "RIFF"],
  ["out.aif", "FORM"],
  ["out.flac", "fLaC"],
  ["out.smp", "SOUN"],
])("picks the format of %s", async (name, mark) => {
  const folder = withSong(DUET);
  await folder.succeed(`render song.dim -o ${name}`);
  expect(folder.text(name).slice(0, 4)).toBe(mark);
  expect(await folder.samples(name)).toEqual([eighths(1, 2)]);
});

it("writes MP3 at the bit rate asked for", async () => {
  const folder = withSong(longSong(4));
  await folder.succeed("song.dim -o out.mp3 --bit-rate 64");
  expect((folder.bytes("out.mp3").length * 8) / 4 / 64_000).toBeCloseTo(1, 1);
  expect((await folder.samples("out.mp3"))[0]).toHaveLength(4 * 44100);
});

it("goes from standard input to standard output", async () => {
  const { bytes } = await new Folder().succeed("- -o - --bit-depth 24", { input: DUET });
  expect([...(await read(bytes)).channels[0]]).toEqual(eighths(1, 2));
});

it("dithers by the seed", async () => {
  const folder = withSong(longSong(0.1));
  const lines = ["", "--dither", "--dither", "--dither --seed 1"];
  const files = await Promise.all(lines.map((line) => folder.succeed(`song.dim -o - ${line}`)));
  const texts = files.map(({ bytes }) => bytes.toString("hex"));
  expect(texts.map((text) => texts.indexOf(text))).toEqual([0, 1, 1, 3]);
});

it.each([
  ["--normalize song.dim", -1],
  ["song.dim --normalize -6", -6],
  ["--normalize -3dB song.dim", -3],
  ["song.dim --normalize=0", 0],
])("reads the level in `%s`", async (line, level) => {
  expect(JSON.parse((await withSong(DUET).succeed(`${line} --json`)).stdout).peakDbfs).toBeCloseTo(level, 5);
});

it("shows the random seed that it took, even when quiet", async () => {
  const folder = withSong(longSong(0.01, "output ?(-0.5, 0.5);"));
  const first = await folder.succeed("song.dim -o - --seed random --quiet");
  const [, seed] = /^seed (\d+)\n$/.exec(first.stderr);
  expect((await folder.succeed(`song.dim -o - --seed ${seed}`)).bytes).toEqual(first.bytes);
});

it("writes stems, and the mix only if it is named", async () => {
  const folder = withSong(DUET);
  await folder.succeed("song.dim --stems out/../out/stems/");
  expect([folder.names(), folder.names("out/stems")]).toEqual([
    ["out", "song.dim"],
    ["high.wav", "low.wav"],
  ]);
  expect(await folder.samples("out/stems/high.wav")).toEqual([eighths(0, 2)]);
  const { stems, output } = JSON.parse((await folder.succeed("song.dim --stems out -o mix.flac --json")).stdout);
  expect([output, ...stems.map(({ instrument, peak }) => [instrument, peak])]).toEqual([
    "mix.flac",
    ["low", 1 / 8],
    ["high", 1 / 4],
  ]);
});

it("prints lines as plain text with no control characters, unless quiet", async () => {
  const folder = withSong(longSong(0.01, 'init: print "a\x1b[2J", 1 + 1; run: output 0.1;'));
  expect((await folder.succeed("song.dim")).stderr).toMatch(/^a␛\[2J 2\nsong.wav/);
  expect((await folder.succeed("song.dim --quiet")).stderr).toBe("");
});

describe("warnings", () => {
  const LOUD = longSong(3, "output if (lifetime >= 66150 and lifetime < 66160) -2 else 0.1;");

  it("say how much clips, where first in the piece, and what to do", async () => {
    const { stderr } = await withSong(LOUD).succeed("song.dim --from 1 --quiet");
    expect(stderr).toMatch(/warning: 10 samples are clipped, by up to 6.0 dB, first at 0:01.500\n.*0.47.*--normalize/);
  });

  it.each(["--bit-depth float", "--normalize 0"])("find no clipping with %s", async (flag) => {
    expect((await withSong(LOUD).succeed(`song.dim --quiet ${flag}`)).stderr).toBe("");
  });

  it.each([
    ["output 0;", /warning: the sound is silent/],
    ["output 1e-6;", /warning: .* silent at 16 bits/],
  ])("tell of the silence of `%s`", async (body, says) => {
    expect((await withSong(longSong(0.1, body)).succeed("song.dim")).stderr).toMatch(says);
  });

  it("come with the summary under --json", async () => {
    const { stdout, stderr } = await withSong(LOUD).succeed("song.dim --json");
    const facts = {
      ok: true,
      output: "song.wav",
      length: 132300,
      seconds: 3,
      peak: 2,
      clippedSamples: 10,
      firstClipSeconds: 1.5,
      seed: 0,
    };
    expect(JSON.parse(stdout)).toMatchObject({ ...facts, diagnostics: [{ severity: "warning", code: "clipping" }] });
    expect(stderr).toBe("");
  });
});

it.each([
  ["song.dim", 1, { file: "song.dim", line: 1, column: 27 }],
  ["check song.dim", 1, { file: "song.dim", line: 1, column: 27 }],
  ["gone.dim", 1, { code: "missing-file" }],
  ["song.dim --seed x", 2, { code: "usage" }],
])("gives JSON when `%s` fails", async (line, expected, diagnostic) => {
  const { status, stdout } = await withSong(longSong(1, "output nothing;")).run(`${line} --json`);
  expect(status).toBe(expected);
  expect(JSON.parse(stdout)).toMatchObject({ ok: false, diagnostics: [{ severity: "error", ...diagnostic }] });
});

it("fits the progress bar to the terminal", () => {
  expect(progressLine("a.wav", 0.25, 2, 80)).toBe(`a.wav ${"█".repeat(5)}${"░".repeat(15)}  25%  6 s left`);
  for (const columns of [10, 30, 50, 200])
    expect(progressLine("x".repeat(300), 0.01, 9, columns).length).toBeLessThan(columns);
});
