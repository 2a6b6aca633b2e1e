// The inline maths, against JavaScript's. `print` shows all 64 bits, which a 32-bit sample can't.
import fc from "fast-check";
import { expect, test } from "vitest";
import { MATHS } from "../../src/builtins/maths.js";
import { kernelRender } from "../support/kernels.js";
import { loneNote, scoreOf } from "../support/render.js";

function literal(value: number): string {
  if (!Number.isFinite(value)) return `${Math.sign(value) || 0} / 0`;
  return Object.is(value, -0) ? "-0" : String(value);
}

async function compute(expression: string, xs: readonly number[], ys: readonly number[] = xs): Promise<number[]> {
  const [first, second] = [xs, ys].map((values) => `{ ${values.map(literal).join(", ")} }`);
  const song = `const xs = ${first}; const ys = ${second};
    instrument test { if (lifetime > 0) { x = xs[lifetime - 1]; y = ys[lifetime - 1]; print ${expression}; } }`;
  const results: number[] = [];
  await kernelRender(
    await scoreOf(song, { root: loneNote("test", xs.length + 1), print: (line) => results.push(Number(line)) }),
  );
  expect(results.length).toBe(xs.length);
  return results;
}

const between = (min: number, max: number, count = 400) =>
  fc.sample(fc.noBias(fc.integer({ min: 0, max: 2 ** 30 })), count).map((n) => min + ((max - min) * n) / 2 ** 30);
const EDGES = [0, 1, -1, 0.5, 1e-310, 1e-20, 710, -750, 3e8, -1e300, 1e308, Infinity, -Infinity, Number.NaN];

function expectNear(
  actual: number[],
  xs: readonly number[],
  exact: (x: number, index: number) => number,
  error: number,
) {
  for (const [index, x] of xs.entries()) {
    const wanted = exact(x, index);
    if (!Number.isFinite(wanted)) expect(actual[index], `at ${x}`).toBe(wanted);
    else expect(Math.abs(actual[index] - wanted), `at ${x}`).toBeLessThanOrEqual(error * Math.abs(wanted) + 1e-307);
  }
}

test.each([
  ["sin", Math.sin, 1e-13],
  ["cos", Math.cos, 1e-13],
  ["tan", Math.tan, 1e-13],
  ["atan", Math.atan, 1e-14],
  ["tanh", Math.tanh, 1e-14],
  ["exp", Math.exp, 2e-13],
  ["ln", Math.log, 1e-14],
  ["log2", Math.log2, 1e-14],
  ["log10", Math.log10, 1e-14],
] as const)("%s keeps its relative error small, and its special values", async (name, exact, error) => {
  const xs = [...EDGES, ...between(-4, 4), ...between(-700, 700), ...between(0, 1.9e8)];
  expectNear(await compute(`${name}(x)`, xs), xs, (x) => exact(x), error);
});

test.each(["sin", "cos"] as const)("%s is as good where its angle is known to be small", async (name) => {
  const xs = [...between(-1024, 1024), ...between(-600, 600).map((n) => (Math.round(n) * Math.PI) / 2)];
  const clamped = `${name}(max(min(x, 1024), -1024))`;
  for (const [index, value] of (await compute(clamped, xs)).entries())
    expect(Math.abs(value - Math[name](xs[index]))).toBeLessThan(1e-14 * Math.abs(value) + 1e-24);
  const sixths = [1, 5, 7, 11, 13].map((n) => (n * Math.PI) / 6 - (name === "cos" ? Math.PI / 2 : 0));
  expect(await compute(clamped, sixths)).toEqual(sixths.map((x) => Math[name](x)));
});

test("powers", async () => {
  const pairs = EDGES.flatMap((x) => [0, 0.5, -1, 2, 3, 0.3, Infinity, Number.NaN].map((y) => [x, y]));
  const xs = [...pairs.map(([x]) => x), ...between(0, 50)];
  const ys = [...pairs.map(([, y]) => y), ...between(-20, 20)];
  expectNear(await compute("x ^ y", xs, ys), xs, (x, index) => x ** ys[index], 3e-13);
});

test("results that songs round are exact", async () => {
  expect(await compute("sin(x)", [Math.PI / 2, -Math.PI / 2, 0])).toEqual([1, -1, 0]);
  expect(await compute("cos(x)", [0, Math.PI, 2 * Math.PI])).toEqual([1, -1, 1]);
  expect(await compute("2 ^ x", [0, 3, 40, -2])).toEqual([1, 8, 2 ** 40, 0.25]);
  expect(await compute("x ^ y", [10, 3, -2, 4], [2, 7, 3, 0.5])).toEqual([100, 2187, -8, 2]);
  expect(await compute("log2(x)", [1, 8, 2 ** -30])).toEqual([0, 3, -30]);
  expect(await compute("log10(x)", [1, 1000, 1e15, 0.001])).toEqual([0, 3, 15, -3]);
});

test.each(["y", "1", "4096", "2147483647", "0.1", "-3"])("the remainder by %s is exact", async (divisor) => {
  const multiples = between(-1e6, 1e6).map((n) => Math.round(n) * 0.1);
  const xs = [...EDGES, ...between(-1e4, 1e4), ...multiples, ...between(0, 2 ** 53).map(Math.round)];
  const ys = [...EDGES.toReversed(), ...between(-30, 30, xs.length - EDGES.length)];
  const wanted = xs.map((x, index) => {
    const by = divisor === "y" ? ys[index] : Number(divisor);
    const rest = x % by;
    return rest !== 0 && rest < 0 !== by < 0 ? rest + by : rest + 0;
  });
  expect(await compute(`x % ${divisor}`, xs, ys)).toEqual(wanted);
});

test.each(Object.entries(MATHS))("the record of %s is compiled to its plain meaning", async (name, record) => {
  const count = Object.keys(record.parameters).length;
  expect(record.compute.length).toBe(count);
  const xs = [...EDGES, -0.5, 2.5, ...between(-3, 3, 30)];
  const ys = xs.toReversed();
  const results = await compute(`${name}(${["x", "y"].slice(0, count)})`, xs, ys);
  expectNear(results, xs, (x, index) => record.compute(x, ys[index]), record.compiled === "inline" ? 1e-13 : 0);
});
