import { expect, test } from "vitest";
import { renderComposition } from "../../src/index.js";
import { floats, wavFile } from "../support/audioFiles.js";

const H = Math.SQRT1_2;

/** A file in which each channel in turn has one sample of 1, and what `output` makes of it. */
async function heard(output, channels, mask) {
  const samples = Array.from({ length: channels ** 2 }, (_, index) => Number(index % (channels + 1) === 0));
  const file = wavFile(floats(samples, 4), { tag: 3, bits: 32, channels, extensible: true });
  file.writeUInt32LE(mask, 40);
  const source = `instrument i { addwave w "w.wav"; output ${output}; }`;
  const { channelData } = await renderComposition(source, { instrument: "i", samples: channels, readFile: () => file });
  return channelData.map((side) => [...side]);
}

const near = (sides) => sides.map((side) => side.map((level) => expect.closeTo(level, 6)));

test.each([
  ["5.1", 0, [1, 0, H, 0.5, H, 0], [0, 1, H, 0.5, 0, H]],
  ["quadraphonic", 0, [1, 0, H, 0], [0, 1, 0, H]],
  ["left, right, centre and back", 0x107, [1, 0, H, 0.5], [0, 1, H, 0.5]],
  ["more channels than places", 0x3, [1, 0, H], [0, 1, H]],
])("the sides of %s hear every channel, and the mean stays the mean", async (_, mask, left, right) => {
  expect(await heard("w:left[lifetime], w:right[lifetime]", left.length, mask)).toEqual(near([left, right]));
  expect(await heard("w[lifetime]", left.length, mask)).toEqual(near([left.map(() => 1 / left.length)]));
});
