import { expect, test } from "vitest";
import { aiffFile, bytes, chunk, integers, read, riff, wavFormat } from "../support/audioFiles.js";

const SILENCE = Buffer.alloc(200);

function wav(key, fraction, ...loop) {
  const header = [0, 0, 22676, key, fraction, 0, 0, loop.length ? 1 : 0, 0];
  const smpl = chunk("smpl", integers(loop.length ? [...header, 0, ...loop, 0, 0] : header, 4));
  return riff([wavFormat(), chunk("data", SILENCE), smpl]);
}

function aiff(key, detune, loops) {
  const marker = (id, position, name) => bytes(integers([id], 2, false), integers([position], 4, false), name);
  const markers = bytes([0, 3], marker(7, 10, "\x02in\0"), marker(3, 90, "\x03out"), marker(5, 95, "\0\0"));
  const instrument = bytes(integers([key, detune, 0, 127, 1, 127, 0, 0], 1), integers(loops, 2, false));
  const chunks = [chunk("MARK", markers, { little: false }), chunk("INST", instrument, { little: false })];
  return bytes(aiffFile(SILENCE, { frames: 100 }), ...chunks);
}

const forward = (start, end) => ({ start, end, direction: "forward" });

test.each([
  ["smpl, whose end is part of the loop", wav(69, 2 ** 30, 0, 10, 89), 69.25, forward(10, 90)],
  ["smpl with no loop", wav(48, 0), 48, undefined],
  ["smpl with no key", wav(0, 0, 1, 0, 99), undefined, { start: 0, end: 100, direction: "alternating" }],
  ["smpl that ends one sample late", wav(60, 0, 0, 10, 100), 60, forward(10, 100)],
  ["AIFF's sustain loop", aiff(69, 25, [1, 7, 3, 1, 3, 5]), 68.75, forward(10, 90)],
  ["AIFF's release loop, if that is all", aiff(60, 0, [0, 7, 3, 1, 3, 5]), 60, forward(90, 95)],
  ["AIFF with a marker missing", aiff(60, 0, [1, 7, 4, 0, 0, 0]), 60, undefined],
])("%s", async (_, file, root, loop) => {
  const sound = await read(file);
  expect([sound.root, sound.loop, sound.warnings]).toEqual([root, loop, []]);
});

test.each([
  [wav(60, 0, 0, 10, 500), forward(10, 100), /10 to 501 doesn't fit its 100 samples, and is cut short/],
  [wav(60, 0, 0, 200, 500), undefined, /is ignored/],
  [aiff(60, 0, [1, 3, 7, 0, 0, 0]), undefined, /90 to 10 .* is ignored/],
])("a loop outside its sound gets a warning (%#)", async (file, loop, warning) => {
  const sound = await read(file);
  expect([sound.loop, sound.warnings]).toEqual([loop, [expect.stringMatching(warning)]]);
});
