// Problems in what names refer to.

import type { Message } from "../../diagnostics/diagnostic.js";
import { error, grouped, quoted } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";
import { assignmentToWave } from "./values.js";

const RANDOM = "`?(0, 1)` draws a number, and `list[?]` picks an entry";
const LENGTH = "a list's length is `xs:length`";

export const NAME_HINTS = {
  pitchCase: (pitch: string): string => `a pitch starts with a capital: ${quoted(pitch)}`,
  waveOf: (owner: string, wave: string): string =>
    `it is a wave of ${quoted(owner)}: write ${quoted(`${wave} = ${owner}:${wave};`)} first`,
  privateTo: (owner: string): string =>
    `${quoted(owner)} has such a variable, but only it and its heirs see that; a \`const\` is global`,
  inPrelude: (word: string, names: readonly string[]): string =>
    `the prelude has ${names.map(quoted).join(", ")}; ${quoted(`dimhcs doc ${word}`)} says more`,
  bus: (name: string): string => `it is a bus: a track sends to it with the row ${quoted(`-> ${name} 0.3`)}`,
  sidechain: (name: string): string => `it is a side-chain, whose sound is ${quoted(`sidechain:${name}`)}`,
  callersVariable: "a function doesn't see its caller's variables: pass the value as an argument",
  startWith: (name: string): string =>
    `give it a first value, such as ${quoted(`${name} = 0;`)} or ${quoted(`${name} = [ ];`)}, in \`init:\``,
  /** What other languages call things. */
  functions: {
    log: "`ln` is the natural logarithm; there are also `log2` and `log10`",
    pow: "a power is written `a ^ b`",
    mod: "a remainder is written `a % b`",
    rand: RANDOM,
    random: RANDOM,
    swing: "the statement has no brackets around its value: `swing 0.57;`",
    meter: "the statement has no brackets around its value: `meter 7/8;`",
    len: LENGTH,
    length: LENGTH,
  } as Readonly<Record<string, string>>,
  values: {
    pitch: "an instrument reads its note's pitch as `selected_pitch`",
    velocity: "an instrument reads its note's velocity as `selected_velocity`",
    wave: "an instrument reads its note's wave as `selected_wave`",
    frequency: "a note's frequency is `selected_pitch:frequency`",
    sr: "the sample rate is `sample_rate`",
    default: '`addwave default "file.wav";` gives an instrument its default wave',
  } as Readonly<Record<string, string>>,
} as const;

export function unknownName(name: string, use: "value" | "call" | "target"): Message {
  if (use === "target") return error("unknown-name", `${quoted(name)} has no value to change: it is never assigned`);
  return error(
    "unknown-name",
    `${use === "call" ? "there is no function or class" : "there is nothing"} called ${quoted(name)} here`,
  );
}

export function readBeforeAssignment(name: string, hidesGlobal: boolean): Message {
  const hint = hidesGlobal
    ? `this variable hides the other ${quoted(name)} in all of its text; give it another name`
    : "to carry a value from one cycle to the next, give it its first value in `init:`";
  return error("read-before-assignment", `${quoted(name)} is read before its first assignment`, hint);
}

export function definedTwice(name: string): Message {
  return error("defined-twice", `${quoted(name)} is defined twice`, "give one of them another name");
}

export function readOnlyAssigned(name: string): Message {
  const hint = `copy it to a variable of your own, such as ${quoted(`my_${name}`)}`;
  return error("read-only", `${quoted(name)} is built in and read-only`, hint);
}

export function waveAssigned(name: string): Message {
  return { ...assignmentToWave(), message: `${quoted(name)} is a wave, which can't be assigned to` };
}

export function constantAssigned(name: string): Message {
  return error(
    "read-only",
    `${quoted(name)} is a constant, which can't be changed`,
    `change a copy: ${quoted(`mine = ${name};`)}`,
  );
}

/** `places` are the kinds of class that have the name. */
export function notAvailable(name: string, places: readonly string[]): Message {
  return error("not-available", `${quoted(name)} exists only in ${places.join(" and ")}`);
}

const CONSTANT_HINT = "it is worked out before the piece starts, from literals, constants and functions";

export function notConstant(name: string): Message {
  return error("not-constant", `a constant or a parameter's default can't depend on ${quoted(name)}`, CONSTANT_HINT);
}

export function variableInDefault(name: string): Message {
  return error("not-constant", `a parameter's default can't depend on the variable ${quoted(name)}`, CONSTANT_HINT);
}

export function functionAsValue(name: string): Message {
  return error(
    "function-as-value",
    `${quoted(name)} is a function, so it needs brackets`,
    `call it: ${quoted(`${name}(…)`)}`,
  );
}

export function includeUnavailable(): Message {
  return error("include-unavailable", "there are no files to include here");
}

export function includesTooLarge(): Message {
  const limits = `${grouped(LIMITS.includedFiles)} files or ${LIMITS.sourceBytes / 2 ** 20} MB`;
  return error("source-limit", `with this file, the song would be past the limit of ${limits}`);
}

export function tooManyErrors(): Message {
  return error("too-many-errors", `there are more errors than the ${LIMITS.diagnostics} that are shown`);
}
