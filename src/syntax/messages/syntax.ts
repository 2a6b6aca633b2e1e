// Problems in how words and symbols are put together.

import type { Message } from "../../diagnostics/diagnostic.js";
import { didYouMean, error, grouped, quoted, warning } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";

const USE_BRACES = "to compute an entry, use braces and commas: `{ a + 1, xs[0] }`";

export const HINTS = {
  comparison: "to compare, write `==`",
  increment: "to count up or down, write `i += 1` or `i -= 1`",
  declaration: "a variable needs no declaration: `x = 1;` makes it",
  property: "a property follows a colon: `xs:length`, `p:note`",
  forLoop: "a loop is written `for (i = 1 to 8)` or `for (x in list)`",
  condition: "a condition stands in round brackets: `if (x > 0)`",
  choice: "an `if` that gives a value needs both: `if (c) a else b`",
  route: "write `route -> reverb;`",
  bus: "write `bus hall -> reverb(mix = 1);` or `sidechain kicks;`",
  send: "a send is a bus's name and a level: `-> hall 0.4`",
  swing: "write `swing 0.57;`, or with a unit `swing 2/3, 1/8;`",
  meter: "a meter is two whole numbers: `meter 7/8;`",
  addwave: 'write `addwave kick "kick.wav";`',
  include: 'write `include "drums.dim";`',
  parent: "a class's body stands in braces, and its parent after a colon: `instrument child : parent { … }`",
  functionBody: "write `function f(x) = x * 2;`, or put statements in braces",
  commas: "in braces, commas separate the entries; in square brackets, spaces do",
  subdivision: "a matrix starts with the length of a frame: `matrix 1/8 { select [ … ] }`",
  row: "a row is a name and a value, with no punctuation around them: `pitch [ C3 D3 ]`",
  rowOutsideMatrix: "rows stand inside a matrix: `matrix 1/8 { select [ … ] }`",
  strayElse: "`else` follows an `if`'s body at once; a `;` after that body's `}` ends the `if`",
  label: "a section's label ends in a colon: `init:`, `run:`",
  outsideClass: "statements stand inside a class, such as `block main { … }`; a global value is a `const`",
  extraBrace: "is there a `}` too many above?",
  output: "`output` takes one value, or left and right",
} as const;

/** `found` is the token's text, empty at the end of the file. */
export function expected(wanted: string, found: string, hint?: string): Message {
  return error("syntax", `expected ${wanted}, but found ${found === "" ? "the end of the file" : quoted(found)}`, hint);
}

export function missingSemicolon(): Message {
  return error("missing-semicolon", "a `;` is missing here", "a statement ends with `;`");
}

export function unclosed(opening: string, closing: string): Message {
  return error(
    "unclosed-bracket",
    `a ${quoted(closing)} is missing here`,
    `every ${quoted(opening)} needs its ${quoted(closing)}`,
  );
}

export function reservedWord(word: string): Message {
  return error(
    "reserved-word",
    `${quoted(word)} is a reserved word, so it can't be a name`,
    `call it ${quoted(`my_${word}`)}, say`,
  );
}

export function takesNoEquals(word: string, example: string): Message {
  return error("syntax", `${quoted(word)} is followed by its value, with no \`=\``, `write ${quoted(example)}`);
}

export function misspeltKeyword(written: string, keyword: string): Message {
  return error("syntax", `${quoted(written)} is not a word of the language`, didYouMean(keyword));
}

export function decimalComma(): Message {
  return error("decimal-comma", "a number can't have a decimal comma", "write a point: `0.5`, not `0,5`");
}

export function possibleDecimalComma(): Message {
  const hint = "for a decimal, write a point (`0.5`); for two values, put a space after the comma";
  return warning("decimal-comma", "this comma separates two values: it is not a decimal comma", hint);
}

export function nestedDefinition(word: string): Message {
  return error(
    "syntax",
    `${quoted(word)} can't stand inside a class or function`,
    "move it to the top level of the file",
  );
}

export function commaInShortList(): Message {
  return error(
    "syntax",
    "spaces separate the entries of a short list, not commas",
    "write `[ 1 2 3 ]` or `{ 1, 2, 3 }`",
  );
}

