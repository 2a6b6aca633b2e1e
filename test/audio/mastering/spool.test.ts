import { expect, test } from "vitest";
import { PAGE_FRAMES } from "../../../src/audio/mastering/sound.js";
import { Spool } from "../../../src/audio/mastering/spool.js";
import { openScratch } from "../../../src/hosts/node/scratch.js";
import { chunksOf, largestDifference, noise } from "../../support/signals.js";

const LENGTH = 3 * PAGE_FRAMES + 100;
const CHANNELS = [noise(LENGTH, 1, 1), noise(LENGTH, 1, 2)];
const PAGE_BYTES = 8 * PAGE_FRAMES;

function fillingUp() {
  const scratch = openScratch();
  let writes = 0;
  return { ...scratch, write: (samples) => ++writes < 4 && scratch.write(samples) };
}

test.each([
  ["in memory", { heldBytes: 4 * PAGE_BYTES }, []],
  ["in a file", { heldBytes: PAGE_BYTES, openScratch }, []],
  ["with no file", { heldBytes: PAGE_BYTES }, [PAGE_FRAMES]],
  ["on a disk that fills up", { heldBytes: PAGE_BYTES, openScratch: fillingUp }, [9]],
])("a sound that is kept %s comes back, and only what wasn't kept is computed again", async (_, settings, again) => {
  const asked = [];
  function play(from, to) {
    asked.push(from);
    const slices = CHANNELS.map((samples) => samples.subarray(from, to));
    return chunksOf(slices, [5000]);
  }
  const spool = new Spool({ shape: { sampleRate: 8000, channels: 2, length: LENGTH }, play }, settings);
  for (const chunk of chunksOf(CHANNELS, [777, 9000])) spool.add(chunk);
  const heard = [[], []];
  for await (const chunk of spool.play(9, LENGTH - 1)) for (const side of [0, 1]) heard[side].push(...chunk[side]);
  spool.close();
  expect(heard.map((samples, side) => largestDifference(samples, CHANNELS[side].subarray(9, -1)))).toEqual([0, 0]);
  expect(asked).toEqual(again);
});
