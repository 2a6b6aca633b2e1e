import { expect, test } from "vitest";
import { LIMITS } from "../../src/limits.js";
import { analyseText, checked } from "../support/analysis.js";

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const inBlock = (body) => `block main { ${body} }`;

/** Each with a size that must work. */
const DEEP = [
  ["brackets", 190, (n) => inBlock(`x = ${"(".repeat(n)}1${")".repeat(n)};`)],
  ["lists", 190, (n) => inBlock(`x = ${"[".repeat(n)}1${"]".repeat(n)};`)],
  ["braces", 190, (n) => inBlock(`${"if (true) {".repeat(n)}${"}".repeat(n)}`)],
  ["a sum", 950, (n) => inBlock(`x = 1${" + 1".repeat(n)};`)],
  ["powers", 950, (n) => inBlock(`x = 1${" ^ 1".repeat(n)};`)],
  ["signs", 950, (n) => inBlock(`x = ${"-".repeat(n)}1;`)],
  ["else if", 950, (n) => inBlock(`${"if (false) x = 1; else ".repeat(n)} x = 2;`)],
  ["choices", 950, (n) => inBlock(`x = ${"if (false) 1 else ".repeat(n)} 2;`)],
  ["loops", 950, (n) => inBlock(`${"while (false) ".repeat(n)};`)],
  ["subscripts", 190, (n) => inBlock(`x = [ ]; x${"[0]".repeat(n)} = 1;`)],
  ["lists of variables", 190, (n) => inBlock(`x0 = 1; ${times(n, (i) => `x${i + 1} = { x${i} };`)}`)],
  ["calls", 300, (n) => `${times(n, (i) => `function f${i}() = f${i + 1}();`)} function f${n}() = 1;`],
  ["calls, innermost first", 300, (n) => `function f0() = 1; ${times(n, (i) => `function f${i + 1}() = f${i}();`)}`],
  ["constants", 450, (n) => `${times(n, (i) => `const c${i} = c${i + 1};`)} const c${n} = 1;`],
];

test.each(DEEP)("%s: %d deep works, and 3,000 names the limit", async (_, size, make) => {
  await checked(make(size));
  expect((await analyseText(make(3000))).diagnostics).toMatchObject([{ code: "nesting-limit", file: "song.dim" }]);
});

test("lists and matrices may be long", async () => {
  const program = await checked(
    inBlock(`x = [ ${"C3 . ".repeat(70_000)} ]; matrix 1 { ${"select main ".repeat(5000)} }`),
  );
  const { run, matrices } = program.classes.get("main");
  expect([run[0].value.entries.length, matrices[0].tracks.length]).toEqual([140_000, 5000]);
});

test.each([
  ["tokens", () => ";".repeat(LIMITS.sourceTokens + 1)],
  ["generations", () => `${times(5000, (i) => `block b${i} : b${i + 1} { }`)} block b5000 { }`],
  [
    "copies of functions",
    () => `${times(40, (i) => `function f${i}() = f${i + 1}() + f${i + 1}();`)} function f40() = [ ];`,
  ],
])("too many %s are refused", async (_, make) => {
  expect((await analyseText(make())).diagnostics).toMatchObject([{ code: "source-limit" }]);
});

test.each([(i) => `x = missing${i};`, () => "x = ;"])("a flood of errors is cut short", async (line) => {
  const { diagnostics } = await analyseText(inBlock(times(3000, line)));
  expect(diagnostics).toHaveLength(LIMITS.diagnostics + 1);
  expect(diagnostics.at(-1).code).toBe("too-many-errors");
});
