import { expect, test } from "vitest";
import { requestForTest } from "../support/kernels.js";
import { scoreOf } from "../support/render.js";

/** A whole note is 88,200 samples. */
async function lanesFor(main: string, kind = "instrument", sample = "0.1") {
  const score = await scoreOf(`${kind} test { output ${sample}; } instrument wide { output 0, 0.1; }
    block line { init: param voices = 1; run: chord = [ ]; for (v = 1 to voices) chord[v - 1] = C2 + v + pass / 100;
      matrix 4 { select ${kind === "dsp" ? "wide" : "test"}  pitch [ chord ] } }
    block main { tempo 120; ${main} }`);
  const { voiceLanes, wantsPairs } = requestForTest(score);
  return [voiceLanes, wantsPairs];
}

test.each([
  ["a bar", "matrix 4 { select line(voices = 3) }", 0, false],
  ["a long line", "matrix 100 { select line }", 0, true],
  ["a few triads", "matrix 20 { select line(voices = 3) }", 4, false],
  ["a long run of triads", "matrix 100 { select line(voices = 3) }", 4, true],
  ["a crowd", "matrix 20 { select line(voices = 12) }", 8, false],
  ["one note over and over", "matrix 1/16 { select [ test ] * 1600 }", 0, false],
])("lanes are compiled where they repay it: %s", async (_, main, ...expected) => {
  expect(await lanesFor(main)).toEqual(expected);
});

test("notes that draw are never repeats", async () => {
  expect(await lanesFor("matrix 1/16 { select [ test ] * 1600 }", "instrument", "?(0, 1)")).toEqual([4, false]);
});

test.each([
  ["input", 2, "ifNoVoiceLanes"],
  ["input_left, input_right", 0, "ifNoVoiceLanes"],
])("a DSP of `%s` on a stereo bus gets one form", async (sample, ...expected) => {
  expect(await lanesFor("route -> test; matrix 100 { select wide }", "dsp", sample)).toEqual(expected);
});
