import fc from "fast-check";
import { expect, test } from "vitest";
import { renderComposition, scoreComposition } from "../../src/index.js";
import { eighths, levelSong } from "../support/levelSongs.js";
import { mixSong } from "../support/mixSongs.js";
import { runs } from "../support/scale.js";
import { largestDifference } from "../support/signals.js";

const RATE = 8000;
const render = async (source, options) => (await renderComposition(source, options)).channelData[0];

test("the part comes again, with the first time's tails, and nothing follows it", async () => {
  const source = levelSong("select [ low high ring ]", "instrument ring { init: tail 2 / 44100; run: output 0.5; }");
  const { channelData, loopPoints } = await renderComposition(source, { loopFrom: "1w" });
  expect([[...channelData[0]], loopPoints]).toEqual([eighths(1, 2, 4, 6, 4), { start: 6, end: 10 }]);
});

test("what starts before the loop doesn't come again", async () => {
  const source = levelSong("select [ low - - ] select [ . . high ]");
  expect([...(await render(source, { loopFrom: "1w" }))]).toEqual(eighths(1, 1, 3, 0, 2));
});

test("a block that straddles the loop's start brings its later notes again", async () => {
  const more = "dsp double { output 2 * input; } block pair { route -> double; matrix 1 { select [ low high ] } }";
  expect([...(await render(levelSong("select [ pair - ]", more), { loopFrom: "1w" }))]).toEqual(eighths(2, 4, 4));
});

test("the second time has the same draws, slides and positions", async () => {
  const source = `instrument hiss { init: param level = 1; start = ?(0, 1); run: output ?(0, level) + start + position; }
    dsp shake { output input * ?(0.5, 1) * position; }
    block main { tempo 240; route -> shake; matrix 1/8 { select hiss(level = ?(1, 2)) pitch [ C3 C3 C3 C3 ] gain 1~0.2 } }`;
  const samples = await render(source, { sampleRate: RATE, loopFrom: "1/4w" });
  expect(samples).toHaveLength(6000);
  expect(largestDifference(samples.subarray(4000), samples.subarray(2000, 4000))).toBeLessThan(1e-6);
});

test.each([
  "later",
  "later -> compressor(threshold = -30, release = 0.02)",
  "limiter(boost = 12, lookahead = 0, release = 0.01)",
])("through %s, it is the piece with its last part written twice", async (route) => {
  const song = (parts) => `instrument ring { init: tail 0.3; run: output sin(lifetime / 9) * exp(-lifetime / 1500); }
      dsp later { init: tail 0.2; run: output input + delay_line(input, 0.2) / 2; }
      block intro { matrix 1/4 { select [ ring . ] } }
      block theme { matrix 1/4 { select [ . ring . ring ] -> room 0.5 } }
      block main { tempo 240; bus room -> later; route -> ${route}; matrix 1/2 { select [ intro ${parts} ] } }`;
  const samples = await render(song("theme -"), { sampleRate: RATE, loopFrom: "1/2w" });
  const written = await render(song("theme - theme -"), { sampleRate: RATE });
  expect(largestDifference(samples, written.subarray(0, 2.5 * RATE))).toBeLessThan(1e-5);
});

test("the first pass of a random mix is as it is without the loop", () => {
  const holds = async (song, share) => {
    const options = { sampleRate: 16_000, threads: 1 };
    const plain = await render(song, options);
    const { length } = await scoreComposition(song, options);
    const { channelData, loopPoints } = await renderComposition(song, {
      ...options,
      loopFrom: (share * length) / 1600_000,
    });
    const firstPass = (samples) => samples.subarray(0, loopPoints.start);
    expect(largestDifference(firstPass(channelData[0]), firstPass(plain))).toBeLessThan(1e-6);
  };
  return fc.assert(fc.asyncProperty(mixSong(), fc.nat(40), holds), {
    numRuns: runs(4),
    endOnFailure: true,
  });
});
