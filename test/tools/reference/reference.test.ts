import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyse } from "../../../src/analysis/analyse.js";
import { preludeEntries } from "../../../src/analysis/prelude.js";
import {
  DEFINITION_WORDS,
  PROPERTY_WORDS,
  STATEMENT_WORDS,
  UNRESERVED_STATEMENT_WORDS,
} from "../../../src/syntax/words.js";
import { readComment } from "../../../src/tools/reference/comment.js";
import { preludeManual } from "../../../src/tools/reference/manual.js";
import { findReference, preludeReference, preludeTopics } from "../../../src/tools/reference/reference.js";

test("docs/prelude.md is up to date (npm run docs:prelude)", () => {
  expect(readFileSync("docs/prelude.md", "utf8").replaceAll("\r\n", "\n")).toBe(preludeManual());
});

test("a comment is read into its parts", () => {
  const lines = [
    "Does this,",
    "and that.",
    "- a (Hz, -1 to 2.5): one",
    "  and more.",
    "- b (list of pitches): two.",
    "Keywords: this, side chain.",
    "Example:",
    "  x",
    "    y",
  ];
  expect(readComment(lines.join("\n"))).toEqual({
    purpose: "Does this, and that.",
    parameters: [
      { name: "a", unit: "Hz", range: [-1, 2.5], description: "one and more." },
      { name: "b", unit: "list of pitches", description: "two." },
    ],
    keywords: ["this", "side chain"],
    example: "x\n  y",
  });
});

test("a comment in another form is refused", () => {
  expect(() => readComment("No example.")).toThrow(/no example/);
  expect(() => readComment("Purpose.\n- a: no unit\nExample:\n  x")).toThrow(/not in the form/);
});

test("an entry has its kind, signature and defaults from the source", () => {
  expect(preludeReference("lowpass")).toMatchObject({
    kind: "generator",
    topic: "Filters",
    signature: "lowpass(x, cutoff, q = 0.7071)",
  });
  expect(preludeReference("clamp")?.kind).toBe("function");
  expect(preludeReference("major_chord")).toMatchObject({ kind: "constant", signature: "major_chord = [ 0 4 7 ]" });
  expect(preludeReference("echo")?.parameters[0]).toMatchObject({
    name: "interval",
    default: "3/16",
    unit: "whole notes",
  });
});

test("a name may have several meanings, and an internal one has none", () => {
  expect(findReference("transpose").map(({ kind }) => kind)).toEqual(["function", "row"]);
  expect(findReference("internal_svf")).toEqual([]);
  expect(findReference("constructor")).toEqual([]);
});

test("the language's words all have an entry", () => {
  const words = [...DEFINITION_WORDS, ...STATEMENT_WORDS, ...UNRESERVED_STATEMENT_WORDS, ...PROPERTY_WORDS];
  expect(words.filter((word) => findReference(word).length === 0)).toEqual([]);
});

test("the topics begin with the instruments, so no file is missing from their order", () => {
  expect(preludeTopics()[0].title).toBe("Instruments");
});

test("a prelude class takes no name from its children but its parameters, which hide nothing", async () => {
  const wanted = [...preludeEntries().values()]
    .filter(({ kind }) => kind === "instrument" || kind === "dsp")
    .map(({ name }) => name);
  const { program } = await analyse({ path: "empty.dim", text: "" }, { wanted });
  for (const name of wanted) {
    const { variables, parameters } = program.classes.get(name);
    const visible = variables.map((variable) => variable.name).filter((each) => !each.startsWith("internal_"));
    expect(visible, name).toEqual(
      name === "default_instrument" ? ["freq", "ptr"] : parameters.map((each) => each.name),
    );
    // The entry `slide` is written `~`, so no song can mean it by that word.
    const hides = (each) =>
      findReference(each).some(({ kind, signature }) => kind !== "property" && signature.includes(each));
    expect(visible.filter(hides), name).toEqual([]);
  }
});
