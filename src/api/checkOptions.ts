// Refuses options that are wrong whatever the song, before any work is done.

import { importFormatOf } from "../convert/formats.js";
import { nearestName } from "../diagnostics/nearest.js";
import { LIMITS } from "../limits.js";
import { parsePitch } from "../syntax/pitch.js";
import type { PrepareOptions } from "./options.js";
import { isBankPath } from "./paths.js";
import { parseTime } from "./time.js";

type OptionName = keyof PrepareOptions;
type Wording = (nameOf: (option: string) => string) => string;

/** An option that is wrong whatever the song. */
export class OptionError extends TypeError {
  /** `wording` lets the command line say `--sample-rate` where the library says `sampleRate`. */
  constructor(readonly wording: Wording) {
    super(wording((option) => `\`${option}\``));
  }
}

interface Rule {
  readonly expected: string;
  accepts(value: unknown): boolean;
}

const isText = (value: unknown): value is string => typeof value === "string" && value !== "";
const isWithin = (value: unknown, least: number, most: number): boolean =>
  typeof value === "number" && value >= least && value <= most;

function whole(least: number, most: number): Rule {
  return {
    expected: `a whole number from ${least} to ${most}`,
    accepts: (value) => Number.isInteger(value) && isWithin(value, least, most),
  };
}

export function isSetting(value: unknown): boolean {
  return Number.isFinite(value) || typeof value === "boolean" || typeof value === "string";
}

const NAME: Rule = { expected: "a name", accepts: isText };
const NAMES: Rule = { expected: "a name, or a list of names", accepts: (value) => [value].flat().every(isText) };
const SWITCH: Rule = { expected: "true or false", accepts: (value) => typeof value === "boolean" };
const CALLBACK: Rule = { expected: "a function", accepts: (value) => typeof value === "function" };
const TIME: Rule = {
  expected: "seconds (12.5), minutes and seconds (1:30) or whole notes (8w)",
  accepts: (value) => (typeof value === "number" || isText(value)) && parseTime(value) !== undefined,
};

const RULES: Readonly<Record<OptionName | "openFile", Rule>> = {
  path: { expected: "a file's path", accepts: isText },
  readFile: CALLBACK,
  signal: { expected: "an AbortSignal", accepts: (value) => "throwIfAborted" in Object(value) },
  onFile: CALLBACK,
  openFile: CALLBACK,
  onPrint: CALLBACK,
  onProgress: CALLBACK,
  sampleRate: whole(LIMITS.lowestSampleRate, LIMITS.highestSampleRate),
  seed: { expected: 'a whole number or "random"', accepts: (seed) => seed === "random" || Number.isSafeInteger(seed) },
  block: NAME,
  instrument: NAME,
  pitch: {
    expected: "a pitch such as A3 or F#2, or semitones above C0",
    accepts: (value) => (isText(value) ? parsePitch(value) !== undefined : Number.isFinite(value)),
  },
  velocity: { expected: "a number", accepts: Number.isFinite },
  samples: whole(1, LIMITS.pieceSamples),
  set: {
    expected: "an object of numbers, booleans and strings",
    accepts: (value) => value?.constructor === Object && Object.values(value).every(isSetting),
  },
  soundfont: {
    expected: "the path of an .sf2, .sf3 or .sfz file, with no double quote in it",
    accepts: (value) => isText(value) && isBankPath(value) && !/["\r\n]/.test(value),
  },
  from: TIME,
  to: TIME,
  solo: NAMES,
  mute: NAMES,
  loop: SWITCH,
  normalize: {
    expected: "a level in dBFS from -120 to 0, such as -1",
    accepts: (value) => typeof value === "boolean" || isWithin(value, -120, 0),
  },
  loopFrom: TIME,
  lufs: { expected: "a loudness in LUFS from -60 to 0, such as -14", accepts: (value) => isWithin(value, -60, 0) },
  truePeak: { expected: "a level in dBTP from -60 to 0, such as -1", accepts: (value) => isWithin(value, -60, 0) },
  trim: SWITCH,
  multitrack: SWITCH,
  threads: whole(1, 1024),
  reuse: SWITCH,
  borrowChunks: SWITCH,
  cacheMegabytes: whole(0, 2 ** 20),
};

const EXCLUSIVE: readonly (readonly [OptionName, OptionName])[] = [
  ["block", "instrument"],
  ["lufs", "normalize"],
  ["loop", "loopFrom"],
  ["loop", "trim"],
  ["loopFrom", "trim"],
];

function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  return Object(value) === value ? `this ${Array.isArray(value) ? "list" : typeof value}` : String(value);
}

function checkOne(option: string, value: unknown): void {
  if (!Object.hasOwn(RULES, option)) {
    // A caller may keep other things in the same object, an encoder's options say; only a slip is refused.
    const meant = nearestName(option, Object.keys(RULES));
    if (meant === undefined) return;
    throw new OptionError((name) => `there is no option ${name(option)}; did you mean ${name(meant)}?`);
  }
  const { expected, accepts } = RULES[option as OptionName];
  if (!accepts(value)) throw new OptionError((name) => `${name(option)} takes ${expected}, not ${shown(value)}`);
}

export function checkOptions(options: PrepareOptions): void {
  if (typeof options !== "object" || options === null) {
    throw new OptionError(() => `the options must be an object, not ${shown(options)}`);
  }
  for (const [option, value] of Object.entries(options)) if (value !== undefined) checkOne(option, value);

  const clash = EXCLUSIVE.find((pair) => pair.every((option) => (options[option] ?? false) !== false));
  if (clash) throw new OptionError((name) => `${name(clash[0])} and ${name(clash[1])} can't be used together`);
  if (options.soundfont !== undefined && importFormatOf(options.path ?? "") !== "midi") {
    throw new OptionError((name) => `${name("soundfont")} is for MIDI files; in a song, \`multisampler\` plays a bank`);
  }
  // `samples` is also the length of a Sample Generator program.
  const own = importFormatOf(options.path ?? "") === "sampleGenerator" ? { ...options, samples: undefined } : options;
  const ofNote = (["pitch", "velocity", "samples"] as const).find((option) => own[option] !== undefined);
  if (ofNote !== undefined && options.instrument === undefined) {
    throw new OptionError((name) => `${name(ofNote)} describes one note, so it needs ${name("instrument")}`);
  }
  const [from, to] = [parseTime(options.from ?? 0), parseTime(options.to ?? Number.POSITIVE_INFINITY)];
  if (from && to && (from.unit === to.unit || to.amount === 0) && from.amount >= to.amount) {
    throw new OptionError((name) => `${name("to")} must be later than ${options.from ? name("from") : "the start"}`);
  }
}
