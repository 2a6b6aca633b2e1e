import { execFileSync } from "node:child_process";
import { symlinkSync, truncateSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkComposition, renderComposition } from "../../src/index.js";
import { LIMITS } from "../../src/limits.js";
import { Folder } from "../support/command.js";
import { eighths, levelSong, sampleFile, sampleSong } from "../support/levelSongs.js";
import { errorOf } from "../support/render.js";

const SAMPLE = await sampleFile(0.5, 0.25);
const samplesOf = async (source, options) => [...(await renderComposition(source, options)).channelData[0]];

describe("on disk", () => {
  const renderIn = (folder, source) => samplesOf(source, { path: folder.path("songs/song.dim") });

  it.each([
    ["Drum kit\\new.wav", "songs/Drum kit/new.wav"],
    ["drums/KICK.wav", "songs/Drums/Kick.WAV"],
    ["./..\\Blå/æblé.wav", "blå/æblé.wav".normalize("NFD")],
    ["é.wav".normalize("NFD"), "songs/É.wav"],
  ])("finds %s", async (written, real) => {
    expect(await renderIn(new Folder({ [real]: SAMPLE, "songs/song.dim": "" }), sampleSong(written))).toEqual([
      0.5, 0.25,
    ]);
  });

  it("goes up from where a linked folder really is", async () => {
    const folder = new Folder({ "real/songs/song.dim": "", "real/kick.wav": SAMPLE });
    symlinkSync(folder.path("real/songs"), folder.path("songs"));
    expect(await renderIn(folder, sampleSong("../kick.wav"))).toEqual([0.5, 0.25]);
  });

  it.each([
    ["drums/kik.wav", "drums/kick.wav"],
    ["drum/kick.wav", "drums/kick.wav"],
    ["drums/kick.aiff", "drums/kick.wav"],
  ])("offers a near name for %s", async (written, near) => {
    const folder = new Folder({ "songs/drums/kick.wav": SAMPLE, "songs/drums/kick.dim": "" });
    const error = await errorOf(renderIn(folder, sampleSong(written)));
    expect(error).toMatchObject({ code: "missing-file", line: 2, column: 59, hint: `did you mean \`${near}\`?` });
  });

  it.runIf(process.platform === "linux")("won't choose between names that differ only in case", async () => {
    const folder = new Folder({ "songs/Kick.wav": SAMPLE, "songs/KICK.wav": "" });
    expect((await errorOf(renderIn(folder, sampleSong("kick.wav")))).code).toBe("ambiguous-file");
    expect(await renderIn(folder, sampleSong("Kick.wav"))).toEqual([0.5, 0.25]);
  });

  it.each([
    [".", "is a folder"],
    ["/dev/zero", "is a device"],
    ["pipe", "is a pipe"],
    ["huge", "larger than the limit"],
  ])("refuses %s as a sample or an include", async (written, says) => {
    const folder = new Folder({ "songs/huge": "" });
    execFileSync("mkfifo", [folder.path("songs/pipe")]);
    truncateSync(folder.path("songs/huge"), LIMITS.waveFileBytes + 1);
    for (const source of [sampleSong(written), `include "${written}";`]) {
      expect((await errorOf(renderIn(folder, source))).message).toContain(says);
    }
  });

  it("counts an include once by whatever name, and the song itself too", async () => {
    const song = `include "parts/kit.dim"; include "PARTS\\..\\parts\\Kit.dim"; ${levelSong("select [ low ] velocity [ loud ]")}`;
    const folder = new Folder({
      "songs/song.dim": "stale",
      "songs/parts/kit.dim": 'include "../song.dim"; const loud = 3;',
    });
    expect(await renderIn(folder, song)).toEqual(eighths(3));
  });

  it("reports a missing sample together with the mistakes in the text", async () => {
    const song = 'instrument kit {\naddwave a "gone.wav";\noutput 1 + true;\naddwave b;\n}';
    const { diagnostics } = await checkComposition(song, { path: new Folder({}).path("song.dim") });
    expect(diagnostics.map(({ code, line }) => `${line} ${code}`)).toEqual([
      "3 wrong-operand",
      "4 syntax",
      "2 missing-file",
    ]);
  });

  it("reports every bad sample at once, and lists the files even then", async () => {
    const folder = new Folder({ "page.wav": "<html>", "cut.wav": SAMPLE.subarray(0, -4) });
    const song = 'instrument kit { addwave a "gone.wav"; addwave b "page.wav"; addwave c "cut.wav"; }';
    const heard = [];
    const { diagnostics, files } = await checkComposition(song, {
      path: folder.path("song.dim"),
      onFile: (path) => heard.push(path),
    });
    expect(diagnostics.map(({ code }) => code)).toEqual(["missing-file", "unreadable-sound", "damaged-sound"]);
    expect(files).toEqual(["gone.wav", "page.wav", "cut.wav"].map(folder.path));
    expect(heard).toEqual(files);
  });
});

describe("through readFile", () => {
  it.each([
    ["songs/song.dim", "..\\kit\\.\\kick.wav", "kit/kick.wav"],
    ["song.dim", "../../kick.wav", "../../kick.wav"],
    ["song.dim", "Kit/Kick.WAV", "Kit/kick.wav"],
    ["song.dim", "blå.wav", "blå.wav".normalize("NFD")],
    ["https://example.org/songs/song.dim", "../kick.wav", "https://example.org/kick.wav"],
  ])("from %s, finds %s", async (path, written, key) => {
    const readFile = async (asked) => (asked === key ? SAMPLE.slice().buffer : undefined);
    expect(await samplesOf(sampleSong(written), { path, readFile })).toEqual([0.5, 0.25]);
  });

  it("asks once for each file, relative to the file that names it", async () => {
    const kit = 'instrument kit : default_instrument { addwave default "a.wav"; addwave same "./a.wav"; }';
    const [files, asked] = [{ "parts/kit.dim": kit, "parts/a.wav": SAMPLE }, []];
    const readFile = (path) => asked.push(path) && files[path];
    const song = `include "parts/kit.dim"; include "parts\\kit.dim"; ${levelSong("select [ kit ]")}`;
    expect(await samplesOf(song, { readFile })).toEqual([0.5, 0.25]);
    expect(asked).toEqual(["parts/kit.dim", "parts/a.wav"]);
  });

  it.each([
    [() => undefined, "there is no file `package.json`"],
    [() => Promise.reject(new Error("offline")), "`package.json` can't be read: offline"],
    [() => "RIFF", "a sample needs bytes"],
    [() => 7, "neither bytes nor text"],
  ])("never falls back on the disk: %s", async (readFile, says) => {
    expect((await errorOf(samplesOf(sampleSong("package.json"), { readFile }))).message).toContain(says);
  });
});
