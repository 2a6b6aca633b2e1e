import { expect, test, vi } from "vitest";
import { errorOf, scoreOf } from "../support/render.js";

// Reaching the real limits takes seconds each.
vi.mock("../../src/limits.js", async (original) => {
  const { LIMITS } = await original<typeof import("../../src/limits.js")>();
  const counts = { notes: 50_000, blockInstances: 10_000, passes: 50_000, scoreSteps: 2e7, cycleWork: 5e6 };
  return { LIMITS: { ...LIMITS, ...counts, instanceMemoryBytes: 2 ** 26, scoreMemoryBytes: 2 ** 24 } };
});

const main = (code: string, rest = "") => `block main { ${code} } instrument a { } ${rest}`;
const looped = (matrix: string) => main("tempo 60; matrix 9000 { select [ bit ] }", `block bit { ${matrix} }`);
const FORKING = `block fork { init: param n = 0; next = if (n < 50) fork(n = n + 1) else rest;
  matrix 1 { select next select next } }`;

const PAD = "instrument pad { init: param xs = [ 0 ]; }";
const PAIR = "instrument pair { init: param left = a; param right = a; }";

test.each([
  ["a very long pass", main("tempo 1e-9; matrix 1 { select [ a ] }"), /last longer/],
  ["a tempo that dies away", main("tempo 1e-9 + 60 / (1 + lifetime); matrix 1 { select [ a ] }"), /last longer/],
  ["a far offset", main("tempo 60; matrix 1 { select [ a ] offset -1e300 }"), /last longer/],
  ["a long tail", main("tempo 60; route -> d; matrix 1 { select [ a ] }", "dsp d { init: tail 1e6; }"), /last longer/],
  ["blocks that multiply", main("tempo 60; matrix 1 { select [ fork ] }", FORKING), /block instances/],
  ["too many notes", looped("matrix 1/100 { select [ a ] * 100 pitch { [ C3 ] * 1e3 } }"), /50,000 notes/],
  ["passes with no samples", looped("matrix 1e-30 { select [ a ] }"), /passes/],
  ["a sea of rests", looped("init: quiet = [ . ] * 1e5; matrix 1e-5 { select [ a ] velocity quiet }"), /steps/],
  ["lists that pile up", main("xs = [ ]; for (i = 0 to 999) xs[i] = [ 0 ] * 1e6;"), /memory/],
  ["settings that pile up", looped("matrix 2 { select pad(xs = { ?(0, 1) } * 1e3) }") + PAD, /memory/],
  ["a recursion that doubles", main("x = f(99);", "function f(n) = if (n < 1) 1 else f(n - 1) + f(n - 1);"), /steps/],
  ["arguments without end", main("v = pair; while (true) v = pair(left = v);", PAIR), /deeper/],
])("%s is refused, naming the limit", async (_, text, words) => {
  const { message } = await errorOf(scoreOf(text));
  expect(message).toMatch(words);
  expect(message).toContain("limit");
});

test("values that double at each level are compared in the time it took to build them", async () => {
  const build =
    "u = pair; v = pair; for (i = 1 to 90) { u = pair(left = u, right = u); v = pair(right = v, left = v); }";
  const { notes } = await scoreOf(main(`${build} tempo 60; matrix 1 { select { u, if (u == v) v else a } }`, PAIR));
  expect(notes.patchOf(0) === notes.patchOf(1)).toBe(true);
});

test("the limits on passes and notes can be reached, though each pass has rows of its own", async () => {
  const lines: string[] = [];
  const grain = `block grain { tempo 60 + 60 * (pass % 2);
    matrix 1/100 { select [ a ] pitch { C0 + pass } velocity { ?(0, 1) } offset 1/100 } }`;
  const text = main(
    "tempo 240; matrix 1499.94 { select [ noisy ] }",
    `${grain} block noisy : grain { init: print 1; }`,
  );
  const { notes } = await scoreOf(text, { sampleRate: 1000, print: (line) => lines.push(line) });
  // Passes last 40 and 20 samples by turns, and each note is moved to the next pass.
  expect(notes.count).toBe(49_998);
  expect(notes.get(49_997)).toMatchObject({ pitch: 49_997, start: 24_999 * 60 });
  expect(notes.get(49_996)).toMatchObject({ pitch: 49_996, start: 24_998 * 60 + 40, length: 20 });
  expect(lines).toEqual(["1"]);
});

test("a block with nothing in it may loop for hours", async () => {
  expect((await scoreOf(looped("matrix 1 { select [ ] }"))).length).toBe(36000 * 44100);
});

test.each([
  main("while (true) { }"),
  main("tempo 60 + lifetime / 1e9; matrix 100 { select [ a ] }"),
  looped("matrix 1/100 { select [ a ] }"),
])("what `poll` throws stops %s", async (text) => {
  const stop = new Error("stop");
  const poll = () => {
    throw stop;
  };
  await expect(scoreOf(text, { poll })).rejects.toBe(stop);
});
