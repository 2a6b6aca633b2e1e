import { describe, expect, test } from "vitest";
import { loneNote } from "../support/render.js";
import { listed, refusal, slowNotes, slowSound, song, track } from "./songs.js";

const PART = (rows: string) => `block part { init: param voice = a; matrix 1/4 { ${rows} } }`;

describe("parameters", () => {
  test("a row beats an argument, which beats the default; a rest goes back to the argument", async () => {
    const text = song(
      "soft = lead(cutoff = 5); matrix 1/4 { select [ soft soft soft soft lead b ] cutoff [ . 7 - . . 9 ] }",
    );
    expect(await listed(text)).toEqual([
      "lead 0+4 cutoff=5",
      "lead 4+4 cutoff=7",
      "lead 8+4 cutoff=7",
      "lead 12+4 cutoff=5",
      "lead 16+4",
      "b 20+4",
    ]);
  });

  test("equal settings share one patch, however they were reached", async () => {
    const text = track("select { lead(cutoff = 5), lead, lead, lead(cutoff = 100), lead } cutoff [ . 5 . . 6 ]");
    const [first, second, third, fourth, fifth] = (await slowNotes(text)).map(({ patch }) => patch);
    expect([first === second, third === fourth, first === third, first === fifth]).toEqual([true, true, false, false]);
  });

  test("a list that a row has handed over is not changed by the next pass", async () => {
    const text = song(
      "matrix 1/2 { select [ part ] }",
      `instrument sum { init: param xs = [ 0 ]; run: output xs[0]; }
       block part { init: mine = [ 0 ]; run: mine[0] = pass + 1; matrix 1/4 { select [ sum ] xs { mine } } }`,
    );
    expect(await slowSound(text)).toEqual([[1, 1, 1, 1, 2, 2, 2, 2]]);
  });

  test.each([
    ["select [ voice ] cutof [ 1 ]", "unknown-row", "did you mean `cutoff`?"],
    ["select [ voice ] cutoff [ C3 ]", "parameter-type", undefined],
    ["select { voice(cutof = 1) }", "unknown-parameter", "did you mean `cutoff`?"],
    ["select { voice(root = 1) }", "parameter-type", undefined],
    ["select [ voice ] select { voice(cutoff = [ . 1 ][0]) }", "control-in-sound", undefined],
  ])("of a class known only as the block runs: %s", async (rows, code, hint) => {
    expect(await refusal(track("select part(voice = lead)", PART(rows)))).toMatchObject({ code, hint });
  });

  test("a row needs to suit only one of the classes that its track ever selects", async () => {
    const text = track("select { part, part(voice = lead) }", PART("select [ voice ] cutoff 3"));
    expect(await listed(text)).toEqual(["a 0+4", "lead 4+4 cutoff=3"]);
  });
});

describe("settings from outside", () => {
  const text = song(
    "",
    `block show { init: param n = 1; param p = C0; param on = false; param word = ""; param voice = a;
       param tune = [ C0 ]; param grid = [ [ 1 ] ]; param voices = [ a ];
       print n, p, on, word, voice, tune, grid, voices; }`,
  );
  const root = { kind: "block", name: "show" } as const;

  test("are read by the parameter's type", async () => {
    const lines: string[] = [];
    const set = {
      n: "-3/8",
      p: "Eb2",
      on: "true",
      word: "1 2",
      voice: "lead",
      tune: "[C1..D1-]",
      grid: "[[1 -2] [.5]]",
    };
    await listed(text, { root, set: { ...set, voices: "a b" }, print: (line) => lines.push(line) });
    await listed(text, { root, set: { n: 2.5, p: 13, on: true }, print: (line) => lines.push(line) });
    expect(lines).toEqual([
      "-0.375 D#2 true 1 2 lead [ C1 rest rest D1 hold ] [ [ 1 -2 ] [ 0.5 ] ] [ a b ]",
      "2.5 C#1 true  a [ C0 ] [ [ 1 ] ] [ a ]",
    ]);
    expect(await listed(text, { root: loneNote("lead", 3), set: { cutoff: "7" } })).toEqual(["lead 0+3 A3 cutoff=7"]);
  });

  test.each<Record<string, string | boolean>>([
    { n: "loud" },
    { n: "" },
    { n: "1/0" },
    { n: true },
    { p: "c3" },
    { on: "1" },
    { voice: "show" },
    { tune: "[ C1" },
    { tune: "[ C1 ] ]" },
    { tune: "[ 1 ]" },
    { grid: "[ 1 ]" },
    { grid: "[[1..2]]" },
    { grid: "[[2-1]]" },
  ])("refuses %o", async (set) => {
    expect(await refusal(text, { root, set })).toMatchObject({ code: "bad-setting" });
  });

  test("an unknown name gets the nearest", async () => {
    expect(await refusal(text, { root, set: { vioce: "a" } })).toMatchObject({ hint: "did you mean `voice`?" });
  });
});

describe("waves", () => {
  const PLAYER = "instrument player { output selected_wave[lifetime]; }";

  test("equal lists in a wave row become one wave, which is silent past its end", async () => {
    const text = track("select [ player ] wave { [ 1 2 ], [ 1 ] + [ 2 ], [ 2 1 ] }", PLAYER);
    const [first, second, third] = (await slowNotes(text)).map(({ patch }) => patch.wave);
    expect([first === second, first === third]).toEqual([true, false]);
    expect(await slowSound(text)).toEqual([[1, 2, 0, 0, 1, 2, 0, 0, 2, 1, 0, 0]]);
  });

  test("an instrument that reads one and gets none is refused at its track", async () => {
    expect(await refusal(track("select [ player ]", PLAYER))).toMatchObject({ code: "no-wave", at: "select" });
  });
});
