// Delay lines that are run two cycles at a time.
import fc from "fast-check";
import { expect, test } from "vitest";
import { pairableSteps } from "../../src/compile/emit/pairs.js";
import { ringsIn } from "../../src/compile/emit/stretches.js";
import { liveIn } from "../../src/compile/ir/liveness.js";
import { expectAgreement, optimisedTest } from "../support/kernels.js";

/** A whole note is 256 samples. */
const song = (run: string, wholeNotes = 3) => `
  instrument saw { output lifetime % 17 / 9 - 1; }
  dsp test { init: a = [ 0 ] * 33; b = [ 0.5 ] * 40; at = 3; y = 0; k = 0.25 + sample_rate / 1e6;
    run: i = lifetime % 33; at = (at + 1) % 40; ${run} }
  block main { tempo 41343.75; route -> test; matrix ${wholeNotes} { select saw } }`;

async function isPaired(run: string) {
  const { later } = await optimisedTest(song(run));
  const live = liveIn(later);
  const inputs = later.prologue.filter(({ operation }) => operation === "input");
  const rows = new Map(inputs.map((input) => [input, undefined as never]));
  return pairableSteps(later, live, ringsIn(later, live), rows) !== undefined;
}

test.each([
  ["output a[i]; a[i] = input + k * a[i];", true],
  ["b[at] = min(a[i], 1) - b[at] / 2; a[i] = input; output b[at], -a[i];", true],
  ["y += (a[i] - y) * k; a[i] = input; output y;", false],
  ["output b[i]; b[at] = input;", false],
  ["output a[3]; a[i] = input;", false],
])("`%s` is paired: %s", async (run, expected) => {
  expect(await isPaired(run)).toBe(expected);
  await expectAgreement(song(run));
});

test.each([0, 1])("a sample that is too large is reported at its own time, at %d in a pair", async (lane) => {
  const run = "output input, a[i] * 1e300; a[i] = input;";
  const text = song(run)
    .replace("lifetime % 17 / 9 - 1", `if (lifetime >= ${10 + lane}) 1 else 0`)
    .replace("41343.75", "60");
  expect(await isPaired(run)).toBe(true);
  // At 8 samples a millisecond, cycles 43 and 44 round to different times.
  expect(await expectAgreement(text, { sampleRate: 8000 })).toContain(`0:00.00${5 + lane}`);
});

test("networks of delay lines agree with the evaluator", async () => {
  const { value } = fc.letrec<{ value: string }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom("input", "input_right", "a[i]", "b[at]", "a[i]", "b[at]", "k", "-0.5", "tanh(lifetime / 99)"),
      fc.tuple(tie("value"), fc.constantFrom("+", "-", "*"), tie("value")).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(fc.constantFrom("min", "max"), tie("value"), tie("value")).map(([f, x, y]) => `${f}(${x}, ${y})`),
      tie("value").map((x) => `abs(${x}) / 3`),
    ),
  }));
  const write = fc
    .tuple(fc.constantFrom("a[i]", "b[at]", "a[i]", "b[at]", "b[i]"), value, fc.constantFrom("0.3", "0.3", "1e9"))
    .map(([entry, x, gain]) => `${entry} = ${gain} * ${x};`);
  const output = fc.array(value, { minLength: 1, maxLength: 2 }).map((values) => `output ${values.join(", ")};`);
  const runs = fc.tuple(write, output, write).map((parts) => parts.join(" "));
  const agrees = async (run: string, length: number) => void (await expectAgreement(song(run, length)));
  await fc.assert(fc.asyncProperty(runs, fc.constantFrom(0.01, 1.004, 3, 70.1), agrees), { numRuns: 60 });
});
