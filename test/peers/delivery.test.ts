// Needs ffmpeg, flac, vorbis-tools, opus-tools and sndfile-info on the path.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { Folder } from "../support/command.js";
import { longSong } from "../support/levelSongs.js";

function ask(folder, line) {
  const [program, ...args] = line.split(" ");
  const result = spawnSync(program, args, { cwd: folder.root, maxBuffer: 2 ** 28 });
  expect(result.status, `${line}: ${result.error ?? result.stderr}`).toBe(0);
  return result;
}

function metered(folder, name) {
  const { stderr } = ask(folder, `ffmpeg -nostats -i ${name} -af ebur128=peak=true:framelog=verbose -f null -`);
  const [, loudness, truePeak] = /Summary:.*?I: +(\S+) LUFS.*Peak: +(\S+) dBFS/s.exec(`${stderr}`).map(Number);
  return { loudness, truePeak };
}

function tagsOf(folder, name) {
  const { stdout } = ask(folder, `ffprobe -v error -of json -show_entries format_tags:stream_tags ${name}`);
  const { format, streams } = JSON.parse(`${stdout}`);
  const tags = Object.entries({ ...format.tags, ...streams[0].tags });
  return Object.fromEntries(tags.map(([key, text]) => [key.toLowerCase(), text]));
}

const TAGS = {
  ...{ title: "Blå time = 青 🎵", artist: "Никто", album: 'a "b" \\ c', date: "2026" },
  ...{ genre: "Ambient", track: "7", comment: "two\nlines" },
};
const TAG_FLAGS = Object.entries(TAGS).flatMap(([key, text]) => ["--tag", `${key}=${text}`]);
const LOOPED = ["song.dim", "--loop-from", "0.25", "--sample-rate", "48000"];

describe.each(["wav", "aiff", "flac", "mp3", "ogg", "opus"])("ffmpeg reads our %s file's", (extension) => {
  const name = `out.${extension}`;

  test.each([0.05, 1, 7.001])("length of %f s", async (seconds) => {
    const folder = new Folder({ "song.dim": longSong(seconds) });
    await folder.succeed(["song.dim", "--sample-rate", "48000", "-o", name, ...TAG_FLAGS]);
    expect(ask(folder, `ffmpeg -v error -xerror -i ${name} -f u8 -`).stdout).toHaveLength(Math.round(48000 * seconds));
  });

  test("tags and loop points", async () => {
    const folder = new Folder({ "song.dim": longSong(1) });
    await folder.succeed([...LOOPED, "-o", name, ...TAG_FLAGS]);
    const loop = ["flac", "ogg", "opus"].includes(extension) && { loopstart: "48000", looplength: "36000" };
    expect(tagsOf(folder, name)).toMatchObject({ ...TAGS, ...loop });
  });
});

// ffmpeg passes over the loops of these two.
test.each([
  ["wav", /Start : +48000 +End : +83999/],
  ["aiff", /Position : 48000\b.*Position : 84000\b/s],
])("libsndfile reads the loop points of our %s file", async (extension, points) => {
  const folder = new Folder({ "song.dim": longSong(1) });
  await folder.succeed([...LOOPED, "-o", `out.${extension}`]);
  expect(`${ask(folder, `sndfile-info out.${extension}`).stdout}`).toMatch(points);
});

test.each([
  ["out.ogg", "ogginfo"],
  ["out.opus", "opusinfo"],
  ["out.flac", "flac --test --warnings-as-errors"],
])("%s passes `%s`, with a comment of several pages", async (name, check) => {
  const folder = new Folder({ "song.dim": longSong(3) });
  await folder.succeed([...LOOPED, "-o", name, "--tag", `comment=${"青".repeat(30_000)}`]);
  const { stdout, stderr } = ask(folder, `${check} ${name}`);
  expect(`${stdout}${stderr}`).not.toMatch(/warning|error/i);
});

async function expectMaster(example, name, lufs) {
  const folder = new Folder();
  await folder.succeed([resolve("examples", example), "-o", name, "--lufs", `${lufs}`]);
  const { loudness, truePeak } = metered(folder, name);
  expect(Math.abs(loudness - lufs)).toBeLessThan(0.2);
  expect(truePeak).toBeLessThanOrEqual(-1);
}

describe.each([-14, -9])("ffmpeg finds %i LUFS, and no peak above -1 dBTP,", { timeout: 300_000 }, (lufs) => {
  const examples = readdirSync("examples").filter((name) => name.endsWith(".dim"));
  test.each(examples)("in %s", (example) => expectMaster(example, "out.wav", lufs));
  test.each(["out.mp3", "out.ogg", "out.opus"])("in %s", (name) => expectMaster("high-score.dim", name, lufs));
});
