// A sample may be off by a millionth of full scale, and no more, whatever is done with the fast maths.
import { describe, expect, test } from "vitest";
import { MixGraph } from "../../src/render/graph/mixGraph.js";
import { KernelSet } from "../../src/render/prepare/prepare.js";
import {
  expectAgreement,
  expectClose,
  expectSameBytes,
  kernelRender,
  optimisedTest,
  playNote,
} from "../support/kernels.js";
import { ANGLES, INEXACT, QUOTIENTS, STEPS } from "../support/programs/steps.js";
import { loneNote, scoreOf } from "../support/render.js";

const series = (count: number, sample: (n: number) => number) => Array.from({ length: count }, (_, n) => sample(n));

/** One note of 4,410 samples. */
const routed = (note: string, dsp: string, rows = "") => `instrument test { ${note} } dsp hears { ${dsp} }
  block inner { matrix 1 { select [ test ] ${rows} } }
  block main { tempo 2400; route -> hears; matrix 1 { select [ inner ] } }`;

describe("a step sees what the evaluator computes", () => {
  const agrees = (body: string, rest = "") =>
    expectAgreement(`instrument test { ${body} } ${rest}`, { root: loneNote("test", 120) });

  test.each(INEXACT.map((inexact) => inexact("lifetime")))("of %s", async (value) => {
    expect(
      await agrees(`output ${STEPS.map((step, index) => `${step(value)} / ${index + 2}`).join(" + ")};`),
    ).toBeUndefined();
  });

  test.each(QUOTIENTS.map((quotient) => ANGLES.map(quotient).join(" + ")))(
    "and so does a small divisor or an edge: %#",
    async (sum) => {
      expect(await agrees(`output ${sum};`)).toBeUndefined();
    },
  );

  const note = "12 * log2(2 ^ (lifetime / 12))";
  test.each([
    ["a variable", `init: held = 0; run: output floor(held); if (lifetime % 2 == 0) held = ${note};`],
    ["a list", `init: held = [ 0 0 ]; run: output floor(held[lifetime % 2]); held[lifetime % 2] = ${note};`],
    [
      "a table made in init",
      "init: xs = [ ]; for (i = 0 to 119) xs[i] = 12 * log2(2 ^ (i / 12)); run: output floor(xs[lifetime]);",
    ],
    ["a branch", `output floor(if (lifetime % 5 > 0) ${note} else sin(lifetime));`],
    ["a recursive function", `output down(${note}, 2);`],
  ])("through %s", async (_, body) => {
    expect(await agrees(body, "function down(x, n) = if (n == 0) floor(x) else down(x, n - 1);")).toBeUndefined();
  });
});

test.each([
  ["100 ^ (0.5 + zero)", 10],
  ["1e24 ^ (0.5 + zero)", 1e12],
  ["log10(1000 + zero)", 3],
  ["tan(atan(1) + zero) + 1", 2],
])("%s is whole even when it is added up before a step sees it", async (value, whole) => {
  const body = `init: sum = 0; run: zero = lifetime * 0; sum += ${value} - ${whole}; output sign(sum);`;
  expect([...(await playNote(body, 20))]).toEqual(series(20, () => 0));
});

test("exp is finite for as long as its value is", async () => {
  const samples = await playNote("output exp(709.7 - lifetime / 4) / 1e308;", 8);
  expectClose(
    samples,
    series(8, (n) => Math.exp(709.7 - n / 4) / 1e308),
  );
});

test("the last bits are not magnified", async () => {
  const samples = await playNote("output (exp(lifetime * 1e-15 + 1) - exp(1)) * 1e12;", 300);
  expectClose(
    samples,
    series(300, (n) => (Math.exp(n * 1e-15 + 1) - Math.E) * 1e12),
  );
});

test.each(["", "e *= 0.999999;"])("slow, deep FM doesn't drift, with the state `%s`", async (decay) => {
  const body = `init: e = 1; run: ${decay} t = lifetime / 44100; output e * sin(6000 * t + 1e5 * cos(0.3 * t));`;
  const exact = (n: number) =>
    (decay ? 0.999999 ** (n + 1) : 1) * Math.sin(6000 * (n / 44100) + 1e5 * Math.cos(0.3 * (n / 44100)));
  expectClose(await playNote(body, 20_000), series(20_000, exact));
});

