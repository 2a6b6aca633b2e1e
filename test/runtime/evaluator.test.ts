import { describe, expect, test } from "vitest";
import { errorOf, evaluate, loneNote, scoreOf } from "../support/render.js";

const WAVES = {
  "w.wav": [
    [1, 2],
    [3, 6],
  ],
};
const KIT = 'instrument kit { addwave w "w.wav"; init: param n = 0; }';

/** What a block's init section prints. */
async function printed(code: string, rest = "") {
  const lines: string[] = [];
  await scoreOf(`block main { init: ${code} }\n${rest}\n${KIT}`, { waves: WAVES, print: (line) => lines.push(line) });
  return lines.join("\n");
}

async function played(code: string, samples: number, rest = "") {
  const options = { root: loneNote("test", samples), waves: WAVES };
  return evaluate(`instrument test { ${code} }\n${rest}\n${KIT}`, options);
}

describe("expressions", () => {
  test.each([
    ["-7 % 3, 7 % -3, 1 / (-6 % 3), 5 % 0", "2 -2 Infinity NaN"],
    ["round(2.5), round(-2.5), sign(0 / 0), min(1, 0 / 0), max(0 / 0, 1)", "3 -2 NaN NaN NaN"],
    ["A4:frequency, (C0 - 0.5):note, (C0 - 0.5):octave, E3 - C3", "880 11.5 -1 4"],
    ['C#3, C3 + 0.25, "a b", [ "a" ], true, kit(n = 2)', 'C#3 C3+0.25 a b [ "a" ] true kit(n = 2)'],
    ["kit == kit, kit(n = 1) == kit(n = 1), kit(n = 1) == kit(n = 2), kit(n = 1) != kit", "true true false true"],
    ["[ 1 2 ] * 1.5 + [ 3 ] * 0, [ 1 2 ]:left", "[ 1 2 1 2 ] [ 1 2 ]"],
    ["kit:w, kit:w:right, kit:w[-1], kit:w[2], kit:w:length", "[ 2 4 ] [ 3 6 ] 0 0 2"],
    ["[ 1 . - ][1] * 2, -[ 1 . - ][2], [ 1 . ][1] == rest, [ 1 . ][0] == rest", "rest hold true false"],
  ])("%s", async (values, line) => expect(await printed(`print ${values};`)).toBe(line));

  test("a long list is printed in part", async () => {
    expect(await printed("print [ 7 ] * 5000;")).toBe(`[ ${"7 ".repeat(64)}… (5000 entries) ]`);
  });

  test("operands are evaluated in order, and only if they are needed", async () => {
    const say = "function say(x) { print x; return x; } function pair(a, b) = a * 10 + b;";
    const code = `x = say(1) + pair(b = say(2), a = say(3)); y = say(false) and say(true); z = if (say(true)) say(4) else say(5);
      xs = [ 0 ] * 9; xs[say(6)] += say(7); print x, y, z, xs[6];`;
    expect((await printed(code, say)).split("\n")).toEqual([
      "1",
      "2",
      "3",
      "false",
      "true",
      "4",
      "6",
      "7",
      "33 false 4 7",
    ]);
  });
});

describe("lists are values", () => {
  const FUNCTIONS = "function same(xs) = xs; function grown(xs) { xs += [ 9 ]; return xs; } const fixed = [ 1 2 ];";

  test.each([
    ["a = [ 1 ] * 2; b = same(a); a[0] = 5; b[1] = 6; print a, b;", "[ 5 1 ] [ 1 6 ]"],
    ["a = [ 1 ] * 1; b = grown(a); print a, b;", "[ 1 ] [ 1 9 ]"],
    ["a = [ 1 ] * 1; b = a; a += a; a = a + [ 2 ]; a += a; print a, b;", "[ 1 1 2 1 1 2 ] [ 1 ]"],
    [
      "g = { [ 0 ] * 1 } * 2; g[0][0] = 1; h = g; h[0][0] = 2; r = g[0]; g[0][0] = 3; print g, h, r;",
      "[ [ 3 ] [ 0 ] ] [ [ 2 ] [ 0 ] ] [ 1 ]",
    ],
    ["a = [ 1 2 ] * 1; for (x in a) { a[1] = 7; a += { x }; } print a;", "[ 1 7 1 2 ]"],
    [
      "for (i = 1 to 2) { a = [ 1 2 ]; a[0] += i; b = fixed; b[0] += i; } print a, b, fixed;",
      "[ 3 2 ] [ 3 2 ] [ 1 2 ]",
    ],
    ["a = kit:w + [ ]; a[3] = 1; print a;", "[ 2 4 ? 1 ]"],
    ["if (false) a = [ 1 ]; if (false) b = [ 1 ]; a[0] = 2; print a, b;", "[ 2 ] [ ]"],
  ])("%s", async (code, line) => expect(await printed(code, FUNCTIONS)).toBe(line));

  test("reading, lending and growing one never copies it", async () => {
    // A copy on each iteration would pass the limit on a cycle's work.
    const code = `xs = [ 0 ]; ys = [ 0 ];
      for (i = 1 to 100000) { xs[xs:length] = last(xs) + 1; ys = ys + { xs[i - 1] }; } print last(xs), ys:length;`;
    expect(await printed(code, "function last(xs) = xs[xs:length - 1];")).toBe("100000 100001");
  });
});

