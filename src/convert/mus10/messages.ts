// Errors and warnings of MUS10 programs.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, quoted, warning } from "../../diagnostics/message.js";
import { cannotCarryOver } from "../messages.js";

export const HINTS = {
  declare: "declare it first, with VARIABLE, ARRAY, FUNCTION or INSTRUMENT",
  strayElse: "no `;` goes before ELSE",
  extraEnd: "is there an END too many?",
  topLevel: "INSTRUMENT, PLAY and FINISH stand outside all blocks: is an END missing?",
  logic: "MUS10 never had it; multiply conditions for AND, and add them for OR",
  external: "FORTRAN and machine code don't carry over: write it in MUS10, as a FUNCTION",
  builtIn: "this function of the FORTRAN library is built in here, so remove the declaration",
  monitor: "it is a command to the old system, and makes no sound: remove it",
  channels: "a render has two channels at most: OUTA and OUTB",
  fields: "write P1, P2, P3 and so on",
  constantSetting: "give it a plain number, outside all instruments",
  typedNumbers: "put the numbers in the program, after the statement that reads them",
  recursion: "let it return its result, and assign to nothing outside itself",
  nestedNote: "calls of instruments stand directly in the PLAY list",
} as const;

/** `what` is a word of the program, and `where` the only place for it: "in a loop". */
export function misplaced(what: string, where: string): Message {
  return error("misplaced", `${quoted(what)} can only stand ${where}`);
}

export function wrongType(wanted: string, found: string): Message {
  return error("type-mismatch", `${wanted} is needed here, not ${found}`);
}

export function notAssignable(): Message {
  return error("bad-assignment", "only a variable or an array's element can be assigned to");
}

export function notAStatement(name: string): Message {
  return error("syntax", `expected \`←\` after ${quoted(name)}`);
}

export function chainedComparison(): Message {
  return error("syntax", "comparisons don't chain", "write two conditions: `(2 < X) * (X < 9)`");
}

export function badArraySize(most: string): Message {
  return error("bad-array", `an array needs a size from 1 to ${most}`, "write `ARRAY F1, F2(512);`");
}

export function subscriptOutOfBounds(): Message {
  return error("bad-subscript", "subscript out of bounds");
}

export function forwardReference(name: string): Message {
  const hint = "only unit generators that stand as statements are counted";
  return error("unknown-name", `${quoted(name)} names a unit generator that hasn't come yet`, hint);
}

export function generatorAtInitTime(): Message {
  return error("misplaced", "a unit generator can't run at I-time");
}

const DATA_FORMS = {
  SYNTH: "four numbers for each sine (harmonic, amplitude, phase, constant), then 999",
  SEG: "pairs of a value and a place, whose places rise and end at 100",
  SETMAG: "the number of channels and the sampling rate",
} as const;

export function badData(reader: keyof typeof DATA_FORMS): Message {
  return error("bad-data", `${reader} must be followed by its numbers`, `after its \`;\` come ${DATA_FORMS[reader]}`);
}

export function strayData(): Message {
  return error("bad-data", "nothing reads this number", "numbers can follow SYNTH, SEG, SETMAG and RDNUM");
}

export function rateIsTheRenders(rate: number | undefined): Message {
  const hint = `choose it with \`--sample-rate${rate === undefined ? "" : ` ${rate}`}\``;
  return warning("setting-ignored", "SRATE is the render's rate, and MAG follows it: this setting is left out", hint);
}

export function missingFinish(): Message {
  return error("syntax", "this PLAY list has no FINISH");
}

export function missingField(instrument: string, field: number, type: string): Message {
  return error("missing-field", `${quoted(instrument)} needs ${type} as P${field}`);
}

export function alreadyRunning(instrument: string): Message {
  const hint = "it goes on from note to note (by COSCIL or a global variable), so its notes must follow one another";
  return error("already-running", `${quoted(instrument)} is called while it is still running`, hint);
}

export function sharedVariable(variable: string, writer: string, reader: string): Message {
  const hint =
    "notes can share only sound: some instruments add to a global on every sample, and the last to read it sets it to 0";
  return cannotCarryOver(`the global ${quoted(variable)}, through which ${writer} writes to ${reader},`, hint);
}

export function overwritesChannel(channel: string): Message {
  const message = `this is added to what other instruments put in ${channel}, and doesn't replace it`;
  return warning("channel-overwritten", message, `write ${quoted(`${channel}←${channel}+…`)}`);
}

export function playsNothing(): Message {
  return warning("no-notes", "this program plays no notes, so it renders as a moment of silence");
}

export function negativeIncrement(generator: string): Message {
  const hint = "it runs backwards, as NOSCIL and ZOSCIL are meant to";
  return warning("negative-increment", `negative increment to ${generator}`, hint);
}

export function badDelay(generator: string): Message {
  return error("bad-delay", `the delay of ${generator} must be from 1 to the length of its array`);
}

export function shortEnvelope(): Message {
  return error("bad-array", "LINEN needs an array of 384 entries");
}
