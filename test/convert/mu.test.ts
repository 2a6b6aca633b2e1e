import { describe, expect, test } from "vitest";
import { encodeAudio, importComposition } from "../../src/index.js";
import { expectClose, faultsOf, imported, RATE, rendered, series } from "./programs.js";

const head = (length: number) => `#output o to "o.wav" length ${length} datatype int16\n`;
const wave = (samples: number[]) =>
  encodeAudio({ sampleRate: RATE, channelData: [Float32Array.from(samples)] }, { format: "wav", bitDepth: "float" });
const from = (files: Record<string, string | Uint8Array>) => ({ readFile: (path: string) => files[path] });

async function values(source: string, length: number, options = {}) {
  return (await rendered("p.mu", head(length) + source, options)).channelData[0];
}

describe("meaning", () => {
  test.each([
    ["o(s) = -2^2 + 2^3^2 - 2^-1", [515.5]],
    ["o(s) = (s - 2.5) % 2", [1.5, 0.5, 1.5, 0.5]],
    ["o(s) = ||s - 2| - 1| * |-2|", [2, 0, 2, 0]],
    ["o(s) = log(1000) + ln(1) + arcsin(1) - arccos(0) + arctan(tan(0.5)) + cos(0) + sin(0)", [4.5]],
    ["o(s) = 1 for s = 0 | 2 for 3 > = s > 1 | |-3| for -1 < s < = 4 | 4 otherwise", [1, 3, 2, 2, 3, 4]],
    ["o(s) = 7 for s > 1 | 0 otherwise | 5 for s < 1", [5, 0, 7]],
    ["o(s) = f(s)  f(n) = 1 for n <= 0 | n * f(n - 1) otherwise", [1, 1, 2, 6, 24]],
    ["o(n) = 1 for n = 0 | odd(n - 1) otherwise  odd(n) = 0 for n = 0 | o(n - 1) otherwise", [1, 0, 1, 0]],
    ["o(s) = SUM(i = 0.5 to s + 0.5)(SUM(j = 1 to i)(j * s))", [0, 1, 8, 30]],
    ["o(s) = mix(s, A)  mix(x, y) = x + y + a  A = 2 * B  B = SUM(k = 1 to 3)(k)  a = 100", [112, 113]],
    [
      "Pi = 3  tempo = 2  block(output) = output * Pi  main(if) = block(if) + tempo  o(lifetime) = main(lifetime)",
      [2, 5],
    ],
  ])("%s", async (source, expected) => {
    expectClose(await values(source, expected.length), expected);
  });

  test("input files are functions that give 0 outside the file", async () => {
    const files = from({ "a.wav": await wave([0.5, 0.25]), "b.wav": await wave([0.125]) });
    const source = '#input a from "a.wav" #input b from "b.wav"  o(s) = a(s - 0.5) + b(s - 4)';
    expectClose(await values(source, 6, files), [0, 0.5, 0.25, 0, 0.125, 0]);
  });

  test("a compressor that sums over a window", async () => {
    const input = series(200, (i) => (i < 100 ? 0.1 : 0.9) * Math.sin(i));
    const source = `#input x from "x.wav"
      Limit = 0.3
      level(s) = (SUM(k = s - 5 to s + 5)(x(k)^2) / 11)^0.5
      cut(l) = Limit / l for l > Limit | 1 otherwise
      o(s) = x(s) * cut(level(s))`;
    const level = (s: number) => Math.hypot(...series(11, (k) => input[s + k - 5] ?? 0)) / Math.sqrt(11);
    const expected = input.map((x, s) => x * Math.min(1, 0.3 / level(s)));
    expectClose(await values(source, 200, from({ "x.wav": await wave(input) })), expected);
  });

  test("an included file counts once, and its sounds are found from its own folder", async () => {
    const library =
      '#include "more.mu" #include "../p.mu" #input hit from "hit.wav" // shared\n half(x) = hit(x) / Two';
    const files = {
      "lib/a.mu": library,
      "lib/more.mu": '#include "a.mu" Two = 2',
      "lib/hit.wav": await wave([1]),
      "p.mu": "",
    };
    expectClose(await values('#include "lib/a.mu" o(s) = half(s)', 2, from(files)), [0.5, 0]);
  });

  test("a second output is a block of its own", async () => {
    const source = `${head(1)}#output r to "r.wav" length 2 datatype float32  o(s) = 1  r(s) = s / 4`;
    const { channelData, diagnostics } = await rendered("p.mu", source, { block: "r_output" });
    expectClose(channelData[0], [0, 0.25]);
    expect(diagnostics[0].hint).toContain("--block r_output");
  });
});

test("comments are carried over, and sound files are named from where the song will be", async () => {
  expect(await imported("p.mu", `${head(1)}// Hz\nRate = 6 // fast\no(s) = Rate`)).toContain(
    "// Hz\nconst rate = 6; // fast\n",
  );
  const { text } = await importComposition(`#input o from "in.wav"\n${head(1)}`, {
    path: "old/p.mu",
    folder: "../old",
  });
  expect(text).toContain('"../old/in.wav"');
});

test.each([
  ["o(s) = speed\nspeeds = 2", "2:8 unknown identifier `speed`"],
  ["o(s) = 1\no(t) = 2", "3:1 duplicate identifier"],
  ["o(s) = 1 for s < 2", "2:1 `o` must have exactly one `otherwise`"],
  ["o(s) = sin(s, 2)", "2:8 `sin` takes 1 argument, not 2"],
  ["o(s) = s(1)", "2:8 `s` is a number"],
  ["o(s) = o", "2:8 `o` is a function"],
  ["o(s) = 1\nA = o(1)", "3:5 a constant can't call `o`"],
  ["o(s) = C\nC = A\nA = B\nB = A", "4:1 the constant `A` depends on itself"],
  ["o(s) = INT(s) s", "2:8 the integral `INT` can't be imported"],
  ["o = 1", "1:9 `o` is a number"],
  ["o(s) = (1", "2:10 expected `)`"],
  ["o(s) = 1 $", "2:10 unknown symbol"],
  ['#input i from "gone.wav"\no(s) = i(s)', "2:15"],
  ['#include "bad.mu"\no(s) = 1', "bad.mu:1:5 unknown identifier `b`"],
  ["\no(s) = 1 / s", "3:1 this sample is infinite"],
  ["o(s) = 1 +\n o(s + 1)", "3:2 calls of `o` are nested more than 1,000 deep"],
])("fault in %j", async (source, fault) => {
  expect((await faultsOf("p.mu", head(2) + source, from({ "bad.mu": "a = b" })))[0]).toContain(fault);
});

test("a program needs an output of a known type and some length", async () => {
  expect(await faultsOf("p.mu", "o(s) = 1")).toEqual(["1:1 this program has no `#output` pragma"]);
  expect(await faultsOf("p.mu", '#output o to "" length 0 datatype int9 o(s) = 1')).toEqual([
    expect.stringContaining("1:24 the length"),
    "1:35 `int9` is not a data type",
  ]);
});
