// The types of the built-ins, and the built-in rows.
import type { TypeName } from "../builtins/record.js";
import type { OverridableRow, Type } from "./program.js";
import { BOOLEAN, listOf, NUMBER, PITCH, STRING, WAVE } from "./types.js";

export const NAMED_TYPES: Readonly<Record<Exclude<TypeName, "ordered">, Type>> = {
  number: NUMBER,
  pitch: PITCH,
  string: STRING,
  wave: WAVE,
  spectrum: listOf(WAVE),
};

export interface BuiltInRow {
  readonly entry: Type;
  /** Absent if the row is for both. */
  readonly onlyFor?: "instrument" | "block";
}

/** All but `select`, `tempo` and those below. A `pitch` row also takes chords. */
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

/** Built in, unless some class of the song has a parameter of that name. */
export const OVERRIDABLE_ROWS: Readonly<Record<OverridableRow, BuiltInRow>> = {
  gate: { entry: NUMBER, onlyFor: "instrument" },
  choke_group: { entry: NUMBER, onlyFor: "instrument" },
};

export function isOverridableRow(name: string): name is OverridableRow {
  return Object.hasOwn(OVERRIDABLE_ROWS, name);
}
