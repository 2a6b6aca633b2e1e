// The bound on how much a DSP amplifies an error. For a linear one, the least true bound is the sum of its impulse response's sizes.
import { expect, test } from "vitest";
import { amplificationOf } from "../../src/compile/accuracy/amplification.js";
import { requestForTest } from "../support/kernels.js";
import { scoreOf } from "../support/render.js";

async function amplification(body: string) {
  const score = await scoreOf(`instrument quiet { output 0; } dsp test { ${body} }
    block main { tempo 120; route -> test; matrix 1/4 { select [ quiet ] } }`);
  return amplificationOf(requestForTest(score), score.world);
}

const line = (run: string) => `init: line = [ 0 ] * 100; run: at = lifetime % 100; ${run}`;

test.each([
  ["output 0.5;", 0],
  ["init: param by = -3; run: output input * by;", 3],
  ["output tanh(8 * input) / 4;", 2],
  ["output input_left - input_right, 0;", 2],
  ["init: first = input; run: output 5 * first;", 5],
  ["init: before = 0; run: output input - before; before = input;", 2],
  ["init: y = 0; run: y += (input - y) * 0.25; output y;", 1],
  ["init: y = 0; run: y = input - 0.9 * y; output y;", 10],
  ["init: a = 0; b = 0; run: output b; was = b; b = 0.5 * a; a = input + was;", 1],
  [line("output line[at]; line[at] = input + 0.75 * line[at];"), 4],
  [line("output line[at] - line[(at + 1) % 100]; line[at] = input;"), 2],
])("`%s` amplifies by %d, and the bound is at most twice that", async (body, least) => {
  const found = await amplification(body);
  expect(found).toBeGreaterThanOrEqual(least * (1 - 1e-12));
  expect(found).toBeLessThanOrEqual(2 * least * (1 + 1e-12));
});

test.each([
  "output floor(input);",
  "output input * input;",
  "output if (input > 0) 1 else 0;",
  "output 1 / input;",
  "init: y = 0; run: y += input; output y;",
  "init: first = round(input); run: output first;",
  "unheard = [ 1 2 ][input]; output 0;",
  "print input;",
  "y = input; for (i = 1 to lifetime) y *= 2; output y;",
  line("output line[at]; line[at] += input;"),
  line("copy = line + line; output copy[at]; line[at] = input;"),
])("`%s` has no bound", async (body) => {
  expect(await amplification(body)).toBe(Number.POSITIVE_INFINITY);
});
