import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { forEachInstruction } from "../../src/compile/ir/ir.js";
import { expectAgreement, optimisedTest } from "../support/kernels.js";
import { numericSong } from "../support/numericSongs.js";
import { randomSong } from "../support/programs.js";
import type { SongOptions } from "../support/render.js";
import { runs, SCALED_TIMEOUT } from "../support/scale.js";

function agrees(songs: fc.Arbitrary<string>, count: number, options?: SongOptions) {
  const property = fc.asyncProperty(songs, async (song) => void (await expectAgreement(song, options)));
  return fc.assert(property, { numRuns: runs(count) });
}

describe("kernels agree with the evaluator", SCALED_TIMEOUT, () => {
  test("on instruments", () => agrees(randomSong({ kind: "instrument" }), 60));
  test("on DSPs", () => agrees(randomSong({ kind: "dsp" }), 40));
  test("on code with no state", () => agrees(randomSong({ stateless: true }), 40));
  test("on the place, time and wording of faults", () => agrees(randomSong({ faults: true }), 60));

  describe.each([true, false])("on arithmetic in lanes, stateless: %s", (stateless) => {
    test("in short notes", () => agrees(numericSong({ stateless }), 40));
    test("across chunks and anchors", () => agrees(numericSong({ stateless }), 6, { sampleRate: 44_100 * 67 }));
  });

  test("and the songs reach every kind of kernel", async () => {
    const generators = [randomSong(), numericSong({ stateless: true }), numericSong({ stateless: false })];
    const songs = generators.flatMap((generator) => fc.sample(generator, 40));
    const reached = new Set<string>();
    for (const song of songs) {
      const { lanes, rotors, ramps, anchors, functions, later, pairs } = await optimisedTest(song);
      reached.add(`lanes: ${lanes}`);
      if (rotors.length > 0) reached.add("rotation");
      for (const { by } of ramps) reached.add(`ramp by ${by}`);
      for (const { next } of anchors)
        reached.add(["exp", "power"].includes(next.operation) ? "decay in state" : "rotation in state");
      if (functions.length > 0) reached.add("recursion");
      if (lanes !== "time" && pairs) reached.add("pairs");
      forEachInstruction(later.body, ({ operation }) => reached.add(`${operation} with lanes: ${lanes}`));
    }
    const inLanes = ["if", "select", "settledLoad", "loop"].flatMap((operation) =>
      ["time", "voices"].map((lanes) => `${operation} with lanes: ${lanes}`),
    );
    const wanted = [
      "lanes: none",
      "rotation",
      "ramp by add",
      "ramp by multiply",
      "rotation in state",
      "decay in state",
      "recursion",
      "pairs",
      ...inLanes,
    ];
    expect(wanted.filter((feature) => !reached.has(feature))).toEqual([]);
  });
});
