import { expect, test } from "vitest";
import { preludeEntries } from "../../src/analysis/prelude.js";
import { parse } from "../../src/syntax/parse.js";

test("the trees that the build prepares are those that parsing gives", () => {
  const entries = [...preludeEntries().values()];
  const parsed = [...new Set(entries.map(({ source }) => source))].flatMap((source) => parse(source).tree.items);
  expect(entries.map(({ definition }) => definition)).toEqual(parsed);
});

test("an entry has the comment above it, and no more", () => {
  const { comment, source, definition } = preludeEntries().get("default_instrument");
  const above = source.text.slice(0, definition.start).split("\n\n").at(-1);
  expect(`${comment.replace(/^/gm, "// ")}\n`).toBe(above);
});
