import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DimhcsError } from "../../../src/diagnostics/diagnostic.js";
import { parse } from "../../../src/syntax/parse.js";
import { formatSource } from "../../../src/tools/formatter/formatSource.js";
import { runs } from "../../support/scale.js";
import { untidySong } from "./untidySongs.js";

const lines = (...all: string[]) => `${all.join("\n")}\n`;
const inBlock = (...body: string[]) => lines("block b", "{", ...body.map((line) => line && `    ${line}`), "}");
const inMatrix = (head: string, ...rows: string[]) =>
  inBlock(`matrix ${head}`, "{", ...rows.map((row) => row && `    ${row}`), "}");

function meaning(text: string) {
  const { tree, comments, diagnostics } = parse({ path: "song.dim", text });
  return {
    errors: diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message),
    tree: JSON.stringify(tree.items, (key, value) => (key === "start" || key === "end" ? undefined : value)),
    comments: comments.map(({ text }) => text),
  };
}

test("formatting twice equals formatting once, never changes the tree, and keeps every comment", () => {
  fc.assert(
    fc.property(untidySong, (text) => {
      const before = meaning(text);
      fc.pre(before.errors.length === 0);
      const once = formatSource(text);
      expect(meaning(once)).toEqual(before);
      expect(formatSource(once)).toBe(once);
      expect(once).not.toMatch(/[ \t]\n|\n\n\n|^\n/);
    }),
    { numRuns: runs(300) },
  );
});

describe("definitions and statements", () => {
  test("braces get lines of their own, and labels stand out", () => {
    expect(
      formatSource("const a=1;instrument b:c{init:x=0;y=1;run:output -x*sin (y [0])}function f(x,n=1/2)=x^n;"),
    ).toBe(
      lines(
        "const a = 1;",
        "",
        "instrument b : c",
        "{",
        "init:",
        "    x = 0; y = 1;",
        "run:",
        "    output -x * sin(y[0])",
        "}",
        "",
        "function f(x, n = 1/2) = x ^ n;",
      ),
    );
  });

  test.each([
    lines('instrument a : sampler { addwave default "a.wav"; }', "dsp b { output input; }"),
    inBlock("x = 1;", "", "if (x > 1) x = 1; else x = 2;", "while (x < 9) { x += 1; y = xs[?]; };"),
    inBlock("if (a) x = 1;", "else if (b)", "    x = 2;", "else", "{", "    x = 3;", "}"),
    inBlock("x = f(a,", "      b)", "    + g(", "        c", "    );"),
    inBlock("matrix 1/4 { select [ kick ] velocity [ 1 0.5 ] }"),
    inBlock("matrix 1 { select lead  pitch [ C3 - -  D3 - - ] gain 0.5  pan 1 }"),
    lines("const bass  = [ D2  -  ];", "const tenor = [ Bb2 C3 ];", "const all = [ bass tenor tenor ];"),
    lines("const rows = {", "    1,  20,", "    30, 4,", "};"),
    inBlock("x = run", "    :snare;"),
  ])("leaves alone\n%s", (text) => {
    expect(formatSource(text)).toBe(text);
  });

  test("a statement after an `if` doesn't share its line", () => {
    expect(formatSource(inBlock("if (a) x = 1; y = 2;"))).toBe(inBlock("if (a) x = 1;", "y = 2;"));
  });

  test("blank lines part paragraphs, one at a time", () => {
    expect(formatSource(inBlock("", "x = 1;", "", "", "y = 2;", ""))).toBe(inBlock("x = 1;", "", "y = 2;"));
  });

  test("comments stay where they stand, and closing ones line up", () => {
    const text = "// top\nblock b { // why\nx=1; // one\n      // two\nlong=/*in*/2;// three\n// last\n}// end";
    expect(formatSource(text)).toBe(
      lines(
        "// top",
        "block b",
        "{ // why",
        "    x = 1;           // one",
        "                     // two",
        "    long = /*in*/ 2; // three",
        "    // last",
        "} // end",
      ),
    );
  });

  test.each(["\r\n", "\r"])("keeps the line ending %j", (ending) => {
    const [untidy, tidy] = ["/* a\n b */\nconst  a=1;", "/* a\n b */\nconst a = 1;\n"];
    expect(formatSource(untidy.replaceAll("\n", ending))).toBe(tidy.replaceAll("\n", ending));
  });

  test("refuses a syntax error", () => {
    expect(() => formatSource("block b { x = ; }", "b.dim")).toThrow(DimhcsError);
  });
});

