// Problems in functions, calls, constants and loops.

import type { Message } from "../../diagnostics/diagnostic.js";
import { chainOf, didYouMean, error, grouped, quoted, quotedList, warning } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";

/** Each argument of a call: its parameter's name, and its type in words. */
type Given = readonly (readonly [name: string, type: string])[];

const DECIMAL_COMMA = "a decimal comma separates two arguments: write `0.5`, not `0,5`";

function counted(count: number): string {
  return count === 1 ? "1 argument" : `${count === 0 ? "no" : count} arguments`;
}

function usage(name: string, parameters: readonly string[]): string {
  return parameters.length === 0
    ? `${quoted(name)} has no parameters`
    : `${quoted(name)} takes ${quotedList(parameters)}`;
}

function describeGiven(given: Given): string {
  return given.map(([name, type]) => `${quoted(name)} is ${type}`).join(", ");
}

export function wrongArgumentCount(name: string, wanted: number, found: number, hasDecimalComma: boolean): Message {
  const hint = hasDecimalComma && found > wanted ? DECIMAL_COMMA : undefined;
  return error("argument-count", `${quoted(name)} takes ${counted(wanted)}, but is given ${found}`, hint);
}

export function builtInTakesNoNames(name: string): Message {
  return error("unknown-argument", `${quoted(name)} takes its arguments by position, with no names`);
}

export function tooManyArguments(name: string, parameters: readonly string[], hasDecimalComma: boolean): Message {
  const hint = hasDecimalComma ? DECIMAL_COMMA : usage(name, parameters);
  return error("argument-count", `this argument is one too many for ${quoted(name)}`, hint);
}

export function missingArguments(name: string, missing: readonly string[], parameters: readonly string[]): Message {
  return error(
    "missing-argument",
    `this call of ${quoted(name)} gives no value for ${quotedList(missing)}`,
    usage(name, parameters),
  );
}

export function unknownArgument(name: string, argument: string, parameters: readonly string[], near?: string): Message {
  return error(
    "unknown-argument",
    `${quoted(name)} has no parameter called ${quoted(argument)}`,
    didYouMean(near) ?? usage(name, parameters),
  );
}

export function repeatedArgument(name: string): Message {
  return error("repeated-argument", `${quoted(name)} is given twice`);
}

export function positionAfterName(): Message {
  return error("argument-order", "this argument needs a name, because it follows one that has a name");
}

export function classArgumentNeedsName(kind: string): Message {
  return error(
    "argument-order",
    `${kind} takes its arguments by name`,
    "write the parameter's name too: `lead(cutoff = 400)`",
  );
}

export function notCallable(found: string): Message {
  const hint = found.startsWith("a list")
    ? "an entry is read with square brackets: `xs[0]`"
    : "a product needs its `*`: `2 * (a + b)`";
  return error("not-callable", `only a function or a class takes arguments, but this is ${found}`, hint);
}

export function givesNoValue(name: string): Message {
  return error("no-value", `${quoted(name)} gives no value`, "a function hands one back with `return value;`");
}

export function resultsDiffer(found: string, earlier: string): Message {
  return error(
    "wrong-type",
    `the function gives ${found} here, but ${earlier} elsewhere`,
    "every `return` must give the same type",
  );
}

export function returnOutsideFunction(isInBlock: boolean): Message {
  return error(
    "misplaced",
    "`return` belongs in a function",
    isInBlock ? undefined : "`output` gives this cycle's sample",
  );
}

export function returnInInit(): Message {
  return error("misplaced", "`return` belongs in a function's run section", "is a `run:` missing above it?");
}

export function returnNeedsValue(): Message {
  return error("no-value", "this `return` needs a value, because the function gives one elsewhere");
}

export function breakOutsideLoop(): Message {
  return error("misplaced", "`break` belongs in a `for` or `while` loop");
}

export function recursiveGenerator(name: string): Message {
  const message = `${quoted(name)} can't be recursive, because it is or reaches a unit generator (a function with \`init:\`)`;
  return error("recursive-generator", message, "use a loop: each iteration has its own copy of a generator");
}

const WRITE_A_SLIDE = "for a value that moves, write a slide, `200~~8000`, or an LFO, `lfo(1/4, 200, 800)`";

/** Where a unit generator's value stays put, why, and what to do. */
const FROZEN = {
  constant: ["a constant is worked out once", "call it in the run section of an instrument or DSP"],
  soundInit: ["the init section runs once", "call it under `run:`"],
  blockInit: ["the init section runs once", WRITE_A_SLIDE],
  route: ["a route or a bus is set once", WRITE_A_SLIDE],
  argument: ["an argument keeps the value that it is given", WRITE_A_SLIDE],
  row: ["a matrix is worked out once a pass", WRITE_A_SLIDE],
} as const;

export type Frozen = keyof typeof FROZEN;

export function frozenGenerator(name: string, place: Frozen): Message {
  const [reason, hint] = FROZEN[place];
  return warning(
    "frozen-generator",
    `${quoted(name)} won't move here: it changes sample by sample, but ${reason}`,
    hint,
  );
}

export function typesKeepGrowing(name: string): Message {
  return error(
    "recursive-types",
    `${quoted(name)} calls itself with a new type of argument each time`,
    "is a list wrapped in another on each call?",
  );
}

export function inThisCall(given: Given): string {
  return given.length === 0 ? "in this call" : `in this call, where ${describeGiven(given)}`;
}

export function inPreludeFunction(name: string, cause: Message, given: Given): Message {
  const isAboutTypes = /^(wrong|mixed|unknown-property)/.test(cause.code) && given.length > 0;
  const more = cause.hint ?? `\`dimhcs doc ${name}\` shows what it takes`;
  if (!isAboutTypes) return error(cause.code, `${quoted(name)} can't be called here: ${cause.message}`, cause.hint);
  return error(
    cause.code,
    `${quoted(name)} can't take these arguments: ${cause.message}`,
    `here ${describeGiven(given)}; ${more}`,
  );
}

export function randomInConstant(): Message {
  const hint = "draw the value in a class's init section instead";
  return error("not-constant", "a constant or a parameter's default can't be random", hint);
}

export function constantCycle(names: readonly string[]): Message {
  return error("constant-cycle", `${quoted(names[0])} needs its own value: ${chainOf([...names, names[0]], " → ")}`);
}

export function tooMuchToCheck(): Message {
  const message = `the song has more than the limit of ${grouped(LIMITS.checkedNodes)} expressions and statements`;
  return error(
    "source-limit",
    message,
    "inherited text counts once for each heir, and a function once for each way it is called",
  );
}
