// What the optimiser makes of small programs. That the results are right is the business of agreement.test.ts.
import fc from "fast-check";
import { expect, test } from "vitest";
import { widthsFor } from "../../src/compile/emit/widths.js";
import { forEachInstruction } from "../../src/compile/ir/ir.js";
import { liveIn } from "../../src/compile/ir/liveness.js";
import { QUICK_SINES } from "../../src/compile/optimise/trigonometry.js";
import { expectAgreement, expectClose, kernelRender, optimisedTest, playNote } from "../support/kernels.js";
import { loneNote, scoreOf } from "../support/render.js";
import { runs } from "../support/scale.js";

async function optimised(body: string, rest = "") {
  const result = await optimisedTest(`instrument test { ${body} }\n${rest}`, { root: loneNote("test", 10) });
  const live = liveIn(result.later);
  const perSample: string[] = [];
  forEachInstruction(
    result.later.body,
    (instruction) => live.has(instruction) && perSample.push(instruction.operation),
  );
  return { ...result, perSample };
}

test("what doesn't change is hoisted, and what is repeated is shared", async () => {
  const { perSample } = await optimised(
    "k = tan(selected_pitch:frequency / 9000); output lifetime * k + lifetime * k;",
  );
  expect(perSample).toEqual(["multiply", "add"]);
});

test("a function or a generator costs what the same code costs in place", async () => {
  const inPlace = await optimised("init: y = 0; run: y += (lifetime - y) * 0.5; output y;");
  const lag = "function lag(x, k = 0.5) { init: y = 0; run: y += (x - y) * k; return y; }";
  expect((await optimised("output lag(lifetime);", lag)).perSample).toEqual(inPlace.perSample);
});

test("loops with constant bounds are unrolled, and small branches become selects", async () => {
  const { perSample, lanes } = await optimised(
    "init: steps = [ 1 2 3 ]; run: y = 0; for (step in steps) y += ramp(step); i = 0; while (i < 2) i += 1; output y * i;",
    "function ramp(step) { init: x = 0; run: x += step; if (x > 9) x -= 9; return x; }",
  );
  expect(lanes).toBe("voices");
  expect(perSample.filter((operation) => ["loop", "if", "select"].includes(operation))).toEqual(
    Array(3).fill("select"),
  );
});

test("a list that only carries two values out of a function is never made", async () => {
  const split = "function split(x) = { x + 1, x * 3 };";
  const { perSample } = await optimised("sides = split(lifetime); output sides[0], sides[1];", split);
  expect(perSample).toEqual(["add", "multiply"]);
});

test("nor is one that is returned after a loop", async () => {
  const sums = "function sums(n) { x = 0; for (i = 1 to n) x += i; return { x, n }; }";
  const { perSample } = await optimised("sides = sums(lifetime % 5); output sides[0], sides[1];", sums);
  expect(perSample).toContain("loop");
  expect(perSample).not.toContain("callRuntime");
});

test.each([
  [[[1, 2, 3]], 1, [2, 4, 6]],
  [
    [
      [1, 2, 3],
      [4, 5, 6],
    ],
    2,
    [5, 7, 9],
  ],
])("both sides of the wave %j take %d loads", async (channels, loads, expected) => {
  const text = `instrument test { init: addwave default "w.wav";
    run: output selected_wave:left[lifetime] + selected_wave:right[lifetime]; }`;
  const options = { root: loneNote("test", 3), waves: { "w.wav": channels } };
  const { later } = await optimisedTest(text, options);
  expect([...liveIn(later)].filter(({ operation }) => operation === "settledLoad").length).toBe(loads);
  expect([...(await kernelRender(await scoreOf(text, options)))[0]]).toEqual(expected);
});

test("a variable that each cycle assigns before it reads is no state", async () => {
  expect((await optimised("x = lifetime; x *= 2; output x;")).lanes).toBe("time");
});

const delay = (wrap: string, more = "") =>
  `init: line = [ 0 ] * 50; at = 0; ${more} run: output line[at]; line[at] = lifetime; ${wrap}`;

test.each([
  "at += 1; if (at >= 50) at = 0;",
  "at = (at + 1) % 50;",

  "at = if (at < 49) at + 1 else 0;",
])("a delay line that wraps by `%s` needs no checks and no state", async (wrap) => {
  const { perSample, later } = await optimised(delay(wrap));
  expect([perSample.includes("check"), later.updates]).toEqual([false, []]);
  const expected = Array.from({ length: 20_000 }, (_, cycle) => Math.max(cycle - 50, 0));
  expect([...(await playNote(delay(wrap), expected.length))]).toEqual(expected);
});

