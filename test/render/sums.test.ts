// Terms wait, and are added to a sum several at a time.
import { expect, test } from "vitest";
import { expectClose, expectSameBytes, kernelRender } from "../support/kernels.js";
import { referenceRender, scoreOf } from "../support/render.js";

const CLASSES = `
instrument plain { output (lifetime % 97) * selected_velocity / 2000; }
instrument wide { init: y = 0; run: y += (selected_velocity - y) / 300; output y / 20, (lifetime % 89) / 3000; }
dsp scale { output input / 2; }`;

test.each([
  ["as they are", "plain", () => ""],
  ["at their own levels", "plain", (track) => `gain ${1 - track / 30} pan ${track / 10 - 1}`],
  ["some along curves", "wide", (track) => (track % 5 === 2 ? "gain 0.1~1" : "")],
  ["with more sends than can wait", "wide", (track) => `-> near 0.3 -> far ${track / 20}`],
])("notes that overlap in every way add up, %s", async (_, instrument, rowsOf) => {
  const tracks = Array.from(
    { length: 19 },
    (_, track) =>
      `select [ ${instrument} ${track % 3 ? "-" : instrument} ] velocity [ ${1 - track / 23} ] offset [ ${((track * 7) % 19) / 41} ] ${rowsOf(track)}`,
  );
  const main = `block main { tempo 120; bus near -> scale; bus far -> scale; matrix 1/4 { ${tracks.join("\n")} } }`;
  const score = await scoreOf(`${CLASSES}\n${main}`, { sampleRate: 16_000 });
  const [expected, plain] = [referenceRender(score), await kernelRender(score, { reuse: false })];
  expect(score.length).toBeGreaterThan(16_384);
  for (const [channel, samples] of expected.entries()) expectClose(plain[channel], samples);
  expectSameBytes(await kernelRender(score, { eager: true }), plain);
});
