import { describe, expect, test } from "vitest";
import { packetsOf, readPages } from "../../src/audio/ogg/pages.js";
import { AudioFileError, encodeAudio } from "../../src/audio/write.js";
import { bytes, integers, read } from "../support/audioFiles.js";
import { sweep } from "../support/signals.js";

const LENGTH = 3001;
const encode = async (options, sampleRate = 48000) =>
  Buffer.from(await encodeAudio({ sampleRate, channelData: [sweep(LENGTH)] }, options));

const TITLE = Buffer.from("Blå = 青 🎵");
const inId3 = bytes("TIT2", integers([TITLE.length + 1], 4, false), [0, 0, 3], TITLE);
const inComments = bytes(integers([TITLE.length + 6], 4), "TITLE=", TITLE);

describe.each([
  ["wav", bytes("INAM", integers([TITLE.length + 1], 4), TITLE, [0])],
  ["aiff", inId3],
  ["mp3", inId3],
  ["flac", inComments],
  ["ogg", inComments],
  ["opus", inComments],
])("tags in %s", (format, title) => {
  test("are UTF-8, in one order whatever order they are given in", async () => {
    const file = await encode({ format, tags: { title: `${TITLE}`, artist: "x" } });
    expect(file.includes(title)).toBe(true);
    expect(file.equals(await encode({ format, tags: { artist: "x", title: `${TITLE}` } }))).toBe(true);
  });

  test("can't break the container, nor pass for a loop", async () => {
    const comment = `data\xff\xfbOggSfLaCsmpl\nLOOPSTART=5\nLOOPLENGTH=9\ud800${"青".repeat(60_001)}`;
    const tagged = await read(await encode({ format, bitDepth: 24, tags: { comment, track: "1" } }));
    expect(tagged).toEqual(await read(await encode({ format, bitDepth: 24 })));
  });
});

test.each([{ titel: "x" }, { title: 5 }, { title: "a\0b" }, "title"])("the tags %j are refused", (tags) =>
  expect(encode({ tags })).rejects.toThrow(AudioFileError),
);

test.each(["wav", "aiff", "flac", "ogg", "opus"])("a loop comes back from %s", async (format) => {
  for (const loopPoints of [
    { start: 0, end: LENGTH },
    { start: 1000, end: 1001 },
  ]) {
    const { channels, loop } = await read(await encode({ format, bitDepth: 24, loopPoints }));
    expect([channels[0].length, loop]).toMatchObject([LENGTH, loopPoints]);
  }
});

test("Opus counts a loop at its own rate", async () => {
  const { loop } = await read(await encode({ format: "opus", loopPoints: { start: 100, end: 3000 } }, 24000));
  expect(loop).toMatchObject({ start: 200, end: 6000 });
});

test("a short Ogg Vorbis file gives the true position of its first two packets", async () => {
  const [, , first, last] = readPages(await encode({ format: "ogg" }));
  expect([...packetsOf([first])]).toHaveLength(2);
  // A quarter of each packet's block, of 256 or 2,048 samples.
  expect([128, 576, 1024]).toContain(first.granule);
  expect(last).toMatchObject({ last: true, granule: LENGTH });
});

test.each([
  [11025, [13, 0x2b, 0x11]],
  [12000, [12, 12]],
  [352_800, [14, 0x89, 0xd0]],
])("FLAC's frames state a rate of %i Hz, as its streamable subset asks", async (sampleRate, [code, ...stated]) => {
  const frame = (await encode({ format: "flac" }, sampleRate)).subarray(42);
  expect([frame[2] & 15, ...frame.subarray(7, 7 + stated.length)]).toEqual([code, ...stated]);
});
