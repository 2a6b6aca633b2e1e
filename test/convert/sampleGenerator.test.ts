import { describe, expect, test } from "vitest";
import { renderComposition } from "../../src/index.js";
import { expectClose, faultsOf, imported, RATE, rendered, series } from "./programs.js";

/** The values of `Output`. */
async function outputs(source: string, samples: number) {
  return [...(await rendered("p.sgp", source, { samples })).channelData[0]].map((sample) => sample * 32768);
}

describe("meaning", () => {
  test("a second by default, in which Input covers 2π", async () => {
    const { channelData } = await rendered("p.sgp", "BeGiN OUTPUT := 16384 * sIn(3 * input) eNd.");
    expectClose(
      channelData[0],
      series(RATE, (i) => 0.5 * Math.sin((6 * Math.PI * i) / RATE)),
    );
  });

  test.each([
    ["1 + 2 * 3 - 4 / 8", 6.5],
    ["-2 * 3 + 1", -5],
    ["10 - 3 - 2", 5],
    ["17 mod 5", 2],
    ["7.6 mod 2.9", 2],
    ["(-7) mod 3", -1],
    ["-7 mod 4", -3],
    ["Int(-2.75) + Frac(-2.75) * 100", -77],
    ["Sgn(-3) + Sgn(0) + Abs(-8)", 7],
    ["Pow(2, 10) + Pow(-2, 3) + Sqrt(81)", 1025],
    ["Ln(Exp(3)) + Cot(Pi / 4) + Tan(Pi / 4) + Cos(0)", 6],
    ["Golden * Golden - Golden", 1],
    ["Square(1) * 10 + Square(4) + Square(-1) * 100", -91],
    ["Triang(Pi / 2) * 100 + Triang(Pi) * 10 + Triang(-Pi / 4)", 99.5],
    ["Saw(Pi / 2) * 100 + Saw(3 * Pi / 2) + .5", 50],
  ])("%s", async (formula, value) => {
    expectClose(await outputs(`begin output := ${formula} end.`, 1), [value], 1e-3);
  });

  test.each([
    ["init startvalue := 5; incr := 2; begin output := input end.", [5, 7, 9]],
    ["init incr := 1; begin output := input; incr := incr * 2; if input > 5 then input := -8 end.", [0, 2, 6, 0]],
    ["var n; begin n := n + 1; if n = 2 then output := 9 end.", [0, 9, 9]],
    ["var i; begin output := 0; for i := 4 downto 2 do output := output * 10 + i end.", [432]],
    ["var i; begin for i := 1 to 3 do ; output := i end.", [4]],
    ["var i, n; begin n := 2; output := 0; for i := 1 to n do begin n := 5; output := output + 1 end end.", [5]],
    ["var i; begin output := 0; for i := 1 to 9 do begin i := i + 2; output := output + 1 end end.", [3]],
    [
      "begin output := 0; repeat output := output + 2; until output >= 0; while output < 7 do output := output + 3 end.",
      [8],
    ],
    ["begin if 1 < 2 then if 1 > 2 then output := 1 else output := 2 end.", [2]],
    ["begin if (1 < 2) or (1 > 2) and not (3 <> 4) then output := 1 end.", [1]],
    [
      `var i, j; init incr := 1; begin
         for i := 1 to 5 do for j := 1 to 5 do begin output := 10 * i + j; if i + j > input + 5 then exit end;
         output := -1
       end.`,
      [15, 25, 35, 45, 55, -1],
    ],
    [`var ${"a".repeat(32)}x; begin ${"A".repeat(32)}y := 3; output := ${"a".repeat(32)} end.`, [3]],
    [
      "program main; var tempo, _x, x, floor, length; begin tempo := 1; _x := 2; floor := 4.5; length := 8; output := tempo + _x + x + int(floor) + length end.",
      [15],
    ],
  ])("%s", async (source, values) => {
    expectClose(await outputs(source, values.length), values, 1e-3);
  });

  test("Rnd is uniform from 0 to 1, and drawn anew each time", async () => {
    const { channelData } = await renderComposition("begin output := 32768 * (rnd - rnd) end.", { path: "p.sgp" });
    const power = channelData[0].reduce((sum, x) => sum + x * x, 0) / channelData[0].length;
    expect(power).toBeCloseTo(1 / 6, 2);
  });
});

