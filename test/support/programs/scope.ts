import type { Choices } from "./choices.js";

/**
 * A `number` is made only by operations that IEEE 754 rounds one way, so every executor gets the same bits, and it
 * may decide a branch or a subscript. A `signal` may have been through a sine or a power, whose last bits may differ;
 * it only ever flows smoothly towards the output. `numbers`, `pitches` and `grid` are lists, never empty.
 */
export type Sort = "number" | "signal" | "pitch" | "boolean" | "string" | "numbers" | "pitches" | "grid";

export const SORTS: readonly Sort[] = ["number", "signal", "numbers", "boolean", "pitch", "grid", "string", "pitches"];

export interface Name {
  name: string;
  sort: Sort;
  writable: boolean;
}

export interface Signature {
  name: string;
  result: Sort;
  parameters: { name: string; sort: Sort; optional: boolean }[];
  hasState: boolean;
  /** How many calls deep it goes. */
  height: number;
}

export interface ProgramOptions {
  kind?: "instrument" | "dsp" | "block";
  /** No value passes from one cycle to the next. */
  stateless?: boolean;
  /** Some programs meet a run-time fault. Without this, none does. */
  faults?: boolean;
}

/** What all the scopes of one program share. */
export interface Writing extends ProgramOptions {
  choose: Choices;
  functions: Signature[];
  definitions: string[];
  names: number;
  isStereo: boolean;
}

export interface Scope {
  writing: Writing;
  variables: Name[];
  /** How many calls deep code here may go, and whether it may reach a unit generator. */
  height: number;
  mayHaveState: boolean;
  /** In a function: the sort that it returns. */
  returns?: Sort;
  loops: number;
}

export function freshName({ writing }: Scope, prefix: string): string {
  return `${prefix}${writing.names++}`;
}

export function namesOf({ variables }: Scope, sort: Sort, writableOnly = false): string[] {
  return variables.filter((each) => each.sort === sort && (each.writable || !writableOnly)).map(({ name }) => name);
}

/** Whether to leave out a guard against a run-time fault, this time. */
export function takesRisk({ writing }: Scope): boolean {
  return writing.faults === true && writing.choose.oneIn(12);
}
