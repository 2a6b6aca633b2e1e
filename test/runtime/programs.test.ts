import fc from "fast-check";
import { expect, test } from "vitest";
import { DimhcsError } from "../../src/diagnostics/diagnostic.js";
import { randomSong } from "../support/programs.js";
import { evaluate, referenceRender, scoreOf } from "../support/render.js";
import { runs } from "../support/scale.js";

test.each([{}, { stateless: true }, { kind: "block" } as const])(
  "random well-typed songs pass the checker and give finite samples: %o",
  (options) =>
    fc.assert(
      fc.asyncProperty(randomSong(options), async (text) => {
        const samples = (await evaluate(text)).flat();
        expect(samples.length).toBeGreaterThan(0);
        expect(samples.every(Number.isFinite)).toBe(true);
      }),
      { numRuns: runs(80) },
    ),
);

test("songs that take risks meet only the faults that types can't rule out", async () => {
  const allowed = ["bad-subscript", "unassigned-entry", "empty-pick", "bad-repeat", "bad-step", "missing-return"];
  const met = new Set<string>();
  await fc.assert(
    fc.asyncProperty(randomSong({ faults: true }), async (text) => {
      const score = await scoreOf(text);
      try {
        referenceRender(score);
      } catch (thrown) {
        if (!(thrown instanceof DimhcsError)) throw thrown;
        expect([...allowed, "not-finite", "list-limit"]).toContain(thrown.diagnostics[0].code);
        met.add(thrown.diagnostics[0].code);
      }
    }),
    { numRuns: runs(150) },
  );
  expect(met.size).toBeGreaterThan(2);
});
