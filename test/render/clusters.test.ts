import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { ChunkPlan } from "../../src/render/plan/chunkPlan.js";
import { kernelRender } from "../support/kernels.js";
import { errorOf, referenceRender, scoreOf } from "../support/render.js";
import { runs } from "../support/scale.js";

afterEach(() => vi.restoreAllMocks());

const BODIES = [
  "output selected_pitch:note * (1 - lifetime / length) / 100;",
  "init: y = 0; tail selected_velocity / 3; run: y += (selected_pitch:note / 100 - y) / 50; output y;",
  "init: param by = 1; first = by; run: output first / 50, by * ?(0, selected_velocity) / 50;",
];
const ROWS = ["", "gain 0~1", "pan [ 1 1 1 0 ]", "-> room 0.5", "offset [ 0 0.01 -0.002 ]"];

const songOf = (body: string, grid: number, voices: number, row: string) => `
  instrument test { ${body} }
  block main {
    tempo 240; bus room; chords = [ ];
    for (i = 0 to ${grid} - 1) { chord = [ ]; for (v = 0 to ${voices} - 1) chord[v] = C1 + i * 0.7 + v; chords[i] = chord; }
    matrix 1/${grid} { select [ test ]  pitch chords  velocity [ 1 0.1 0.5 ]  ${row} ${body.includes("by") ? "by 1~2" : ""} }
  }`;

test("notes that are planned as one sound as the evaluator has them, and so does a range", async () => {
  const spread = vi.spyOn(ChunkPlan.prototype, "spread");
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...BODIES),
      fc.constantFrom(2, 7, 150),
      fc.constantFrom(1, 3, 11),
      fc.constantFrom(...ROWS),
      fc.nat(40_000),
      async (body, grid, voices, row, from) => {
        const score = await scoreOf(songOf(body, grid, grid > 100 ? 1 : voices, row));
        const expected = referenceRender(score);
        for (const first of [0, from]) {
          const channels = await kernelRender(score, { reuse: false, eager: true, from: first });
          const errors = channels.map((samples, channel) =>
            samples.reduce((most, sample, at) => Math.max(most, Math.abs(sample - expected[channel][first + at])), 0),
          );
          expect(Math.max(...errors)).toBeLessThan(1e-6);
        }
      },
    ),
    { numRuns: runs(40) },
  );
  expect(Math.max(...spread.mock.results.map(({ value }) => value))).toBeGreaterThan(10);
});

test("a fault is that of the note which met it", async () => {
  const score = await scoreOf(`
    function entry(at) { if (at < 0) return entry(0); xs = [ 1 2 ]; return xs[at]; }
    instrument test { output entry(if (lifetime > 99) selected_velocity else 0) / 9; }
    block main { tempo 240; matrix 1/100 { select [ test ]  velocity [ 0 1 0 7 1 ] } }`);
  const expected = await errorOf(Promise.resolve(score).then(referenceRender));
  expect(expected.message).toContain("7");
  expect(await errorOf(kernelRender(score, { reuse: false }))).toEqual(expected);
});
