import { describe, expect, test } from "vitest";
import { expand } from "../support/render.js";
import { listed, refusal, SLOW, slowNotes, slowScore, song, track } from "./songs.js";

const TWO = "block two { matrix 1/4 { select [ a b ] pitch [ C2 ] } }";

describe("rows", () => {
  test.each([
    ["select [ a - . b ]", ["a 0+8", "b 12+4"]],
    ['select [ " - a " ]', ["a 8+4", "a 12+4"]],
    ["select [ a . ] velocity [ 2 3 4 ]", ["a 0+4 *2", "a 8+4 *4"]],
    ["select [ a a a ] velocity [ 2 - ]", ["a 0+8 *2", "a 8+4 *2"]],
    ["select [ a - ] pitch [ C2 . ]", ["a 0+4 C2"]],
    ['select [ a - a ] velocity [ 2 5 " ]', ["a 0+8 *2", "a 8+4 *5"]],
    ['select [ a ] pitch [ " D2 ] velocity [ 1 1 1 ]', ["a 0+4", "a 4+4 D2", "a 8+4 D2"]],
    ["select [ a a ] velocity [ ]", ["a 0+4", "a 4+4"]],
    ["select [ a ] gain [ 1 1 ]", ["a 0+4", "a 4+4"]],
    ["select [ a a a ] offset [ 1/16 - . ]", ["a 1+4", "a 5+4", "a 8+4"]],
    ["select [ a ] offset [ -1/2 ]", ["a -8+4"]],
    ["select [ a ] pitch [ [C2 G2] [ ] - E2 ]", ["a 0+4 C2", "a 0+4 G2", "a 12+4 E2"]],
  ])("%s", async (rows, notes) => expect(await listed(track(rows))).toEqual(notes));

  test("notes that start together stay in the order of the text", async () => {
    const text = song("matrix 1/4 { select [ . b ] select [ a a ] } matrix 1/8 { select [ . . lead ] }");
    expect(await listed(text)).toEqual(["a 0+4", "b 4+4", "a 4+4", "lead 4+2"]);
  });

  test("frames take a list of subdivisions in turn", async () => {
    const text = song("matrix [ 3/16 1/16 1/8 ] { select [ a a - a a ] }");
    expect(await listed(text)).toEqual(["a 0+3", "a 3+3", "a 6+3", "a 9+1"]);
  });

  test("more notes than a page holds keep their values", async () => {
    const text = song(
      "vs = [ ]; for (i = 0 to 9999) vs[i] = i; matrix 1/16 { select [ a ] velocity vs select [ . b ] }",
    );
    const notes = (await slowNotes(text)).filter(({ patch }) => patch.target.name === "a");
    expect(notes.map(({ start, velocity }) => start - velocity)).toEqual(Array(10000).fill(0));
  });

  test.each([
    [song("matrix 1 - 1 { select [ a ] }"), "bad-subdivision", "1 - 1"],
    [song("xs = [ 1 ] * 0; matrix xs { select [ a ] }"), "bad-subdivision", "xs"],
    [song("xs = [ 1 . ]; matrix xs { select [ a ] }"), "control-misused", "xs"],
    [song("vs = [ 1 ]; vs[2] = 1; matrix 1 { select [ a ] velocity vs }"), "unassigned-entry", "vs"],
    [track("select [ a ] gain 0 / 0"), "bad-row-entry", "0 / 0"],
    [track("select [ a ] pitch [ [C2 .] ]"), "control-in-chord", "[ [C2 .] ]"],
  ])("refuses %s", async (text, code, at) => expect(await refusal(text)).toMatchObject({ code, at }));
});

