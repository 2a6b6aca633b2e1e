// Values of the wrong type. A type comes here in words: "a list of pitches", or for a hint "list of pitch".

import type { Message } from "../../diagnostics/diagnostic.js";
import { didYouMean, error, quoted, quotedList, warning } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";

const PITCH_TO_NUMBER = "`p:frequency` gives a pitch in Hz, and `p - C0` in semitones";

const CONVERSIONS: Readonly<Record<string, string>> = {
  "pitch to number": PITCH_TO_NUMBER,
  "number to pitch": "write a pitch such as `C3`, or `C0 + n` for n semitones above C0",
  "number to boolean": "compare it, as in `x > 0`, or write `true` or `false`",
  "boolean to number": "`if (b) 1 else 0` makes a number of it",
  "string to list of number": 'add the file to the instrument, `addwave kick "kick.wav";`, and use that name',
  "instrument to dsp": "a block selects instruments, and routes their sound through DSPs",
};

export function conversionHint(found: string, wanted: string): string | undefined {
  if (found === "list of list of pitch" && wanted === "list of pitch")
    return "to hold chords, a list must start with one, even of one pitch: `[ [C3] ]`";
  if (found === `list of ${wanted}`) return "take one of its entries: `xs[0]`";
  if (wanted === `list of ${found}`) return "`{ x }` is a list of one";
  return CONVERSIONS[`${found} to ${wanted}`];
}

export function operatorHint(operator: string, left: string, right: string): string | undefined {
  const lists = [left, right].filter((type) => type.startsWith("list"));
  const hasPitch = left === "pitch" || right === "pitch";
  if (operator === "and" || operator === "or") return "each side must be true or false, as `x > 0` is";
  if (lists.length === 2) {
    if (operator === "+") return "`+` joins lists whose entries have the same type";
    return /[=<>]/.test(operator)
      ? "lists can't be compared; compare their entries in a loop"
      : "lists can be joined with `+`, and repeated with `*` and a number";
  }
  if (lists.length === 1 && "+-".includes(operator) && (left === "number" || right === "number")) {
    const sign = operator === "-" ? "-" : "";
    if (lists[0] === "list of pitch") return `\`transpose(notes, ${sign}12)\` moves every pitch of a list`;
    if (lists[0] === "list of list of pitch")
      return `\`transpose_chords(chords, ${sign}12)\` moves every chord of a list`;
  }
  if (lists.length === 1)
    return "`offset_by(xs, 0.1)` and `scale_by(xs, 0.5)` change every entry; `xs + { x }` adds one, and `xs * 2` repeats";
  if (left === "pitch" && right === "pitch" && operator === "+")
    return "add semitones, as in `C3 + 7`, or make a chord: `[C3 G3]`";
  if (left === "string" && right === "string") return 'to print several things, list them: `print "a", x;`';
  if (hasPitch) return PITCH_TO_NUMBER;
  return left === "boolean" || right === "boolean" ? CONVERSIONS["boolean to number"] : undefined;
}

export function wrongType(what: string, wanted: string, found: string, hint?: string): Message {
  return error("wrong-type", `${what} must be ${wanted}, but this is ${found}`, hint);
}

export function badOperand(operator: string, found: string, hint?: string): Message {
  return error("wrong-operand", `${quoted(operator)} can't be used on ${found}`, hint);
}

export function assignmentChangesType(
  name: string,
  isEntry: boolean,
  held: string,
  given: string,
  hint?: string,
): Message {
  const target = isEntry ? `an entry of ${quoted(name)}` : quoted(name);
  const message = `${target} is ${held}, so it can't be given ${given}`;
  return error("wrong-type", message, hint ?? "a variable keeps the type of its first assignment");
}

export function branchesDiffer(yes: string, no: string): Message {
  return error(
    "wrong-type",
    `this branch gives ${no}, but the other gives ${yes}`,
    "both branches of an `if` must give the same type",
  );
}

export function mixedList(found: string, wanted: string, areClasses: boolean): Message {
  const hint = areClasses ? "give each kind a `select` row of its own" : "all entries of a list have the same type";
  return error("mixed-list", `this entry is ${found}, but an earlier one is ${wanted}`, hint);
}

/** `use` is what was to be done with it: "subscripted". */
export function notAList(found: string, use: string): Message {
  return error("wrong-type", `only a list can be ${use}, but this is ${found}`);
}

export function listsTooDeep(): Message {
  return error("nesting-limit", `lists are nested deeper here than the limit of ${LIMITS.syntaxDepth}`);
}

const HOW_TO_SCALE =
  "to make a track softer or to fade it, give it a `gain` row; `scale_by(xs, 0.5)` scales the entries";

export function fractionalRepeat(count: number): Message {
  const times = Math.floor(count + 0.5);
  const made = `${Number(count.toPrecision(4))} makes ${times} ${times === 1 ? "copy" : "copies"}`;
  const hint = times < 2 ? HOW_TO_SCALE : `${HOW_TO_SCALE}; if a count is meant, write \`round(…)\``;
  return warning("fractional-repeat", `\`*\` repeats a list and doesn't scale it: ${made}`, hint);
}

export function onlyACount(what: string): Message {
  return warning(
    "fractional-repeat",
    `\`*\` repeats a list and doesn't scale it, so ${what} is only a count`,
    HOW_TO_SCALE,
  );
}

export function noSuchProperty(owner: string, name: string, offered: readonly string[], near?: string): Message {
  const all = offered.length > 0 ? `it has ${quotedList(offered.map((property) => `:${property}`))}` : undefined;
  return error("unknown-property", `${owner} has no ${quoted(`:${name}`)}`, didYouMean(near) ?? all);
}

export function wavesAre(names: readonly string[]): string {
  return names.length === 0 ? "it has no `addwave`" : `it has ${quotedList(names)}`;
}