describe("what hears a note counts", () => {
  const cosine = "output cos(2 * pi * 441 * lifetime / sample_rate);";
  test.each([
    ["output asin(input);", ""],
    ["output floor(input * 8);", ""],
    ["output tanh(1e7 * input);", ""],
    ["output tanh(input);", "gain [ 1e7 ]"],
    ["init: before = 0; run: output sign(before); before = input;", ""],
  ])("%s %s", async (dsp, rows) => {
    expect(await expectAgreement(routed(cosine, dsp, rows))).toBeUndefined();
  });
});

test("a range has the bits of the whole, though it plays only one value of a parameter", async () => {
  const score = await scoreOf(`
    instrument chaos { init: param power = 3; y = 0.3; run: y = 1 - 1.9 * abs(y) ^ power; output y; }
    block main { tempo 2400; matrix 1/4 { select [ chaos chaos ] power [ 2.5 3 ] } }`);
  const from = Math.ceil(score.length / 2);
  expectSameBytes(await kernelRender(score, { from }), [(await kernelRender(score))[0].slice(from)]);
});

describe("a sine rotates only where its error is bounded", () => {
  const rotors = async (note: string, dsp = "output input;") => (await optimisedTest(routed(note, dsp))).rotors.length;
  const sine = "sin(lifetime * selected_pitch:frequency / 7000)";

  test.each([
    [`output ${sine} * selected_velocity * (1 - lifetime / length);`, 1],
    [`output ${sine} / (2 + lifetime % 3);`, 1],
    [`output exp(${sine});`, 1],
    [`output ${sine} / (lifetime - 7.5);`, 0],
    [`output sqrt(1 + ${sine});`, 0],
    [`output tanh(1e9 * ${sine});`, 0],
    [`output 1e-9 * tanh(1e9 * ${sine});`, 0],
    ["output sin((lifetime + 1e15) * 0.1 - 1e14);", 0],
  ])("%s", async (note, count) => {
    expect(await rotors(note)).toBe(count);
  });

  test.each([
    ["output tanh(4 * input);", 1],
    ["init: y = 0; run: y += (input - y) * 0.01; output y;", 1],
    ["output round(input * 128) / 128;", 0],
  ])("heard by `%s`", async (dsp, count) => {
    expect(await rotors(`output ${sine};`, dsp)).toBe(count);
  });
});

describe("every way through the mix counts", () => {
  const song = (statements: string, rows: string) => `
    instrument test { output cos(2 * pi * 441 * lifetime / sample_rate); }
    instrument steady { output 1; }
    dsp steps { output floor(input * 8); }
    dsp scale { init: param by = 1; run: output tanh(input * by); }
    dsp steered { init: param by = 0; run: output input * floor(by * 8); }
    block inner { matrix 1 { select [ test ] } }
    block main { tempo 2400; ${statements} matrix 1 { ${rows} } }`;

  test.each([
    ["bus wet -> scale;", "select [ test ] -> wet 0.5", 1],
    ["bus wet -> steps;", "select [ test ] -> wet 1", 0],
    ["bus wet -> steps;", "select [ inner ] -> wet 1", 0],
    ["bus wet -> scale;", "select [ test ] -> wet 1e7", 0],
    ["bus wet -> scale;", "select [ test ] -> wet 0~1e7", 0],
    ["route -> scale;", "select [ test ] gain 0~2", 1],
    ["route -> scale;", "select [ test ] gain decibels(0~140)", 0],
    ["route -> scale(by = 1~~4);", "select [ test ]", 1],
    ["route -> scale(by = 1~~1e7);", "select [ test ]", 0],
    ["sidechain key; route -> steered(by = sidechain:key);", "select [ test ] gain 0 -> key 1 select [ steady ]", 0],
  ])("%s %s", async (statements, rows, rotors) => {
    expect((await optimisedTest(song(statements, rows))).rotors.length).toBe(rotors);
    expect(await expectAgreement(song(statements, rows))).toBeUndefined();
  });

  test("and a part that no step hears is computed as it is in the whole", async () => {
    const score = await scoreOf(song("bus wet -> steps;", "select [ test - ] select [ - test ] -> wet 1"));
    const to = score.length / 2;
    const { requests } = new KernelSet(new MixGraph(score, { from: 0, to, hearsNote: (index) => index === 0 }), {});
    expect(requests[0].amplification).toBe(Number.POSITIVE_INFINITY);
  });
});
