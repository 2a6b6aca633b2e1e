// The names that the language itself defines.
import type { ClassKind, MathFunction, ReadOnlyName, Type } from "./program.js";
import { BOOLEAN, NUMBER, PITCH, WAVE } from "./types.js";

export interface ReadOnly {
  readonly type: Type;
  readonly kinds: readonly ClassKind[];
  /** Whether a song may give the name to something of its own, which then hides it. */
  readonly canBeHidden: boolean;
}

const INSTRUMENT: readonly ClassKind[] = ["instrument"];
const DSP: readonly ClassKind[] = ["dsp"];
const BLOCK: readonly ClassKind[] = ["block"];
const SOUNDS: readonly ClassKind[] = ["instrument", "dsp"];
const ALL: readonly ClassKind[] = ["instrument", "dsp", "block"];

export const READ_ONLY_NAMES: Readonly<Record<ReadOnlyName, ReadOnly>> = {
  lifetime: { type: NUMBER, kinds: ALL, canBeHidden: false },
  length: { type: NUMBER, kinds: SOUNDS, canBeHidden: false },
  selected_pitch: { type: PITCH, kinds: INSTRUMENT, canBeHidden: false },
  selected_velocity: { type: NUMBER, kinds: INSTRUMENT, canBeHidden: false },
  selected_wave: { type: WAVE, kinds: INSTRUMENT, canBeHidden: false },
  input: { type: NUMBER, kinds: DSP, canBeHidden: false },
  output: { type: NUMBER, kinds: SOUNDS, canBeHidden: false },
  tempo: { type: NUMBER, kinds: ALL, canBeHidden: false },
  input_left: { type: NUMBER, kinds: DSP, canBeHidden: true },
  input_right: { type: NUMBER, kinds: DSP, canBeHidden: true },
  output_left: { type: NUMBER, kinds: SOUNDS, canBeHidden: true },
  output_right: { type: NUMBER, kinds: SOUNDS, canBeHidden: true },
  sample_rate: { type: NUMBER, kinds: ALL, canBeHidden: true },
  position: { type: NUMBER, kinds: BLOCK, canBeHidden: true },
  pass: { type: NUMBER, kinds: BLOCK, canBeHidden: true },
};

export function isReadOnlyName(name: string): name is ReadOnlyName {
  return Object.hasOwn(READ_ONLY_NAMES, name);
}

/** With how many arguments each takes. */
export const MATH_FUNCTIONS: Readonly<Record<MathFunction, 1 | 2>> = {
  ...{ sin: 1, cos: 1, tan: 1, asin: 1, acos: 1, atan: 1, atan2: 2, tanh: 1 },
  ...{ exp: 1, ln: 1, log2: 1, log10: 1, sqrt: 1 },
  ...{ abs: 1, floor: 1, ceil: 1, round: 1, sign: 1, min: 2, max: 2 },
};

export function isMathFunction(name: string): name is MathFunction {
  return Object.hasOwn(MATH_FUNCTIONS, name);
}

export interface BuiltInRow {
  readonly entry: Type;
  /** Absent if the row is for both. */
  readonly onlyFor?: "instrument" | "block";
}

/** All but `select`. A `pitch` row also takes chords. */
export const BUILT_IN_ROWS: ReadonlyMap<string, BuiltInRow> = new Map<string, BuiltInRow>([
  ["pitch", { entry: PITCH, onlyFor: "instrument" }],
  ["velocity", { entry: NUMBER, onlyFor: "instrument" }],
  ["wave", { entry: WAVE, onlyFor: "instrument" }],
  ["transpose", { entry: NUMBER, onlyFor: "block" }],
  ["loop", { entry: BOOLEAN, onlyFor: "block" }],
  ["offset", { entry: NUMBER }],
  ["gain", { entry: NUMBER }],
  ["pan", { entry: NUMBER }],
]);
