// A moving value, tied to samples of the piece. Curves never change, and equal ones should be one object:
// the renderer computes each object once for all who read it.
import type { ArithmeticOperator } from "../analysis/program.js";
import { MATHS, type MathsName } from "../builtins/maths.js";
import type { Span } from "../diagnostics/source.js";
import { calculate } from "./arithmetic.js";
import { lastPassing } from "./search.js";

export type Moving = number | Curve;

export type CurveOperator = ArithmeticOperator | MathsName;

export type Curve = Slide | Steps | CurveOperation | SidechainCurve | ComputedCurve;

/** `from` before `start`, and `to` from `start + length` on. `start` is whole, and `length` is above 0. */
export interface Slide {
  readonly kind: "slide";
  readonly from: number;
  readonly to: number;
  readonly isExponential: boolean;
  readonly start: number;
  readonly length: number;
  /** Where it is written. Absent for a choke's fade. */
  readonly origin?: Span;
  /** Only while it has no span: where it would get one, it becomes the position of that block. */
  readonly isClock?: true;
}

/** `values[i]` holds from `starts[i]`, which are whole and rise. The first also holds before its start. */
export interface Steps {
  readonly kind: "steps";
  readonly starts: readonly number[];
  readonly values: readonly Moving[];
  /** The row whose held frames made it. */
  readonly origin?: Span;
}

/** One or two operands, of which at least one moves. */
export interface CurveOperation {
  readonly kind: "operation";
  readonly operator: CurveOperator;
  readonly operands: readonly Moving[];
}

/** The sound of the side-chain with this index in the score's `buses`. */
export interface SidechainCurve {
  readonly kind: "sidechain";
  readonly bus: number;
  readonly origin?: Span;
}

/** Any function of time. It is called for every sample, so it is the slow way. */
export interface ComputedCurve {
  readonly kind: "computed";
  at(sample: number): number;
  /** A quicker way to the values from the sample `from` on. None may depend on where the array begins or ends. */
  fill?(values: Float64Array, from: number): void;
  /** Two curves with the same make-up have the same values. */
  readonly makeUp?: MakeUp;
}

/** All that something follows from: its own numbers, if they can be listed, and perhaps another such thing. */
export interface MakeUp {
  numbers(): number[] | undefined;
  readonly followed: MakeUp | undefined;
}

export type SidechainReader = (bus: number, sample: number) => number;

export function slideAt({ from, to, isExponential, start, length }: Slide, sample: number): number {
  const elapsed = sample - start;
  if (elapsed <= 0) return from;
  if (elapsed >= length) return to;
  return isExponential ? from * (to / from) ** (elapsed / length) : from + ((to - from) * elapsed) / length;
}

/** The index of the value that holds at a sample. */
export function stepAt({ starts }: Steps, sample: number): number {
  return lastPassing(starts.length, (index) => starts[index] <= sample);
}

export function operate(operator: CurveOperator, first: number, second: number): number {
  if (!Object.hasOwn(MATHS, operator)) return calculate(operator as ArithmeticOperator, first, second);
  const compute: (first: number, second: number) => number = MATHS[operator as MathsName].compute;
  return compute(first, second);
}

/** The plain meaning of a moving value. Without a reader, side-chains are 0, as an init section sees them. */
export function valueAt(value: Moving, sample: number, sidechain?: SidechainReader): number {
  if (typeof value === "number") return value;
  switch (value.kind) {
    case "slide":
      return slideAt(value, sample);
    case "steps":
      return valueAt(value.values[stepAt(value, sample)], sample, sidechain);
    case "operation": {
      const [first, second = 0] = value.operands;
      return operate(value.operator, valueAt(first, sample, sidechain), valueAt(second, sample, sidechain));
    }
    case "sidechain":
      return sidechain?.(value.bus, sample) ?? 0;
    case "computed":
      return value.at(sample);
  }
}

/** Whether two are built alike, wherever they were written. Steps are only ever handed on, so they aren't looked into. */
export function sameCurve(a: Moving, b: Moving): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a === "number" || typeof b === "number") return false;
  if (a.kind === "slide" && b.kind === "slide") {
    const sameEnds = Object.is(a.from, b.from) && Object.is(a.to, b.to) && a.isExponential === b.isExponential;
    return sameEnds && a.start === b.start && a.length === b.length && a.isClock === b.isClock;
  }
  if (a.kind === "sidechain" && b.kind === "sidechain") return a.bus === b.bus;
  if (a.kind !== "operation" || b.kind !== "operation" || a.operator !== b.operator) return false;
  return a.operands.every((operand, index) => sameCurve(operand, b.operands[index]));
}

/** The values that a curve is made from. */
export function partsOf(curve: Curve): readonly Moving[] {
  if (curve.kind === "operation") return curve.operands;
  return curve.kind === "steps" ? curve.values : [];
}
