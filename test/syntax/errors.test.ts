import { test } from "vitest";
import { expectDiagnostics } from "../support/analysis.js";

const inBlock = (body) => `block main {\nxs = [ 1 ]; a = 1; one = default_instrument;\n${body}\n}`;

test.each([
  ["p = ‸Cx;", "`Cx` is neither a pitch nor a name"],
  ["p = ‸c#3;", "did you mean `C#3`?"],
  ["p = ‸F3#;", "did you mean `F#3`?"],
  ["p = ‸Eb;", "needs an octave"],
  ["p = ‸C-1;", "octaves start at 0"],
  ["‸Freq = 1;", "as in `freq`"],
  ["‸Østen = 1;", "can't be a name"],
  ["x = ‸440hz;", "numbers have no units"],
  ["x = true ‸&& false;", "write `and`"],
  ["x = ‸!true;", "write `not`"],
  ["x = 2 ‸** 3;", "`^`"],
  ["x = 1 ‸\x1b;", "invisible character U+001B"],
  ["‸# a remark", "a comment starts with `//`"],
  ['x = ‸"open;', "never closed"],
  ["‸/* open", "never closed"],
  ["x = 1‸\ny = 2;", "a `;` is missing"],
  ["tempo 120‸\nmatrix 1 { select one }", "a `;` is missing"],
  ["x = 1 ‸2;", "expected `;`, but found `2`"],
  ["if (2 == ‸) x = 2;;", "expected a value, but found `)`"],
  ["if (a ‸= 1) { x = 2; } else { x = 3; }", "write `==`"],
  ["if ‸a > 1 { x = 2; }", "round brackets"],
  ["if (true) { }; ‸else { }", "a `;` after that body's `}` ends the `if`"],
  ["x = if (true) 1‸;", "needs both"],
  ["for (i = 0‸; i < 3; i++) { x = i; }", "for (i = 1 to 8)"],
  ["a‸++;", "i += 1"],
  ["‸var x = 1;", "needs no declaration"],
  ["‸tmepo 120;", "did you mean `tempo`?"],
  ["tempo ‸= 120;", "write `tempo 120;`"],
  ["‸print = 1;", "`print` is a reserved word"],
  ["‸rest = 1;", "`rest` is a reserved word"],
  ["route ‸reverb;", "route -> reverb;"],
  ["x = xs‸.length;", "xs:length"],
  ["x = sin(3‸;", "a `)` is missing"],
  ["x = [ 1 2‸;", "a `]` is missing"],
  ["x = 1 < 2 ‸< 3;", "don't chain"],
  ["x = ‸?;", "can't stand alone"],
  ["x = { 1,‸, 2 };", "expected a value"],
  ["x = { 1 ‸2 };", "commas separate"],
  ["x = 0‸,5;", "decimal comma"],
  ["x = [ 0‸,5 1 ];", "decimal comma"],
  ["x = [ 1‸, 2 ];", "not commas"],
  ["x = [ 2‸+2 ];", "use braces"],
  ["x = [‸1..2];", "touch"],
  ["x = [‸2-1];", "touch"],
  ["x = [‸1-];", "touch"],
  ["x = [ ‸xs[0] ];", "use braces"],
  ["x = [ ‸-a ];", "looks like a negation"],
  ["x = [ 1 ‸/ 2 ];", "no spaces"],
  ["‸const x = 1;", "top level"],
  ["‸instrument inner {\noutput 1;\n}\nx = inner;", "top level"],
  ["matrix ‸{ select one }", "the length of a frame"],
  ["matrix 1 { ‸pitch [ C3 ] }", "starts with a `select` row"],
  ["matrix 1 { select one‸; }", "no punctuation"],
  ["matrix 1 { select one pitch ‸= [ C3 ] }", "no punctuation"],
  ["matrix 1 { select one }\n‸tempo 1;", "come before its matrices"],
  ["‸select [ one ]", "rows stand inside a matrix"],
  ["x = ‸-2^2;", "warning: the minus sign binds tighter"],
  ["x = ‸B#3;", "warning: `B#3` is the same as `C3`"],
  ["x = ‸Cb3;", "write `B2`"],
  ["x = { 0‸,5, 0,25 };", "warning: this comma separates two values"],
  ["x = [ a ‸— ];", "warning: this long dash counts as one hold"],
])("%s", (body, says) => expectDiagnostics(inBlock(body), says));

test.each([
  ["‸instrumnet a { output 1; }", "did you mean `instrument`?"],
  ["‸x = 1;", "statements stand inside a class"],
  ["block a { } ‸}", "a `}` too many"],
  ["instrument a { output 1;‸\nblock b { matrix 1 { select a } }", "a `}` is missing"],
  ["block a ‸extends b { }", "its parent after a colon"],
  ["const a = 1‸\nconst b = a;", "a `;` is missing"],
  ["function f(a ‸b) = a + b;\nconst c = f(1, 2);", "expected `)`"],
  ["instrument a { addwave w ‸a.wav;\noutput w[0]; }", "a file's name in quotes"],
  ["instrument a { ‸x = 1; run: output x; }", "put `init:` above it"],
  ["instrument a { run: ‸init: }", "must come before"],
  ["instrument a { init: ‸init: }", "more than one"],
  ["instrument a { ‸matrix 1 { select a } }", "belongs in a block"],
  ["instrument a { output 0‸,5; }", "warning: this comma separates two values"],
])("%s", (text, says) => expectDiagnostics(text, says));

test("syntax errors and type errors come in one run, and names in skipped text raise none", () =>
  expectDiagnostics(
    `instrument a {
       if (1 == ‸) { lost = 1; }
       x = [ 1‸, 2 ];
       output lost + x[0] + ‸unknown;
     }
     block main { y = 1 ‸+ true; }`,
    "expected a value",
    "not commas",
    "nothing called `unknown`",
    "a number and a boolean",
  ));