describe("a matrix", () => {
  test("lines up the frames of all its tracks, with chords and wide characters", () => {
    const text = "block b{matrix 1/8{select[lead-.太鼓]pitch[[ C3 E3 ] D#3…]*2 gain[0.5]select{a,b(x=1)}}}";
    expect(formatSource(text)).toBe(
      inMatrix(
        "1/8",
        "select [ lead    -        . 太鼓 ]",
        "pitch  [ [C3 E3] D#3      . .    . ] * 2",
        "gain   [ 0.5 ]",
        "select { a,      b(x = 1) }",
      ),
    );
  });

  test("sets short tracks as a table", () => {
    expect(formatSource(inMatrix("1", "select [kick] velocity [1 . 0.5] select [hat] gain [. 0.25 1] pan [1]"))).toBe(
      inMatrix("1", "select [ kick ] velocity [ 1 .    0.5 ]", "select [ hat ]  gain     [ . 0.25 1   ] pan [ 1 ]"),
    );
  });

  test("keeps wider gaps that mark beats, in every row, and no others", () => {
    expect(formatSource(inMatrix("1/8", "select [ a b c d    e f g h ]", "gain [ 1 2 3 4 5 6 7 8 ]"))).toBe(
      inMatrix("1/8", "select [ a b c d  e f g h ]", "gain   [ 1 2 3 4  5 6 7 8 ]"),
    );
    for (const uneven of ["a b c d e  f g h", "a  b  c  d  e  f  g  h"]) {
      expect(formatSource(inMatrix("1/8", `select [ ${uneven} ]`))).toBe(inMatrix("1/8", "select [ a b c d e f g h ]"));
    }
  });

  test("puts a list that a line joins on under the first", () => {
    expect(formatSource(inMatrix("1", "select [ kick . ] * 3", "+ [ . snare ] pan -1"))).toBe(
      inMatrix("1", "select [ kick .     ] * 3", "     + [ .    snare ]", "pan    -1"),
    );
  });

  test("breaks all of a track's rows where one was broken", () => {
    expect(formatSource(inMatrix("1/2", "select [ a b // verse", "c lead ] pitch [ C#3 D3 E3 F3 ]"))).toBe(
      inMatrix("1/2", "select [ a   b // verse", "         c   lead ]", "pitch  [ C#3 D3", "         E3  F3   ]"),
    );
  });

  test.each([
    ["1/12", 12],
    ["1/16", 16],
    ["[ 1/6 1/12 ]", 16],
    ["1/5", 20],
  ])("wraps long rows of %s at bars", (subdivision, frames) => {
    const formatted = formatSource(
      inMatrix(subdivision, `select [ ${"lead ".repeat(240)}] pitch [ ${"C3 ".repeat(240)}]`),
    );
    for (const entry of [/lead/g, /C3/g]) {
      const counts = formatted.split("\n").flatMap((line) => line.match(entry)?.length ?? []);
      expect(counts).toEqual(Array(240 / frames).fill(frames));
    }
  });

  test("a send's arrow and name are the row's name", () => {
    expect(formatSource(inMatrix("1", "select [kick snare] ->", "hall [0.25 1] ->kicks 1 tempo [120 90~80]"))).toBe(
      inMatrix("1", "select   [ kick snare ]", "-> hall  [ 0.25 1     ]", "-> kicks 1", "tempo    [ 120  90~80 ]"),
    );
    expect(formatSource(inMatrix("1", "tempo [1 2]", "select [kick] ->hall 1", "select [hat] pan 1"))).toBe(
      inMatrix("1", "tempo  [ 1 2 ]", "select [ kick ] -> hall 1", "select [ hat ]  pan     1"),
    );
  });

  test("bar lines stand under one another, and rows without them leave room", () => {
    expect(formatSource(inMatrix("1/2", "select [a kick|b c|] gain [1 2 | 0.25 4] pan [5 6 7 8]"))).toBe(
      inMatrix("1/2", "select [ a kick | b    c | ]", "gain   [ 1 2    | 0.25 4   ]", "pan    [ 5 6      7    8   ]"),
    );
  });

  test.each([
    ["select [ a b |", "         c d   ]"],
    ["select [ a b", "       | c d ]"],
    ["select [ | a b", "         | c d ]", "gain   [   1 2", "           3 4 ]"],
    ["select [ a b c  d e f | a b c  d e f ]", "gain   [ 1 2 3  4 5 6 | 1 2 3  4 5 6 ]"],
  ])("keeps the place of a bar line in %s", (...rows) => {
    expect(formatSource(inMatrix("1/2", ...rows))).toBe(inMatrix("1/2", ...rows));
  });

  test("a long row wraps at its bar lines", () => {
    const formatted = formatSource(inMatrix("1/8", `select [ ${`${"lead ".repeat(7)}| `.repeat(8)}]`));
    expect(formatted.split("\n").flatMap((line) => line.match(/lead/g)?.length ?? [])).toEqual([14, 14, 14, 14]);
  });

  test("splits that divide a frame alike share their columns", () => {
    expect(formatSource(inMatrix("1", "select [( kick - a ) a] gain [(1 0.5 0.25) 1] pan [(0 1) 1]"))).toBe(
      inMatrix("1", "select [ (kick -   a)    a ]", "gain   [ (1    0.5 0.25) 1 ]", "pan    [ (0 1)           1 ]"),
    );
  });

  test("one huge entry doesn't pad every other row", () => {
    const text = inMatrix("1", `select [ ${"x".repeat(5000)} a ]`, ...Array(500).fill("select [ a b ]"));
    expect(formatSource(text).length).toBeLessThan(2 * text.length);
  });
});