describe("text", () => {
  test("comments stay beside their code, and inside their marks", async () => {
    const text = await imported(
      "p.sgp",
      "{ a bell */ }\nbegin\n { first\u2028block x }\n output := 1; { last \u001b[2J }\nend.",
    );
    expect(text).toMatch(/^\/\/ a bell \*\/\ninstrument/);
    expect(text).toContain("    // first\n    // block x\n    output_ = 1; // last  [2J\n");
  });

  test("a program that can't overflow has no checks", async () => {
    const source =
      "var f, i; begin f := f + 0.01; output := 0; for i := 1 to 4 do output := output + sin(i * f * input) / 4; output := output * 9000 end.";
    expect(await imported("p.sgp", source)).not.toContain("function");
  });
});

describe("faults", () => {
  test.each([
    ["var a, b, A; begin output := 1 end.", "1:11 duplicate identifier"],
    ["var incr; begin output := 1 end.", "1:5 duplicate identifier"],
    ["var sin; begin output := 1 end.", "1:5 expected a name"],
    ["begin\n output := frq end.", "2:12 unknown identifier `frq`"],
    ["begin output := 1 < 2 end.", "1:17 type mismatch"],
    ["begin if 1 then output := 1 end.", "1:10 type mismatch"],
    ["begin output := 1 + (2 < 3) end.", "1:19 type mismatch"],
    ["begin output := 1 end", "1:22 expected `.`"],
    ["begin output := (1 end.", "1:20 expected `)`"],
    ["begin output := pow(1) end.", "1:22 expected `,`"],
    ["program p begin output := 1 end.", "1:11 expected `;`"],
    ["begin output := 1\n output := 2 end.", "1:18 expected `;` or `end`"],
    ["output := 1", "1:1 expected `begin`"],
    ["begin if 1 < 2 output := 1 end.", "1:16 expected `then`"],
    ["begin while 1 < 2 output := 1 end.", "1:19 expected `do`"],
    ["begin for output := 1 do end.", "1:23 expected `to` or `downto`"],
    ["begin output = 1 end.", "1:14 expected `:=`"],
    ["begin repeat output := 1 end.", "1:26 expected `;` or `until`"],
    ["begin output := 1 @ 2 end.", "1:19 unknown symbol: `@`"],
    ["{ 𝄞 } begin output := 1++2 end.", "1:25 expected a value"],
    ["begin { output := 1 end.", "1:7 this comment is never closed"],
    ["var a; begin a := 1 end.", "1:8 the program's body never assigns to `Output`"],
    [`begin output := ${"(".repeat(5000)}1${")".repeat(5000)} end.`, "too deeply"],
    [`begin output := 1${"+1".repeat(20000)} end.`, "too deeply"],
    ["var a; begin output := 1 / (input + 1);\n a := 1 / input end.", "2:9 division by zero"],
    ["begin output := 4 mod 0.2 end.", "1:19 division by zero"],
    ["begin output := 1; if sqrt(1 - input) > 9 then exit end.", "1:23 invalid floating point operation: Sqrt"],
    ["begin output := sgn(ln(input)) end.", "1:21 invalid floating point operation: Ln"],
    ["var a; begin output := 1; a := exp(200 * input) end.", "1:32 floating point overflow"],
    ["var a; init a := 1; begin output := 1; a := a * pi end.", "1:47 floating point overflow"],
    ["var a, b; init a := 1; begin output := 0; b := a + a; a := b end.", "1:50 floating point overflow"],
  ])("case %#: %s", async (source, fault) => {
    expect((await faultsOf("p.sgp", source))[0]).toContain(fault);
  });

  test("the imported text stops at a run-time error too, and says why", async () => {
    const lines: string[] = [];
    const text = await imported("p.sgp", "var a; begin output := 1; a := 1 / input end.");
    await expect(renderComposition(text, { onPrint: ({ message }) => lines.push(message) })).rejects.toThrow();
    expect(lines).toEqual(["division by zero"]);
  });
});
