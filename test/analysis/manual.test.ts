import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { RESERVED_WORDS } from "../../src/syntax/words.js";
import { checked } from "../support/analysis.js";

const MANUAL = readFileSync("docs/language.md", "utf8");

test("the manual lists the reserved words", () => {
  const [, listed] = MANUAL.match(/are reserved:\s+```text\n([^`]*)```/);
  expect(listed.trim().split(/\s+/)).toEqual(RESERVED_WORDS.toSorted());
});

test("the manual's programs have no error or warning", async () => {
  const programs = [...MANUAL.matchAll(/```dim\n([^`]*)```/g)];
  expect(programs).not.toEqual([]);
  for (const [, text] of programs) await checked(text);
});