describe("blocks", () => {
  test("loop to fill their frames, and are cut at the end", async () => {
    const text = song("matrix 7/8 { select [ two ] }", TWO);
    expect(await listed(text)).toEqual(["a 0+4 C2", "b 4+4 C2", "a 8+4 C2", "b 12+2 C2"]);
  });

  test("play one pass with `loop false`", async () => {
    expect(await listed(song("matrix 2 { select [ two ] loop false }", TWO))).toEqual(["a 0+4 C2", "b 4+4 C2"]);
  });

  test("an offset moves what the cut has left", async () => {
    const late = "block late { matrix 1/4 { select [ a - ] offset 1/4 } }";
    expect(await listed(song("matrix 3/8 { select [ late ] offset 1 }", late))).toEqual(["a 20+6"]);
  });

  test("a silent block that is moved late still lengthens the file", async () => {
    const score = await slowScore(track("select [ hush ] offset 1", "block hush { }"));
    expect([score.passLength, score.length]).toEqual([4, 20]);
  });

  test("a track with no pitch row is not transposed, nor are its parameter rows", async () => {
    const drums = "block drums { matrix 1/4 { select [ lead ] root [ G1 ] } }";
    expect(await listed(track("select [ drums ] transpose 2", drums))).toEqual(["lead 0+4 root=G1"]);
  });

  test("transposition adds up, and moves only what rows hand to instruments", async () => {
    const inner = `block inner { matrix 1/4 {
      select { lead, lead(root = E1), lead } pitch [ " C2 [ C2 ] ] root [ . . G1 ] select [ b ] } }`;
    const outer = "block outer { matrix 3/4 { select [ inner ] transpose 2 } }";
    expect(await listed(song("matrix 3/4 { select [ outer ] transpose 12 }", inner + outer))).toEqual([
      "lead 0+4",
      "b 0+4",
      "lead 4+4 D3 root=E1",
      "lead 8+4 D3 root=A2",
    ]);
  });

  test("the score lists each instance under its parent", async () => {
    const mid = "block mid { matrix 1/2 { select [ . two ] } }";
    const { blocks } = await slowScore(song("matrix 1 { select [ mid ] }", TWO + mid));
    expect(blocks.map(({ target, parent, start, end, frame }) => [target.name, parent, start, end, frame])).toEqual([
      ["main", -1, 0, 16, 0],
      ["mid", 0, 0, 16, 0],
      ["two", 1, 8, 16, 1],
    ]);
  });

  test("one that never reaches the end of a pass gets one warning", async () => {
    const { diagnostics } = await expand(track("select [ two two ]", TWO), SLOW);
    expect(diagnostics).toMatchObject([{ code: "block-cut", hint: expect.stringMatching(/lasts 0.5 and gets 0.25/) }]);
    expect((await expand(track("select [ two two - ]", TWO), SLOW)).diagnostics).toEqual([]);
  });

  test("64 may be nested, and 65 may not", async () => {
    const deep = (most: number) =>
      track(
        "select [ down ]",
        `block down { init: param n = 2; matrix 1/4 { select [ a ] select { if (n < ${most}) down(n = n + 1) else rest } } }`,
      );
    expect(await listed(deep(64))).toHaveLength(63);
    expect((await refusal(deep(65))).message).toContain("main > down > down");
  });
});

describe("legato", () => {
  const changesOf = async (text: string) =>
    (await slowNotes(text)).map(({ changes }) => changes.map(({ at, target, value }) => `${at} ${target}=${value}`));

  test("values in held frames change the note; controls don't", async () => {
    const text = track('select [ lead - - - - ] pitch [ C1 D1 " - E1 ] cutoff [ 1 . 3 - - ] offset 1/8');
    expect(await changesOf(text)).toEqual([["4 pitch=14", "8 0=3", "16 pitch=16"]]);
  });

  test("each voice takes its own pitch, if there is one", async () => {
    const text = track("select [ a - - ] pitch [ [C1 G1] D1 [E1 A1 B1] ]");
    expect(await changesOf(text)).toEqual([["4 pitch=14", "8 pitch=16"], ["8 pitch=21"]]);
  });

  test("it is transposed, and stops at the cut", async () => {
    const slide = "block slide { matrix 1/4 { select [ a - - ] pitch [ C1 D1 E1 ] } }";
    expect(await changesOf(song("matrix 1/2 { select [ slide ] transpose 1 }", slide))).toEqual([["4 pitch=15"]]);
  });

  test("a parameter that the instrument changes itself is set again, even to the same value", async () => {
    const fall = "instrument fall { init: param level = 1; run: level *= 0.5; }";
    expect(await changesOf(track("select [ fall - ] level [ 8 ]", fall))).toEqual([["4 0=8"]]);
  });
});
