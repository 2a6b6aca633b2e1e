import fc from "fast-check";
import { expect, it } from "vitest";
import { notesOf, scoreOf } from "../support/render.js";
import { runs } from "../support/scale.js";

const song = (run, bars = 2) => `instrument a { output 0; }
function bend(x, amount = 20) { if (x < 0.5) return 0; y = x - 0.5; return y * amount; }
block main { init: base = 200; n = 0; run: ${run} matrix 1/8 { select [ a ] * ${8 * bars} } }`;

const time = fc.constantFrom("position", "lifetime / 9000", "(position - 1)", "-position");
const edge = fc.constantFrom("0", "0.3", "1", "1.001", "-0.7");
const { amount } = fc.letrec((tie) => ({
  test: fc.oneof(
    fc.tuple(time, fc.constantFrom("<", "<=", ">", ">=", "==", "!="), edge).map((parts) => parts.join(" ")),
    fc.tuple(time, edge).map(([t, e]) => `${t} > ${e} and not (${t} > ${e} + 0.002) or floor(${t}) == 1`),
  ),
  amount: fc.oneof(
    { maxDepth: 3 },
    edge,
    fc.tuple(time, edge).map(([t, e]) => `clamp(${t}, ${e}, ${e} + 0.2)`),
    fc.tuple(fc.constantFrom("floor", "round", "sign", "abs", "sin", "bend"), time).map(([f, t]) => `${f}(${t})`),
    time.chain((t) => fc.constantFrom(`(${t} % 0.3)`, `2 ^ ${t}`, `exp(${t})`, `1 / (${t} + 9)`, `max(${t}, 0.4)`)),
    fc.tuple(tie("amount"), fc.constantFrom("+", "-", "*"), tie("amount")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(tie("test"), tie("amount"), tie("amount")).map(([c, a, b]) => `(if (${c}) ${a} else ${b})`),
  ),
}));

it("gives the same times as running every cycle", async () => {
  const section = fc.oneof(
    amount.map((x) => `tempo base + clamp(${x}, -3, 3) * 30;`),
    amount.map((x) => `tempo 90 + position; tempo base * 2 ^ clamp(${x}, -1, 3);`),
    amount.map((x) => `x = ${x}; if (x > 0.1) tempo base + min(x, 9); else if (lifetime < 1) tempo 150;`),
  );
  const times = async (run) =>
    notesOf(await scoreOf(song(run), { sampleRate: 8000 })).map(({ start, tempo }) => [start, tempo]);
  await fc.assert(
    // A counter makes every cycle matter.
    fc.asyncProperty(section, async (run) => {
      expect(await times(run)).toEqual(await times(`n += 1; ${run}`));
    }),
    { numRuns: runs(150) },
  );
});

it("skips the steady hours before a ritardando, which are too many cycles to run", async () => {
  const { notes } = await scoreOf(song("tempo 120 - 60 * clamp(position - 19999, 0, 1);", 20_000));
  expect(notes.startOf(8 * 19_999)).toBe(19_999 * 88_200);
  // A tempo that falls from 120 to 60 in step with the position takes 4 ln(2 / (2 - x)) seconds to reach x.
  expect(notes.startOf(8 * 19_999 + 4) - 19_999 * 88_200).toBeCloseTo(44_100 * 4 * Math.log(4 / 3), -0.5);
});

it.each([
  ["tempo base - lifetime / 100;", "0:00.454"],
  ["tempo base - lifetime / 100; tempo base;", "0:00.454"],
  ["tempo base + sqrt(30000 - lifetime);", "0:00.680"],
])("finds the first bad tempo of %s", async (run, time) => {
  await expect(scoreOf(song(run))).rejects.toThrow(time);
});

it("follows a formula of the outer tempo, across passes", async () => {
  const times = async (extra) => {
    const inner = `block inner { init: n = 0; run: ${extra} tempo tempo * (1 + position); matrix 1/8 { select [ a a ] } }`;
    const text = `instrument a { } ${inner} block main { tempo 100; matrix 1 { select [ inner ] } }`;
    return notesOf(await scoreOf(text)).map(({ start, tempo }) => [start, tempo]);
  };
  // The position is e^t - 1, which reaches 1.72.
  expect(await times("")).toHaveLength(14);
  expect(await times("")).toEqual(await times("n += 1; if (n < 0) tempo 1;"));
});
