// A small typed IR in static single assignment form, with structured branches and loops.
import type { List, Wave } from "../../runtime/values.js";
import type { Operation } from "./operations.js";

/** Numbers, pitches, strings and classes are `float`. Lists, indexes and random keys are `int`. */
export type IrType = "float" | "int" | "bool" | "void";

/** A list made by repetition. While one variable holds it, its first `length` entries exist and can be written. */
export interface FilledList {
  readonly length: number;
  escaped: boolean;
}

export interface Instruction {
  readonly id: number;
  readonly operation: Operation;
  readonly type: IrType;
  readonly operands: readonly Instruction[];
  /** A constant's value, an offset, a fault site or an index, as the operation has it. */
  readonly immediate: number;
  /** Whether it may change from one sample to the next. What doesn't is computed before the sample loop. */
  readonly varies: boolean;
  /** The value of a list constant. */
  known?: List | Wave;
  /** A list that is never freed or written to, so that nobody counts references to it. */
  permanent?: boolean;
  filled?: FilledList;
  /** An effect that nothing can observe. */
  isDropped?: boolean;
  /** An `if` whose second arm is for rare cases. */
  isUsuallyTrue?: boolean;
  /** The two arms of an `if`, or the body of a `loop`. */
  regions?: readonly Region[];
  /** The values that an `if` gives, or that a `loop` carries. */
  results?: readonly Instruction[];
  /** The `if` or `loop` of a `result`. */
  owner?: Instruction;
}

/** A loop's body runs at least once. It yields its next values, and last whether to go round again. */
export interface Region {
  readonly body: readonly Instruction[];
  readonly yields: readonly Instruction[];
}

/** A slot of the instance's record, and what one cycle leaves in it. */
export interface StateUpdate {
  readonly slot: number;
  readonly next: Instruction;
}

/** One cycle of an instance, or the body of a function that is not inlined. */
export interface Graph {
  readonly prologue: readonly Instruction[];
  readonly body: readonly Instruction[];
  /** A sample for each channel, or the function's result. */
  readonly outputs: readonly Instruction[];
  /** The fault site of the last `output` executed. Without one, any value may be given out. */
  readonly outputSite?: Instruction;
  /** How many loop iterations and calls a later cycle has counted. */
  readonly iterations?: Instruction;
  /** In speculative code: a steady condition, without which no cycle may be run. */
  readonly precondition?: Instruction;
  readonly updates: readonly StateUpdate[];
}

export function isConstant(value: Instruction): boolean {
  return value.operation === "constant";
}

export function isExactly(value: Instruction, number: number): boolean {
  return value.operation === "constant" && value.known === undefined && Object.is(value.immediate, number);
}

export function forEachInstruction(body: readonly Instruction[], visit: (instruction: Instruction) => void): void {
  // This runs cold, where an index is several times as quick as an iterator.
  for (let at = 0; at < body.length; at++) {
    const instruction = body[at];
    visit(instruction);
    if (instruction.regions) for (const region of instruction.regions) forEachInstruction(region.body, visit);
  }
}

/** The values that a `result` may take: one from each arm, or a loop's first and next. */
export function sourcesOf({ owner, immediate }: Instruction): Instruction[] {
  const yielded = owner?.regions?.map((region) => region.yields[immediate]) ?? [];
  return owner?.operation === "loop" ? [owner.operands[immediate], ...yielded] : yielded;
}
