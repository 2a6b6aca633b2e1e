import { tooManyTokens } from "../../src/syntax/messages/words.js";
import { type MessageCases, main, song, worded } from "../support/messageCases.js";

export const cases: MessageCases = {
  "source-limit": worded("millions of words", tooManyTokens()),
  "bad-number": "const a = 12ab;",
  "bad-symbol": "const a = 1 $ 2;",
  "bad-word": "const Volume = 1;",
  "bare-slide-end": "const fade = 0.5 * 0~1;",
  "chained-comparison": "const a = 1 < 2 < 3;",
  "chained-slide": "const swell = 0~1~0;",
  "decimal-comma": "const half = 0,5;",
  "empty-split": "const beat = [ 1 () ];",
  "long-dash": main("matrix 1/4 { select [ organ — ] }"),
  "missing-select": main("matrix 1/4 { pitch [ C3 ] }"),
  "missing-semicolon": "const a = 1\nconst b = 2;",
  "negated-base": "const a = -2^2;",
  "nesting-limit": `const a = ${"(".repeat(400)}1${")".repeat(400)};`,
  "not-text": song(Uint8Array.from(Buffer.from("RIFF\0\0\0\0WAVEfmt "))),
  "pitch-octave": "const top = B#3;",
  "reserved-word": "const break = 1;",
  "section-order": "instrument lead { run: output level; init: level = 1; }",
  "short-list": "const four = [ 2+2 ];",
  "split-or-subtraction": "const v = 1;\nconst levels = [ (v - 0.2) ];",
  syntax: "const a = * 2;",
  "unclosed-bracket": "const a = (1 + 2;",
  "unclosed-comment": "/* the chorus\nconst a = 1;",
  "unclosed-string": 'include "kit.dim;',
};
