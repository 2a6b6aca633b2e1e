import { expect, it } from "vitest";
import { bytesSource } from "../../../src/audio/banks/byteSource.js";
import { gatherSfzLibrary } from "../../../src/hosts/live/worker/sfzLibrary.js";
import { integers, wavFile } from "../../support/audioFiles.js";

const SOUND = wavFile(integers(Array(100).fill(1), 2));
const playing = (...samples) => samples.map((sample) => `<region> sample=${sample}`).join("\n");

async function gather(dropped) {
  const sources = Object.entries(dropped).map(([path, content]) => [path, bytesSource(Buffer.from(content))]);
  const { files, ...rest } = await gatherSfzLibrary(new Map(sources));
  return { files: Object.fromEntries(files), ...rest };
}

it("takes what the SFZs of a folder read, in any letter case, and nothing else", async () => {
  const { files, banks, refused } = await gather({
    "Programs/soft.sfz": '#include "keys.sfz"\n#include "names.sfz"',
    "Programs/keys.sfz": playing("..\\samples\\c4.WAV"),
    "Programs/names.sfz": "#define $KEY 60",
    "loud.sfz": playing("Samples/C4.wav"),
    "Samples/C4.wav": SOUND,
    "Samples/unused.wav": SOUND,
  });
  const taken = ["Programs/keys.sfz", "Programs/names.sfz", "Programs/soft.sfz", "Samples/C4.wav", "loud.sfz"];
  expect(files).toEqual(Object.fromEntries(taken.map((path) => [path, path])));
  expect([banks, refused]).toEqual([["Programs/soft.sfz", "loud.sfz"], []]);
});

it("puts loose samples where the SFZ looks for them, above itself too", async () => {
  const { files, banks } = await gather({
    "a.sfz": playing("../up/b.wav", "in/c.wav"),
    "b.wav": SOUND,
    "c.wav": SOUND,
  });
  expect(files).toEqual({ "sfz/a.sfz": "a.sfz", "up/b.wav": "b.wav", "sfz/in/c.wav": "c.wav" });
  expect(banks).toEqual(["sfz/a.sfz"]);
});

it("doesn't take one loose file for two samples", async () => {
  const { files } = await gather({ "a.sfz": playing("soft/c.wav", "loud/c.wav"), "c.wav": SOUND });
  expect(Object.keys(files)).toEqual(["a.sfz", "soft/c.wav"]);
});

it.each([
  [playing("c.wav"), /line 1 names `c.wav`, and it wasn't dropped/],
  [playing("C:\\c.wav"), /only a relative path/],
  ['#include "a.sfz"', /includes itself/],
])("refuses %s", async (text, reason) => {
  const refused = [{ path: "a.sfz", reason: expect.stringMatching(reason) }];
  expect(await gather({ "a.sfz": text })).toEqual({ files: {}, banks: [], refused });
});
