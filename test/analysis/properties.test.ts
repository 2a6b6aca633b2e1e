import fc from "fast-check";
import { expect, test } from "vitest";
import { classCode, reaches } from "../../src/analysis/walk.js";
import { formatDiagnostic } from "../../src/diagnostics/print.js";
import { forEachSyntaxNode } from "../../src/syntax/children.js";
import { parse } from "../../src/syntax/parse.js";
import { RESERVED_WORDS } from "../../src/syntax/words.js";
import { analyseText, printed, variableTypes } from "../support/analysis.js";
import { randomSong } from "../support/programs.js";
import { runs } from "../support/scale.js";

const SCALARS = { number: ["1", ".5", "lifetime"], pitch: ["C3", "F#2"], boolean: ["true"], string: ['"a"'] };
const TYPES = [...Object.keys(SCALARS), "list of number", "list of pitch", "list of boolean", "list of list of pitch"];
const HELPERS = `
function same(x) = x;
function last(xs, i = 0) = if (i + 1 < xs:length) last(xs, i + 1) else xs[i];
function copies(x, n) { all = [ ]; for (i = 1 to n) all += { x }; return all; }`;

/** The language's typing rules, as templates in which `<type>` stands for an expression of that type. */
function rulesFor(type) {
  const entry = type.replace(/^list of /, "");
  const general = [
    `same(<${type}>)`,
    `(if (<boolean>) <${type}> else rest)`,
    `{ hold, <${type}> }[?]`,
    `last({ <${type}> })`,
  ];
  const special = {
    number: [
      "(<number> % <number>)",
      "(<pitch> - <pitch>)",
      "(<pitch>):note",
      "(<list of pitch>):length",
      "?(<number>, <number>)",
    ],
    pitch: ["(<pitch> - <number>)", "(<number> + <pitch>)", "(<list of list of pitch>)[<number>][0]"],
    boolean: ["(<pitch> < <pitch>)", "(<string> == <string>)", "(not <boolean> or <boolean>)"],
    "list of list of pitch": ["{ <pitch>, <list of pitch> }", "(<list of pitch> + <list of list of pitch>)"],
  };
  const ofLists = [`(<${type}> + [ . ])`, `([ ] + <${type}>)`, `(<${type}> * 2)`, `copies(<${entry}>, <number>)`];
  return [...general, ...(special[type] ?? []), ...(entry === type ? [] : ofLists)];
}

function expressionOf(type, depth, pick) {
  const leaves = SCALARS[type] ?? [`{ <${type.replace(/^list of /, "")}> }`];
  return pick(depth > 0 ? rulesFor(type) : leaves).replace(/<([a-z ]+)>/g, (_, inner) =>
    expressionOf(inner, depth - 1, pick),
  );
}

const typedExpression = fc
  .tuple(fc.constantFrom(...TYPES), fc.nat(4), fc.infiniteStream(fc.noBias(fc.nat(999))))
  .map(([type, depth, choices]) => ({
    type,
    text: expressionOf(type, depth, (options) => options[choices.next().value % options.length]),
  }));

/** Shrinking one takes minutes. */
const anySong = fc.noShrink(fc.oneof(randomSong(), randomSong({ kind: "block" })));

test("an expression built by the typing rules gets the type that they give", async () => {
  await fc.assert(
    fc.asyncProperty(typedExpression, async ({ type, text }) => {
      expect(await variableTypes(`block main { x = ${text}; } ${HELPERS}`)).toEqual({ x: type });
    }),
    { numRuns: runs(300) },
  );
});

test("a value of another type is found at its assignment, and nowhere else", async () => {
  await fc.assert(
    fc.asyncProperty(typedExpression, typedExpression, async (first, second) => {
      fc.pre(first.type !== second.type);
      const { diagnostics } = await analyseText(`block main { x = ${first.text};\nx = ${second.text}; } ${HELPERS}`);
      expect(diagnostics).toMatchObject([{ code: "wrong-type", line: 2, column: 3 }]);
    }),
  );
});

test("a well-typed song has no error, no unsettled type and no node in two places", async () => {
  await fc.assert(
    fc.asyncProperty(anySong, async (text) => {
      const { program, diagnostics } = await analyseText(text);
      expect(printed(diagnostics.filter(({ severity }) => severity === "error"))).toBe("");
      const seen = new Set();
      const isFaulty = (node) =>
        seen.has(node) || !seen.add(node) || (node.kind !== "control" && node.type?.kind === "unknown");
      expect(reaches(classCode(program.classes.get("test")), isFaulty)).toBe(false);
    }),
  );
});

test("a type error planted anywhere in a song is found at its operator, and nowhere else", async () => {
  await fc.assert(
    fc.asyncProperty(anySong, fc.nat(), async (text, choice) => {
      const { tokens } = parse({ path: "song.dim", text });
      const numbers = tokens.filter(({ kind, within }) => kind === "number" && within?.text !== "[");
      const { start, end } = numbers[choice % numbers.length];
      const { diagnostics } = await analyseText(`${text.slice(0, start)}(1 + true)${text.slice(end)}`);
      expect(diagnostics.filter(({ severity }) => severity === "error")).toMatchObject([
        { code: "wrong-operand", start: start + 3 },
      ]);
    }),
  );
});

const piece = fc.constantFrom(
  ...RESERVED_WORDS,
  ...'{ } [ ] ( ) ; , : = += - -> . ? " / ^ ~ ~~ | init: run: tail bus sidechain swing meter split in x main saw C3 1 /* \n'.split(
    " ",
  ),
);
const edit = fc.tuple(
  fc.nat(),
  fc.nat(3),
  fc.oneof(piece, fc.constant(""), fc.string({ unit: "binary", maxLength: 2 })),
);
const damagedSong = fc.tuple(anySong, fc.array(edit, { minLength: 1, maxLength: 4 })).map(([text, edits]) => {
  const parts = text.split(/(\w+|\S)/);
  for (const [at, removed, added] of edits) parts.splice(at % parts.length, removed, ` ${added} `);
  return parts.join("");
});
const wordSoup = fc.array(piece, { maxLength: 40, size: "max" }).map((words) => `block main { ${words.join(" ")}`);
const cutSong = fc.tuple(anySong, fc.nat()).map(([text, at]) => text.slice(0, at % text.length));

test("any text gives a program or errors that have a place, and a tree whose ranges nest", async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(damagedSong, wordSoup, cutSong, fc.string({ unit: "binary" })), async (text) => {
      const { program, diagnostics, files } = await analyseText(text, { describe: true });
      expect(program === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
      for (const diagnostic of diagnostics)
        expect(formatDiagnostic(diagnostic)).toMatch(/^song\.dim:\d+:\d+: (error|warning): (?!.*undefined)/);
      for (const item of files[0].tree.items) {
        forEachSyntaxNode(item, ({ kind, start, end }) => {
          if (!(item.start <= start && start <= end && end <= text.length))
            expect.fail(`${kind} is at ${start} to ${end}`);
        });
      }
    }),
    { numRuns: runs(600) },
  );
});