test.each([
  ["goes one too far", delay("at += 1; if (at > 50) at = 0;")],
  ["starts below 0", delay("at = (at + 1) % 50;", "at = -1;")],
  ["is shortened", delay("at = (at + 1) % 50; if (lifetime == 20) line = [ 0 ] * 30;")],
])("a delay line that %s keeps its checks", async (_, body) => {
  expect(await expectAgreement(`instrument test { ${body} }`, { root: loneNote("test", 200) })).toMatch(/no entry/);
});

test("counters that nearly go round a ring mean what they say", async () => {
  const step = fc
    .tuple(fc.constantFrom("<", "<=", ">", ">=", "==", "!="), fc.constantFrom(39, 40, 40.5, -1), fc.nat(3), fc.nat(1))
    .map(
      ([is, bound, form, first]) =>
        [
          `at += 1; if (at ${is} ${bound}) at = ${first};`,
          `at = if (at ${is} ${bound}) at + 1 else ${first};`,
          `at = if (${bound} ${is} at) ${first} else 1 + at;`,
          `at = (at + 1) % ${bound};`,
        ][form],
    );
  const songs = fc.tuple(fc.constantFrom(0, 7, 38, 39, 40, 44, 0.5, -1), step).map(
    ([start, wrap]) => `instrument test { init: line = [ 0 ] * 41; other = [ 0 ] * 33; at = ${start};
      run: before = at; ${wrap} output line[at] + before + other[lifetime % 33]; line[at] = lifetime; other[lifetime % 33] = at; }`,
  );
  const agrees = async (song: string) => void (await expectAgreement(song, { root: loneNote("test", 150) }));
  await fc.assert(fc.asyncProperty(songs, agrees), { numRuns: runs(150) });
});

test("a delay line that has been copied doesn't write into its copy", async () => {
  const body = `${delay("at = (at + 1) % 50; output copy[7];", "copy = line;")}`;
  expect(await playNote(body, 100)).toEqual(new Float32Array(100));
});

test.each(QUICK_SINES)("a short sine is within its stated $error", ({ series, error }) => {
  const errors = Array.from({ length: 501 }, (_, step) => {
    const x = step / 1000;
    return Math.abs(series.reduce((sum, factor, n) => sum + factor * x ** (2 * n + 1), 0) - Math.sin(Math.PI * x));
  });
  expect(Math.max(...errors)).toBeLessThan(error);
});

test.each([
  ["output y / 24;", false],
  ["output y / 24 * lifetime;", false],
  ["output y / 24 - lifetime;", true],
  ["y /= 24; output y;", true],
  ["output y / 24, floor(y / 24);", true],
])("`%s` with no bound on y still divides: %s", async (last, divides) => {
  const { perSample } = await optimised(`init: y = 1; run: y = y * y - 1.5; ${last}`);
  expect(perSample.includes("divide")).toBe(divides);
});

test("a steady sine rotates, unless its last bits could be heard", async () => {
  expect((await optimised("output sin(lifetime * 0.1 + 3 * cos(lifetime / 7));")).rotors.length).toBe(1);
  expect((await optimised("output if (sin(lifetime * pi / 4) > 0) 1 else -1;")).rotors.length).toBe(0);
});

test.each([0.0001, 0.7, Math.PI, 1234.5678, 9e4, 1e9])("a rotation by %d a sample stays true", async (step) => {
  const expected = Array.from({ length: 40_000 }, (_, cycle) => Math.cos(cycle * step));
  for (const state of ["", "level = 2 - level;"]) {
    const body = `init: level = 1; run: ${state} output cos(lifetime * ${step}) * level;`;
    expectClose(await playNote(body, expected.length), expected, 2e-7);
  }
});

test.each([
  ["sin(lifetime * 0.3) * (1 - lifetime / 50000)", 1, (t: number) => Math.sin(t * 0.3) * (1 - t / 50_000)],
  ["lifetime / 40000 * (0.5 * cos(lifetime / 9))", 1, (t: number) => (t / 40_000) * 0.5 * Math.cos(t / 9)],
  ["sin(lifetime * 3) * (lifetime / 8e4) + lifetime / 8e4", 1, (t: number) => ((Math.sin(t * 3) + 1) * t) / 8e4],
  ["sin(lifetime * 0.01 * (lifetime / 99))", 0, (t: number) => Math.sin(t * 0.01 * (t / 99))],
])("a line is stepped only where it scales a rotation: %s", async (sample, ramps, exact) => {
  expect((await optimised(`output ${sample};`)).ramps.length).toBe(ramps);
  const expected = Array.from({ length: 40_001 }, (_, cycle) => exact(cycle));
  expectClose(await playNote(`output ${sample};`, expected.length), expected, 2e-7);
});

