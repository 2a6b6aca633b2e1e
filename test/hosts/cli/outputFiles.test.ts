import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { readFile } from "node:fs/promises";
import { describe, expect, it } from "vitest";
import { read } from "../../support/audioFiles.js";
import { eventually, Folder } from "../../support/command.js";
import { eighths, levelSong, longSong, sampleFile, sampleSong } from "../../support/levelSongs.js";

const SHORT = levelSong("select [ low ]");
const slow = (iterations) => `x = 0; for (i = 1 to ${iterations}) x = sin(x + lifetime); output x / 2;`;

describe("the earlier file stays, and no litter,", () => {
  const withEarlier = (source) => new Folder({ "song.dim": source, "song.wav": "earlier" });
  const expectUntouched = (folder) =>
    expect([folder.names(), folder.text("song.wav")]).toEqual([["song.dim", "song.wav"], "earlier"]);

  it.each(["", "-o song.wav --stems new/stems"])("after a late error %s", async (flags) => {
    const folder = withEarlier(longSong(60, "output 0.1 / (lifetime - 2000000);"));
    expect((await folder.run(`song.dim ${flags}`)).status).toBe(1);
    expectUntouched(folder);
  });

  it.each(["SIGINT", "SIGTERM", "SIGHUP"])("after %s", async (signal) => {
    const folder = withEarlier(longSong(40_000, slow(20)));
    const { child, result } = folder.start("song.dim -o song.wav --stems stems");
    await eventually(() => expect(folder.names()[0]).toMatch(/\.part$/));
    child.kill(signal);
    expect((await result).status).toBe(signal);
    expectUntouched(folder);
  });

  it.each([
    ["from its start", "5e7"],
    ["once it has been quick", "(if (lifetime < 1030) 1 else 5e7)"],
  ])("after Ctrl-C in a song that is very slow %s", async (_, iterations) => {
    const folder = withEarlier(
      longSong(10, slow(iterations)).replace("tempo", 'if (lifetime == 0) print "scored"; tempo'),
    );
    const { child, stderr, result } = folder.start("song.dim");
    await eventually(() => expect(stderr()).toContain("scored"));
    await new Promise((resume) => setTimeout(resume, 500));
    child.kill("SIGINT");
    expect((await result).status).toBe("SIGINT");
    expectUntouched(folder);
  });

  it.each(["SIGINT", "SIGTERM"])("after a signal in a song that turns slow: %s", async (signal) => {
    const folder = withEarlier(longSong(600, slow("(if (lifetime < 600000) 1 else 1e5)")));
    const { child, result } = folder.start("song.dim --threads 1");
    await eventually(() => expect(folder.names()[0]).toMatch(/\.part$/));
    await new Promise((resume) => setTimeout(resume, 500));
    child.kill(signal);
    const waited = new Promise((resume) => setTimeout(resume, 20_000, { status: "still running" }).unref());
    expect((await Promise.race([result, waited])).status).toBe(signal);
    expectUntouched(folder);
  });

  it("when the disk takes no more", async () => {
    const folder = withEarlier(longSong(60));
    const { status, stderr } = await folder.run("song.dim", {
      through: ["sh", "-c", 'ulimit -f 3000; exec "$@"', "sh"],
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^song.wav.* error: this file can't be written/)]);
    expectUntouched(folder);
  });
});

describe("a file that the song reads is never overwritten", () => {
  it.each([
    "-o kick.wav",
    "-o ./sub/../kick.wav",
    "-o soft.wav",
    "-o hard.wav",
    "--stems sub",
    "-o source.wav",
    "-o kit.wav",
  ])("by %s", async (flags) => {
    const sample = await sampleFile(0.5, 0.25);
    const song = `include "kit.dim"; ${sampleSong("KICK.wav")}`;
    const folder = new Folder({ "song.dim": song, "kit.dim": "", "kick.wav": sample, "sub/other": "" });
    const links = {
      "soft.wav": "kick.wav",
      "sub/sampler.wav": "../kick.wav",
      "source.wav": "song.dim",
      "kit.wav": "kit.dim",
    };
    for (const [link, target] of Object.entries(links)) fs.symlinkSync(target, folder.path(link));
    fs.linkSync(folder.path("kick.wav"), folder.path("hard.wav"));
    expect(await folder.run(`song.dim ${flags}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("would overwrite"),
    });
    expect([folder.bytes("kick.wav"), folder.text("song.dim"), folder.text("kit.dim")]).toEqual([
      Buffer.from(sample),
      song,
      "",
    ]);
  });
});

it("refuses to give two outputs one name", async () => {
  const folder = new Folder({ "song.dim": SHORT });
  expect((await folder.run("song.dim --stems . -o low.wav")).stderr).toContain("two outputs");
  expect(folder.names()).toEqual(["song.dim"]);
});

it("writes through a link, dangling or not, and keeps the file's permissions", async () => {
  const folder = new Folder({ "song.dim": SHORT, "real/other": "" });
  fs.symlinkSync("real/out.wav", folder.path("song.wav"));
  await folder.succeed("song.dim");
  fs.chmodSync(folder.path("real/out.wav"), 0o600);
  await folder.succeed("song.dim --normalize 0 --bit-depth float");
  expect(fs.lstatSync(folder.path("song.wav")).isSymbolicLink()).toBe(true);
  expect(fs.statSync(folder.path("real/out.wav")).mode & 0o777).toBe(0o600);
  expect(await folder.samples("real/out.wav")).toEqual([eighths(8)]);
});

it("writes into a pipe, and leaves it a pipe", async () => {
  const folder = new Folder({ "song.dim": SHORT });
  execFileSync("mkfifo", [folder.path("pipe")]);
  const [bytes] = await Promise.all([readFile(folder.path("pipe")), folder.succeed("song.dim -o pipe")]);
  expect([...(await read(bytes)).channels[0]]).toEqual(eighths(1));
  expect(fs.statSync(folder.path("pipe")).isFIFO()).toBe(true);
});

it("refuses to write over a folder", async () => {
  const folder = new Folder({ "song.dim": SHORT, "song.wav/inside": "" });
  expect(await folder.run("song.dim")).toMatchObject({ status: 1, stderr: expect.stringContaining("it is a folder") });
});

it.each(["song.dim -o -", "score song.dim"])("`%s` ends quietly when its reader leaves", async (line) => {
  const song = "instrument i { output 0.1; } block main { tempo 120; matrix 1/64 { select [ i ] * 50000 } }";
  const { child, result } = new Folder({ "song.dim": song }).start(line);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await result).toMatchObject({ status: 0, stderr: "" });
});

it("still writes the other files when the reader of the mix leaves", async () => {
  const folder = new Folder({ "song.dim": longSong(30) });
  const { child, result } = folder.start("song.dim -o - --stems stems --plot song.svg");
  child.stdout.once("data", () => child.stdout.destroy());
  expect((await result).status).toBe(0);
  expect(folder.text("song.svg")).toContain("</svg>");
  expect((await folder.samples(`stems/${folder.names("stems")[0]}`))[0]).toHaveLength(30 * 44100);
});
