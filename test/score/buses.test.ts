// Buses and side-chains. An eighth note is 2 samples.
import { describe, expect, test } from "vitest";
import { branch, keyOfSeed } from "../../src/runtime/random.js";
import { expand } from "../support/render.js";
import { refusal, SLOW, slowScore, slowSound, song } from "./songs.js";

const EFFECTS = `
dsp times { init: param by = 1; run: output input * by; }
dsp total { init: tail 1 / sample_rate; sum = 0; run: sum += input; output sum; }
instrument wide { output 2, 4; }`;

const mix = (statements: string, rows: string, rest = "") =>
  song(`${statements} matrix 1/8 { ${rows} }`, rest + EFFECTS);
const soundOf = (statements: string, rows: string, rest = "") => slowSound(mix(statements, rows, rest));

describe("a bus", () => {
  test("is one chain for all its senders, whose sound joins the mix before the route", async () => {
    const rows = "select [ a . ] -> hall 2 select [ . b ] gain 0.1 -> hall 3";
    expect(await soundOf("bus hall -> total; route -> times(by = 10);", rows)).toEqual([[30, 50, 80, 110, 100]]);
  });

  test("gets the gain and pan of every block on the way, and no route but the sender's own", async () => {
    const outer = "block outer { route -> times(by = 0); matrix 1/8 { select inner gain 2 -> hall 3 } }";
    const inner = "block inner { route -> times(by = 5); matrix 1/8 { select a } }";
    expect(await soundOf("bus hall;", "select outer gain 7 pan 1", outer + inner)).toEqual([
      [0, 0],
      [210, 210],
    ]);
  });

  test("is the nearest of its name, and a child's replaces its parent's", async () => {
    const parent = "block parent { bus hall -> times(by = 10); matrix 1/8 { select a -> hall 1 } }";
    const child = "block child : parent { bus hall -> times(by = 20); }";
    expect(await soundOf("bus hall -> times(by = 1000);", "select [ parent child ]", parent + child)).toEqual([
      [11, 11, 21, 21],
    ]);
  });

  test("runs if anything is sent, at whatever level", async () => {
    const lengthOf = async (rows: string) => (await slowScore(mix("bus hall -> total;", rows))).length;
    expect([await lengthOf("select a -> hall 0"), await lengthOf("select a select [ . ] -> hall 1")]).toEqual([3, 2]);
  });

  test("follows a send through held frames, where a rest closes it", async () => {
    expect(await soundOf("bus hall;", "select [ a - - ] -> hall [ 1 0~4 . ]")).toEqual([[2, 2, 1, 3, 1, 1]]);
  });

  test("draws from a key that goes by its name", async () => {
    const { buses } = await slowScore(mix("bus other; bus ab -> times -> times;", "select a -> ab 1"));
    const keys = buses.find(({ name }) => name === "ab")?.effects.map(({ key }) => key);
    expect(keys).toEqual([0, 1].map((place) => [-3, 2, 97, 98, place].reduce(branch, keyOfSeed(0))));
  });

  test("is missed with a warning only in a render of `main`", async () => {
    const text = mix(
      "",
      "select sender select holder",
      "block holder { bus hall; } block sender { matrix 1/8 { select a -> hall 1 } }",
    );
    const codesOf = async (name: string) =>
      (await expand(text, { ...SLOW, root: { kind: "block", name } })).diagnostics.map(({ code }) => code);
    expect([await codesOf("main"), await codesOf("sender")]).toEqual([["no-bus-above"], []]);
  });
});

describe("a side-chain", () => {
  test("gets the mean whatever the gain and pan, is never heard, and lengthens nothing", async () => {
    const rows = "select [ lead lead ] cutoff sidechain:key select [ wide . ] gain 0 pan -1 -> key 2";
    expect((await soundOf("sidechain key -> total;", rows))[1]).toEqual([6, 12, 12, 12]);
  });

  test("is 0 to an init section, and outside its own time", async () => {
    const first = "instrument first { init: param by = 0; seen = by; run: output 100 * seen + by; }";
    const rows = "select [ first - ] by 1 + sidechain:key select [ a . ] gain 0 -> key 5";
    expect(await soundOf("sidechain key;", rows, first)).toEqual([[106, 106, 101, 101]]);
  });

  test.each([
    ["through a parameter", "sidechain key;", "select lead cutoff sidechain:key -> key 1", ""],
    ["through its own DSP", "sidechain key -> times(by = sidechain:key);", "select a -> key 1", ""],
    [
      "whatever the level and the times",
      "sidechain key;",
      "select [ lead - ] cutoff [ 1 sidechain_level ] -> key 0",
      "",
    ],
    [
      "through a bus inside a block that is sent",
      "sidechain key;",
      "select part -> key 1",
      "block part { bus hall; matrix 1/8 { select a -> hall sidechain:key } }",
    ],
  ])("may not depend on itself: %s", async (_, statements, rows, rest) => {
    const text = mix(`${statements} sidechain_level = sidechain:key;`, rows, rest);
    expect(await refusal(text)).toMatchObject({ code: "sidechain-circle" });
  });

  test("may steer the gain of what feeds it, and another instance of its name", async () => {
    expect(await soundOf("sidechain key;", "select a gain sidechain:key -> key 3")).toEqual([[3, 3]]);
    const part = `block part { init: param outer = 0; sidechain key;
      matrix 1/8 { select lead cutoff outer gain 0 -> key 2 select lead cutoff sidechain:key } }`;
    expect(await soundOf("sidechain key;", "select part outer sidechain:key select a gain 0 -> key 3", part)).toEqual([
      [6, 6],
    ]);
  });
});