test.each([
  ["exp(-lifetime / 9000)", true, (t: number) => Math.exp(-t / 9000)],
  ["0.001 ^ (lifetime / length)", true, (t: number) => 0.001 ** (t / 40_001)],
  ["2 ^ (lifetime / length - 1)", true, (t: number) => 2 ** (t / 40_001 - 1)],
  ["exp(-3 * lifetime)", true, (t: number) => Math.exp(-3 * t)],
  ["exp(-((lifetime / 9000) ^ 2))", false, (t: number) => Math.exp(-((t / 9000) ** 2))],
  ["floor(4 * 0.5 ^ (lifetime / 8192)) / 4", false, (t: number) => Math.floor(4 * 0.5 ** (t / 8192)) / 4],
])("a decay is stepped by multiplying, unless a step hears it: %s", async (sample, isStepped, exact) => {
  const expected = Array.from({ length: 40_001 }, (_, cycle) => exact(cycle));
  for (const state of ["", "level = 2 - level;"]) {
    const body = `init: level = 1; run: ${state} output ${sample} * level;`;
    const { ramps, anchors } = await optimisedTest(`instrument test { ${body} }`, { root: loneNote("test", 40_001) });
    expect(ramps.length + anchors.length).toBe(Number(isStepped));
    expectClose(await playNote(body, expected.length), expected, 2e-7);
  }
});

test.each([
  ["output y * exp(-lifetime / 99) / 3;", 1],
  ["output y * exp(-lifetime / 99) - y;", 0],
])("with no bound on y, `%s` steps %d decays", async (last, count) => {
  expect((await optimised(`init: y = 1; run: y = y * y - 1.5; ${last}`)).anchors.length).toBe(count);
});

test("a swell from below the smallest number is not lost", async () => {
  const expected = Array.from({ length: 1025 }, (_, cycle) => Math.exp(cycle - 1025));
  for (const state of ["", "level = 2 - level;"]) {
    const body = `init: level = 1; run: ${state} output 0.5 ^ (1.4426950408889634 * length * (1 - lifetime / length)) * level;`;
    expectClose(await playNote(body, expected.length), expected, 2e-7);
  }
});

test.each(["7", "49", "2.5", "-3", "1e15"])("the remainder of a count by a steady %s is exact", async (size) => {
  const counts = ["(lifetime * 7 - 700)", "floor(lifetime * 1.3 - 99)", "floor(1.2 ^ 2 * lifetime * lifetime * 1e12)"];
  const body = `output ${counts.map((count) => `${count} % (${size} * selected_velocity) / ${size}`).join(" + ")};`;
  expect(await expectAgreement(`instrument test { ${body} }`, { root: loneNote("test", 300) })).toBeUndefined();
});

test("decaying state reaches 0 instead of the denormal numbers", async () => {
  const inVariable = await playNote("init: y = 1; run: y *= 0.9; output sign(y);", 9000);
  const inList = await playNote("init: ys = [ 1 ]; run: ys[0] *= 0.9; output sign(ys[0]);", 9000);
  expect([inVariable[6000], inVariable[8999], inList[6000], inList[8999]]).toEqual([1, 0, 1, 0]);
});

test("calls that double at each level are not inlined without end", async () => {
  const levels = Array.from({ length: 14 }, (_, n) => `function f${n + 1}(x) = f${n}(x) + f${n}(x);`);
  const counter = "function f0(x) { init: n = 0; run: n += x; return n; }";
  expect([...(await playNote("output f14(1);", 3, [counter, ...levels].join("\n")))]).toEqual(
    [1, 2, 3].map((n) => n * 2 ** 14),
  );
});

test("an init section of 20,000 statements compiles", async () => {
  const assignments = Array.from({ length: 20_000 }, (_, index) => `xs[${index}] = ${index} * selected_velocity;`);
  const samples = await playNote(`init: xs = [ ]; ${assignments.join("\n")} run: output xs[lifetime * 19999];`, 2);
  expect([...samples]).toEqual([0, 19_999]);
});

test.each([
  ["one long chain", "y = sin(y + lifetime);", [1, 2, 4]],
  [
    "many side by side",
    "y = (saw(99) + saw(98)) + (saw(97) + saw(96)) + (lowpass(saw(95), 900) + lowpass(saw(94), 900));",
    [1],
  ],
])("voices interleave fewer vectors where a cycle has more to do at once: %s", async (_, run, widths) => {
  expect(widthsFor((await optimised(`init: y = 0; run: ${run} output y;`)).voices)).toEqual(widths);
});
