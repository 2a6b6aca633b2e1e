import { CharStream } from "antlr4ng";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DimhcsLexer } from "../../src/generated/dimhcs/DimhcsLexer.js";
import { matchToken } from "../../src/syntax/automaton.js";
import { RESERVED_WORDS } from "../../src/syntax/words.js";
import { runs } from "../support/scale.js";

const piece = fc.oneof(
  fc.constantFrom(...RESERVED_WORDS, "init", "run", "/*", "*/", "//", "1e", "C", "\n"),
  fc.constantFrom(...'0.eb#♯\ufe0f"“”–→… :=*/_å'),
  fc.integer({ min: 0, max: 127 }).map(String.fromCharCode),
  fc.integer({ min: 128, max: 0xd7ff }).map(String.fromCharCode),
);

test("the table cuts a text as the lexer that ANTLR generates does", () => {
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
      const text = pieces.join("");
      const ours = [];
      for (let at = 0; at < text.length; ) {
        const { type, end } = matchToken(text, at);
        if (type !== DimhcsLexer.SPACE) ours.push([type, at, end]);
        at = end;
      }
      const tokens = new DimhcsLexer(CharStream.fromString(text)).getAllTokens();
      expect(ours).toEqual(tokens.map(({ type, start, stop }) => [type, start, stop + 1]));
    }),
    { numRuns: runs(1000) },
  );
});
