// Splits, swing, gates and choke groups. A quarter note is 4 samples.
import { describe, expect, test } from "vitest";
import { branch, keyOfSeed } from "../../src/runtime/random.js";
import { evaluate, expand } from "../support/render.js";
import { listed, SLOW, slowNotes, slowSound, song, track } from "./songs.js";

describe("splits", () => {
  test.each([
    ["select [ (a (b a)) . ]", ["a 0+2", "b 2+1", "a 3+1"]],
    ["select [ a (- b) - ]", ["a 0+6", "b 6+6"]],
    [
      "select [ a ] pitch [ (C1 D1) ] velocity [ (2 3 4 5) ]",
      ["a 0+1 C1 *2", "a 1+1 C1 *3", "a 2+1 D1 *4", "a 3+1 D1 *5"],
    ],
    ["select [ a ] gain [ (1 2) ] offset [ (0 1) ]", ["a 0+4"]],
    ["select [ a ] pitch { 12 + split([ C1 . ]) }", ["a 0+2 C2"]],
    ["select [ a a ] velocity [ (2 3) ]", ["a 0+2 *2", "a 2+2 *3", "a 4+2 *2", "a 6+2 *3"]],
  ])("%s", async (rows, expected) => expect(await listed(track(rows))).toEqual(expected));

  test("the first piece draws as its frame would, and the others from keys of their own", async () => {
    const keysOf = async (row: string) =>
      (await slowNotes(track(`select ${row} gain [ (1 1 1 1) ]`))).map(({ key }) => key);
    const trackKey = [-1, 0, 0, 0].reduce(branch, keyOfSeed(0));
    const [before, whole, after] = await keysOf("[ a a a ]");
    const second = [1, -1, 1, 0].reduce(branch, trackKey);
    expect(whole).toEqual([1, 0].reduce(branch, trackKey));
    expect(await keysOf("[ a (a a) a ]")).toEqual([before, whole, second, after]);
  });
});

describe("swing", () => {
  const swung = (rows: string, rest = "") => listed(song(`swing 0.75, 1/4; matrix 1/4 { ${rows} }`, rest));

  test("comes after the cut, and before the gate and the offset", async () => {
    expect(await swung("select [ a a ] gate 0.5 offset 1/16")).toEqual(["a 1+3", "a 7+1"]);
    expect(await swung("select [ long . ]", "block long { matrix 1 { select a } }")).toEqual(["a 0+6"]);
  });

  test("moves a change in a held frame", async () => {
    const [sound] = await slowSound(song("swing 0.75, 1/4; matrix 1/4 { select [ lead - ] cutoff [ 1 2 ] }"));
    expect(sound).toEqual([1, 1, 1, 1, 1, 1, 2, 2]);
  });

  test("keeps its grid in the blocks below, offsets aside, unless they have a tempo or a swing of their own", async () => {
    const below = (statement: string) => `block below { ${statement} matrix 1/4 { select [ a a ] } }`;
    expect(await swung("select [ . below - ]", below(""))).toEqual(["a 6+2", "a 8+6"]);
    expect(await swung("select [ . below - ] offset 1/4", below(""))).toEqual(["a 10+2", "a 12+6"]);
    expect(await swung("select [ . below - ]", below("tempo 240;"))).toEqual(["a 4+6", "a 10+2"]);
    expect(await swung("select [ . below - ]", below("swing 0.25, 1/4;"))).toEqual(["a 4+2", "a 6+6"]);
  });

  test("is taken anew by each pass", async () => {
    const loop = "block twice { swing 0.5 + pass / 4, 1/4; matrix 1/4 { select [ a a ] } }";
    expect(await listed(song("matrix 1 { select twice }", loop))).toEqual(["a 0+4", "a 4+4", "a 8+6", "a 14+2"]);
  });
});

describe("gate", () => {
  test("scales a length in whole notes, and a note of no length never runs", async () => {
    expect(await listed(track("select [ a a a - ] gate [ 0 1.5 0.25 - ]"))).toEqual(["a 4+6", "a 8+2"]);
  });

  test("is only a parameter's row in a song that has such a parameter", async () => {
    const own = "instrument own { init: param gate = 1; }";
    expect(await listed(track("select [ own a ] gate 0.5", own))).toEqual(["own 0+4 gate=0.5", "a 4+4"]);
  });
});

describe("a choke group", () => {
  const choked = async (rows: string) => (await slowNotes(track(rows))).map(({ chokedAt }) => chokedAt);

  test("is ended by its first later start, in any track", async () => {
    const long = "select [ a - - - ] pitch [ [C1 D1] - - - ] choke_group 1";
    expect(await choked(`${long} select [ . a a a ] choke_group [ 0 2 1 1 ]`)).toEqual([
      8,
      8,
      undefined,
      undefined,
      undefined,
    ]);
  });

  test("fades a note and its sends out in 5 ms, and changes no length", async () => {
    const text = `instrument one { output 1; } block main { tempo 240; bus hall; matrix 1/500 {
      select [ one - - - - ] choke_group 1 -> hall 4 select [ . one ] gain 0 choke_group 1 } }`;
    const [sound] = await evaluate(text, { sampleRate: 1000 });
    expect(sound).toEqual([5, 5, 5, 4, 3, 2, 1, 0, 0, 0].map((sample) => expect.closeTo(sample)));
  });
});

test("bar lines follow the meter that is handed down", async () => {
  const codesUnder = async (meter: string) => {
    const text = song(
      `meter ${meter}; matrix 1 { select waltz }`,
      "block waltz { matrix 1/4 { select [ a a a | a ] } }",
    );
    return (await expand(text, SLOW)).diagnostics.map(({ code }) => code);
  };
  expect([await codesUnder("3/4"), await codesUnder("6/8"), await codesUnder("4/4")]).toEqual([[], [], ["bar-line"]]);
});
