import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import * as shortCut from "../../src/syntax/loneOperand.js";
import { parse } from "../../src/syntax/parse.js";

const SONG = readFileSync(new URL("../../examples/first-light.dim", import.meta.url), "utf8");
const SLIPS = '[ ] ( ) { } , ; : . - + ^ ~ < = -> ? " and or not if to x 1 C3 select'.split(" ");

test("passing over the rules of precedence changes no tree and no message", () => {
  const { tokens } = parse({ path: "song.dim", text: SONG });
  const slips = fc.array(fc.tuple(fc.noBias(fc.nat(tokens.length - 1)), fc.constantFrom(...SLIPS)), { maxLength: 8 });
  fc.assert(
    fc.property(slips, (inserted) => {
      const text = inserted
        .toSorted(([a], [b]) => b - a)
        .reduce((song, [at, slip]) => `${song.slice(0, tokens[at].end)} ${slip} ${song.slice(tokens[at].end)}`, SONG);
      const quick = parse({ path: "song.dim", text });
      const spy = vi.spyOn(shortCut, "isAtLoneOperand").mockReturnValue(false);
      const plain = parse({ path: "song.dim", text });
      expect(spy).toHaveBeenCalled();
      spy.mockRestore();
      expect(JSON.stringify([quick.tree, quick.diagnostics])).toBe(JSON.stringify([plain.tree, plain.diagnostics]));
    }),
    { numRuns: 150 },
  );
});
