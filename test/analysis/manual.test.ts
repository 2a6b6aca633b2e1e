import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { RESERVED_WORDS } from "../../src/syntax/words.js";

test("the manual lists the reserved words", () => {
  const [, listed] = readFileSync("docs/language.md", "utf8").match(/are reserved:\s+```text\n([^`]*)```/);
  expect(listed.trim().split(/\s+/)).toEqual(RESERVED_WORDS.toSorted());
});