describe("loops and calls", () => {
  test("bounds are read once, and the variable follows from the iteration", async () => {
    const code = "n = 1; seen = [ ]; for (i = 0 to n step 0.25) { seen += { i }; n = 0; i = 9; } print seen;";
    expect(await printed(code)).toBe("[ 0 0.25 0.5 0.75 1 ]");
  });

  test("`break` leaves only the nearest loop", async () => {
    expect(await printed("n = 0; for (i = 1 to 3) while (true) { n += i; break; } print n;")).toBe("6");
  });

  test("calls nest 1,000 deep, however deep each one's own text is", async () => {
    const body = `${"if (true) for (i = 1 to 1) ".repeat(20)} return ${"(0 + ".repeat(40)}1 + down(n - 1)${")".repeat(40)};`;
    const down = `function down(n) { if (n == 1) return 1; ${body} return 0; }`;
    expect(await printed("print down(1000);", down)).toBe("1000");
    expect(await errorOf(printed("print down(1001);", down))).toMatchObject({ code: "recursion-limit" });
  });

  const TALLY = "function tally(by) { init: sum = 100 * by; run: sum += by; return sum; }";

  test("a generator starts when it is first reached, with that call's arguments", async () => {
    expect(await played("if (lifetime % 2 == 1) output tally(lifetime);", 4, TALLY)).toEqual([[0, 101, 0, 104]]);
  });

  test("a generator in a loop's condition has state for each iteration", async () => {
    const code = "n = 0; while (tally(1) < 103 - n) n += 1; output n;";
    expect(await played(code, 3, TALLY)).toEqual([[2, 1, 0]]);
  });

  test("each draw, call and iteration has a stream of its own", async () => {
    const code =
      "print ?(0, 1); print ?(0, 1); print any(); print any(); for (i = 1 to 3) for (j = 1 to 3) print any();";
    expect(new Set((await printed(code, "function any() = ?(0, 1);")).split("\n")).size).toBe(13);
  });
});

describe("output", () => {
  test("one value sets both sides, and reading it gives their mean", async () => {
    const code = "output 1, 3; if (lifetime == 1) output output; if (lifetime == 2) output output_right, output_left;";
    expect(await played(code, 3)).toEqual([
      [1, 2, 3],
      [3, 2, 1],
    ]);
  });

  test("that of init counts towards the first cycle", async () => {
    expect(await played("init: output 5; run: output output + 1;", 2)).toEqual([[6, 1]]);
  });

  test("only the last of a cycle must be finite", async () => {
    expect(await played("output 1 / 0; output 2;", 1)).toEqual([[2]]);
  });
});

describe("faults", () => {
  const FUNCTIONS = "function odd(n) { if (n % 2 == 1) return n; } const rhythm = [ 1 . ];";
  const marked = ({ sourceLine = "", column, endColumn }: Awaited<ReturnType<typeof errorOf>>) =>
    sourceLine.slice(column - 1, endColumn - 1);

  test.each([
    ["xs = [ 1 ]; output xs[lifetime];", "bad-subscript", /^xs\[lifetime]$/],
    ["xs = [ 1 ]; xs[0 - lifetime] = 1;", "bad-subscript", /^0 - lifetime$/],
    ["xs = [ 1 ]; xs[lifetime] += 1;", "bad-subscript", /^lifetime$/],
    ["xs = [ 1 ]; xs[1e9 * lifetime] = 1;", "list-limit", /^1e9 \* lifetime$/],
    ["xs = [ 1 ] * (0 - lifetime);", "bad-repeat", /\*/],
    ["xs = [ 1 ] * (1 - lifetime); output xs[?];", "empty-pick", /^xs\[\?]$/],
    ["xs = [ 1 ]; if (lifetime == 1) xs = kit:w; xs[0] = 1;", "wave-assigned", /^0$/],
    ["for (i = 1 to 2 step 1 - lifetime) { }", "bad-step", /1 - lifetime/],
    ["output odd(lifetime + 1);", "missing-return", /odd/],
    ["output 0; output 1e39 * lifetime;", "not-finite", /^output 1e39/],
  ])("%s", async (code, expected, at) => {
    const error = await errorOf(played(code, 2, FUNCTIONS));
    expect(error.code).toBe(expected);
    expect(marked(error)).toMatch(at);
    expect(error.message).toContain("in instrument `test`, at 0:00.000");
  });

  test.each([
    ["x = [ 1 . ][1]; y = x < 2;", "control-misused", "x"],
    ["if (false) voice = kit; print voice;", "unassigned-class", "voice"],
    ["voice = kit; voice = other; print voice:w;", "unknown-wave", "voice:w"],
  ])("in a block: %s", async (code, expected, at) => {
    const error = await errorOf(printed(code, "instrument other { }"));
    expect([error.code, marked(error)]).toEqual([expected, at]);
  });

  test("the iterations of all of a cycle's loops count together", async () => {
    const error = await errorOf(played("init: for (i = 1 to 6e7) { } run:\nfor (j = 1 to 6e7) { }", 1));
    expect(error).toMatchObject({ code: "endless-loop", line: 2 });
  });
});
