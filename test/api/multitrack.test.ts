import fc from "fast-check";
import { expect, test } from "vitest";
import { exportAudio, renderComposition } from "../../src/index.js";
import { read } from "../support/audioFiles.js";
import { expectClose } from "../support/kernels.js";
import { eighths, levelSong } from "../support/levelSongs.js";
import { mixSong } from "../support/mixSongs.js";
import { runs } from "../support/scale.js";

const PARTS = `dsp square { output input * input; } dsp double { output 2 * input; }
  block kit { route -> double; matrix 1 { select [ low ] select [ high ] } }`;
const SONG = levelSong(
  "select [ kit . ] -> room 0.5 select [ . high ] gain 2",
  PARTS,
  "route -> square; bus room -> double;",
);

async function tracksOf(source, options) {
  const { tracks } = await renderComposition(source, { ...options, multitrack: true });
  return Object.fromEntries(tracks.map(({ name, channelData }) => [name, [...channelData[0]]]));
}

test("has a track for each class that main selects and for each bus, before the route", async () => {
  expect(await tracksOf(SONG)).toEqual({ kit: eighths(6, 0), high: eighths(0, 4), room: eighths(6, 0) });
});

test("leaves the mix as it is", async () => {
  const [plain, beside] = [await renderComposition(SONG), await renderComposition(SONG, { multitrack: true })];
  expect(beside.channelData).toEqual(plain.channelData);
});

test("is that of the rendered block", async () => {
  const source = levelSong("select [ kit ]", PARTS);
  expect(await tracksOf(source, { block: "kit" })).toEqual({ low: eighths(1), high: eighths(2) });
});

test("keeps a bus apart from a class of its name", async () => {
  const source = levelSong("select [ low ] -> low 3", "", "bus low;");
  expect(await tracksOf(source)).toEqual({ low: eighths(1), "low.bus": eighths(3) });
});

test("is normalized with one gain, so that the sum has the level", async () => {
  expect(await tracksOf(SONG, { normalize: 0 })).toMatchObject({ kit: eighths(4, 0), room: eighths(4, 0) });
});

test("follows a range and a mute", async () => {
  expect(await tracksOf(SONG, { from: "1w" })).toEqual({ kit: eighths(0), high: eighths(4), room: eighths(0) });
  expect((await tracksOf(SONG, { mute: "low" })).kit).toEqual(eighths(4, 0));
});

test("gives a mono part as many channels as the others", async () => {
  const { tracks } = await exportAudio(levelSong("select [ low ] select [ high ] pan 1"), {
    multitrack: true,
    format: "flac",
  });
  const [left, right] = (await read(tracks[0].bytes)).channels;
  expect([tracks[0].name, [...left], [...right]]).toEqual(["low", eighths(1), eighths(1)]);
});

test.each([{}, { loop: true }, { loopFrom: 0.05 }])(
  "the tracks of random mixes sum to what the route hears, with %j",
  (options) => {
    const unrouted = (song) => song.replace(/(block main (?:(?!matrix).)*?)\broute\s*->[^;]*;/s, "$1");
    const holds = async (song) => {
      const given = { ...options, sampleRate: 16_000, threads: 1 };
      const { channelData } = await renderComposition(unrouted(song), given);
      const { tracks } = await renderComposition(options.loopFrom ? unrouted(song) : song, {
        ...given,
        multitrack: true,
      });
      for (const [channel, samples] of channelData.entries()) {
        const sum = samples.map((_, at) => tracks.reduce((total, track) => total + track.channelData[channel][at], 0));
        expectClose(sum, samples);
      }
    };
    return fc.assert(fc.asyncProperty(mixSong(), holds), {
      numRuns: runs(3),
      endOnFailure: true,
    });
  },
);
