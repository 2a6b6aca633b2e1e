import { describe, expect, it } from "vitest";
import { arrangementOf } from "../../../src/tools/plot/arrangement.js";
import { rangesAt } from "../../../src/tools/plot/origins.js";
import { scoreOf } from "../../support/render.js";

const CLASSES = "instrument a { init: param cut = 1; run: output 0; } instrument b { output 0; }";

/** For each note or block: the text of its entries, with a `^` in the song where the first of them starts. */
async function traced(main, { before = "", kind = "notes" } = {}) {
  const text = `${CLASSES} ${before} block main { tempo 120; ${main} }`;
  const arrangement = arrangementOf(await scoreOf(text));
  const { track, frame } = arrangement[kind];
  const ranges = [...track].flatMap((each, index) =>
    each < 0 ? [] : [rangesAt(arrangement.tracks[each], frame[index])],
  );
  const all = ranges.map((entries) => entries.map(({ start, end }) => text.slice(start, end)));
  return { text, all, first: all.map(([first]) => first), starts: ranges.map(([{ start }]) => start) };
}

describe("the text that made a note", () => {
  it("is its pitch, then the other entries of its frame", async () => {
    const { all } = await traced("matrix 1/4 { select [ a ] pitch [ C3 . E3 - G3 ] velocity [ 1 0.5 0.25 ] gain 2 }");
    expect(all).toEqual([
      ["C3", "1", "a"],
      ["E3", "0.25", "a"],
      ["G3", "0.5", "a"],
    ]);
  });

  it("is its instrument where the pitch never changes", async () => {
    const { text, first, starts } = await traced("matrix 1/4 { select [ a . b a ] pitch [ C1 ] }");
    expect(first).toEqual(["a", "b", "a"]);
    expect(starts).toEqual([2, 6, 8].map((offset) => text.indexOf("[ a . b a ]") + offset));
  });

  it("is the last value of a select row that has ended", async () => {
    const { all } = await traced("matrix 1/4 { select [ a b . ] pitch [ C3 D3 E3 F3 ] }");
    expect(all.at(-1)).toEqual(["F3", "b"]);
  });

  it("is found through joins, repeats, variables and constants", async () => {
    const main = "n = 2; riff = [ D3 ] * n + ending; matrix 1/4 { select a pitch 2 * ([ C3 ] + riff) }";
    const { first } = await traced(main, { before: "const ending = [ E3 F3 ];" });
    expect(first).toEqual(["C3", "D3", "D3", "E3", "F3", "C3", "D3", "D3", "E3", "F3"]);
  });

  it("is found through a repeat whose count is computed", async () => {
    const { first } = await traced("matrix 1/4 { select a pitch [ C3 ] + [ D3 E3 ] * (1 + 1) }");
    expect(first).toEqual(["C3", "D3", "E3", "D3", "E3"]);
  });

  it("is the whole chord, for each of its notes", async () => {
    const { first } = await traced("matrix 1/4 { select a pitch [ [C3 E3] D3 ] }");
    expect(first).toEqual(["[C3 E3]", "[C3 E3]", "D3"]);
  });

  it.each([
    ["a function's result", "", "reverse([ C3 D3 ])"],
    ["a variable that is assigned twice", "xs = [ C3 D3 ]; if (pass > 0) xs = [ E3 F3 ];", "xs"],
    ["a variable that is written into", "xs = [ C3 D3 ]; xs[0] = E3;", "xs"],
    ["a list after a repeat of unknown length", "", "[ C3 ] * (0 + 1) + [ D3 ]"],
  ])("is the whole row for %s", async (_, statements, row) => {
    const { first } = await traced(`${statements} matrix 1/4 { select a pitch ${row} }`);
    expect(first).toEqual([`pitch ${row}`, `pitch ${row}`]);
  });

  it("is the whole row for a parameter, which a caller may replace", async () => {
    const before = "block part { init: param xs = [ C3 ]; matrix 1/4 { select a pitch xs } }";
    const { first } = await traced("matrix 1/4 { select part(xs = [ D3 ]) }", { before });
    expect(first).toEqual(["pitch xs"]);
  });
});

it("leads from a block to its entry in the select row", async () => {
  const before = "block x { matrix 1 { select a } } block y { matrix 1 { select b } }";
  const { first } = await traced("matrix 1 { select [ x - y x ] }", { before, kind: "blocks" });
  expect(first).toEqual(["x", "y", "x"]);
});
