// Runs every example in the reference, and every `dim` block in the README and the docs.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkComposition, renderComposition } from "../../../src/index.js";
import { referenceTopics } from "../../../src/tools/reference/reference.js";
import { peak } from "../../prelude/measure.js";
import { toneFont } from "../../support/soundFonts.js";

const BANK = toneFont(
  [0, 128].flatMap((bank) =>
    Array.from({ length: 128 }, (_, number) => [bank, number, "", { initialAttenuation: 200 }]),
  ),
);
const STAND_INS = { dim: "", sf2: BANK, sfz: "<region> sample=*sine volume=-12" };

/** Stands in for any file that an example names. */
const readFile = (path) => STAND_INS[path.split(".").at(-1)] ?? readFileSync("examples/samples/stab.wav");
const problems = (diagnostics) => diagnostics.filter(({ severity }) => severity === "error" || severity === "warning");

/** Checks a program, and renders its `main` or else its first instrument, if it has either. */
async function run(source) {
  expect(problems((await checkComposition(source, { readFile })).diagnostics)).toEqual([]);
  const hasMain = /\bblock main\b/.test(source);
  const instrument = hasMain ? undefined : /^instrument (\w+)/m.exec(source)?.[1];
  if (!hasMain && !instrument) return undefined;
  const { channelData, diagnostics } = await renderComposition(source, { readFile, instrument, threads: 1 });
  expect(problems(diagnostics)).toEqual([]);
  return Math.max(...channelData.map(peak));
}

test.each(referenceTopics().flatMap(({ entries }) => entries))(
  "the example for the $kind $name",
  async ({ name, example }) => {
    expect(example).toContain(name);
    const level = await run(example);
    expect(level).toBeLessThan(1);
    if (!example.includes("print")) expect(level).toBeGreaterThan(0.01);
  },
);

// docs/prelude.md holds the examples above.
const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter(
  (path) => path.endsWith(".md") && path !== "docs/prelude.md",
);
const blocks = pages.flatMap((page) => {
  const text = readFileSync(page, "utf8");
  return [...text.matchAll(/^ *```dim\r?\n(.*?)^ *```/gms)].map(({ 1: source, index }) => {
    return { place: `${page}:${text.slice(0, index).split("\n").length}`, source };
  });
});

test.each(blocks)("the program at $place", async ({ source }) => {
  await run(source);
});
