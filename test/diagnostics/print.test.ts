import { expect, test } from "vitest";
import { diagnose, diagnoseFile } from "../../src/diagnostics/diagnostic.js";
import { nearestName } from "../../src/diagnostics/nearest.js";
import { formatDiagnostic } from "../../src/diagnostics/print.js";

const FAULT = { severity: "error", code: "test", message: "wrong" } as const;

function spanOf(text, word, path = "song.dim") {
  const start = text.indexOf(word);
  return { source: { path, text }, start, end: start + word.length };
}

const linesFor = (text, word) => formatDiagnostic(diagnose(FAULT, spanOf(text, word)), { colour: false }).split("\n");

test("the place, the line, the labels and the hint", () => {
  const text = `first = 1;${"\n".repeat(9)}x = first + bad;\n`;
  const labels = [
    { span: spanOf(text, "first"), message: "from here" },
    { span: spanOf("const k = 1;", "k", "kit.dim"), message: "and here" },
  ];
  expect(
    formatDiagnostic(diagnose({ ...FAULT, hint: "mend it" }, spanOf(text, "bad"), labels), { colour: false }).split(
      "\n",
    ),
  ).toEqual([
    "song.dim:10:13: error: wrong",
    " 10 | x = first + bad;",
    "    |             ^^^",
    "  1 | first = 1;",
    "    | ----- from here",
    "    > kit.dim:1:7",
    "  1 | const k = 1;",
    "    |       - and here",
    "    = hint: mend it",
  ]);
});

test("the mark stands under its place after tabs, wide characters and combining marks", () => {
  expect(linesFor("\t音 a\u030a 🎵 bad", "bad").slice(1)).toEqual([
    " 1 |     音 a\u030a 🎵 bad",
    `   | ${" ".repeat(4 + 3 + 2 + 3)}^^^`,
  ]);
});

test("a range of several lines is marked to the end of its first", () => {
  expect(linesFor("x = { 1,\r\n2 }", "{ 1,\r\n2 }").slice(1)).toEqual([" 1 | x = { 1,", "   |     ^^^^"]);
});

test("of a very long line, the part around the place is shown", () => {
  const [heading, line, mark] = linesFor(`${"a ".repeat(50_000)}bad${" z".repeat(50_000)}`, "bad");
  expect(heading).toBe("song.dim:1:100001: error: wrong");
  expect(line).toMatch(/^ 1 \| …(a )+bad( z)+ ?…$/);
  expect(line.length).toBeLessThan(130);
  expect(mark.indexOf("^^^")).toBe(line.indexOf("bad"));
});

test("nothing in a song or its name can steer the terminal", () => {
  const steering = "\x1b[2J\x07\x9b\u202e";
  const diagnostic = diagnose(
    { ...FAULT, message: steering, hint: steering },
    spanOf(`${steering} bad`, "bad", steering),
  );
  expect(formatDiagnostic(diagnostic, { colour: false }).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
});

test("colour changes nothing but the colour", () => {
  const diagnostic = diagnose({ ...FAULT, hint: "mend it" }, spanOf("x = bad;", "bad"));
  const [start, ...rest] = formatDiagnostic(diagnostic, { colour: true }).split("\x1b");
  expect(rest).not.toEqual([]);
  expect(start + rest.map((part) => part.replace(/^\[[\d;]+m/, "")).join("")).toBe(
    formatDiagnostic(diagnostic, { colour: false }),
  );
});

test("a whole file's fault shows no line", () => {
  expect(formatDiagnostic(diagnoseFile(FAULT, "song.dim"), { colour: false })).toBe("song.dim:1:1: error: wrong");
});

test.each([
  ["cutof", "cutoff"],
  ["cutoffs", "cutoff"],
  ["ucotff", "cutoff"],
  ["MIX", "mix"],
  ["volume", undefined],
  ["mix", undefined],
])("the name nearest to %s is %s", (name, expected) =>
  expect(nearestName(name, ["mix", "cutoff", "decay"])).toBe(expected),
);