export function expressionInShortList(found: string): Message {
  return error(
    "short-list",
    `a short list holds only names and literals, so ${quoted(found)} can't stand in it`,
    USE_BRACES,
  );
}

export function entriesTouch(first: string, second: string): Message {
  const looksComputed =
    second === "[" || second === "("
      ? first !== "]" && first !== ")"
      : first !== "-" && first !== "." && /^-[\d.]/.test(second);
  const hint = looksComputed ? USE_BRACES : "only `.` and `-` may touch names, pitches and each other; add a space";
  return error("short-list", `${quoted(first)} and ${quoted(second)} touch, but entries are separated by spaces`, hint);
}

export function holdOrMinus(name: string): Message {
  const hint = `for a hold, write ${quoted(`- ${name}`)}; to negate, use braces: ${quoted(`{ -${name} }`)}`;
  return error("short-list", `${quoted(`-${name}`)} looks like a negation, which a short list can't hold`, hint);
}

export function badFraction(): Message {
  return error("short-list", "a fraction in a short list is two numbers with no spaces, such as `1/32`", USE_BRACES);
}

export function chainedComparison(): Message {
  return error("chained-comparison", "comparisons don't chain", "write `a < b and b < c`");
}

export function chainedSlide(): Message {
  return error(
    "chained-slide",
    "slides don't chain",
    "give each leg a frame, `[ a~b b~c ]`, or part of one, `[ (a~b b~c) ]`",
  );
}

export function badShortSlide(): Message {
  const hint = "a slide is written `0~1` or `C3~G3`; a rest is `.` and a hold is `-`";
  return error("short-list", "in a short list, `~` must touch a number, a pitch or a name on each side", hint);
}

export function bareSlideEnd(side: "start" | "end"): Message {
  const hint = `put brackets around it if that is meant, or around the slide to work on all of it: \`0.5 * (0~1)\``;
  return warning("bare-slide-end", `\`~\` binds looser than arithmetic, so all of this is the slide's ${side}`, hint);
}

export function emptySplit(): Message {
  return error("empty-split", "a split needs at least one entry", "a rest is `.`, and `(a b)` halves a frame");
}

export function splitOrSubtraction(name: string, number: string): Message {
  const message = `this is a split in three, not a subtraction: ${quoted(name)}, a hold and ${quoted(number)}`;
  const hint = `to subtract, write the list with braces, ${quoted(`{ ${name} - ${number}, … }`)}; for the split, write the hold as \`_\``;
  return warning("split-or-subtraction", message, hint);
}

export function strayBarLine(): Message {
  return error("bad-symbol", "`|` is a bar line, which stands only in a short list", "for “either”, write `or`");
}

export function bareQuestionMark(): Message {
  return error("syntax", "`?` can't stand alone", "`?(0, 1)` draws a number, and `list[?]` picks an entry");
}

export function badArgumentName(): Message {
  return error("syntax", "only a parameter's name can stand before this `=`", HINTS.comparison);
}

export function negatedBase(): Message {
  const hint = "write `(-a)^b` if that is meant, or `-(a^b)` to negate the power";
  return warning("negated-base", "the minus sign binds tighter than `^`, so `-2^2` is 4", hint);
}

export function repeatedSection(label: string): Message {
  return error("section-order", `there is more than one \`${label}:\` section here`);
}

export function initAfterRun(): Message {
  return error("section-order", "`init:` must come before `run:`");
}

export function statementBeforeSection(label: string): Message {
  const hint = label === "run" ? "to run it once, put `init:` above it" : "move it below `init:` or `run:`";
  return error("section-order", `this statement stands before \`${label}:\`, in no section`, hint);
}

export function statementAfterMatrix(): Message {
  return error("section-order", "a block's statements come before its matrices", "move this above the first `matrix`");
}

export function matrixOutsideBlock(owner: string): Message {
  return error("misplaced", `a matrix belongs in a block, not in ${owner}`);
}

export function matrixWithoutSelect(): Message {
  const hint = "`select [ piano ]` says what plays; the rows after it say how";
  return error("missing-select", "a matrix starts with a `select` row", hint);
}

export function treeTooDeep(): Message {
  const message = `this is nested or chained deeper than the limit of ${grouped(LIMITS.treeDepth)}`;
  return error("nesting-limit", message, "break it into steps with variables, or use a list and a loop");
}
