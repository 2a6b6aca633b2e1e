// Slides and splits as a block computes with them. A moving value is data: nothing here runs on every sample.
import { badRatioEnds, splitOfEmptyList } from "../analysis/messages/movement.js";
import type { ArithmeticOperator } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { depthOf } from "./classes.js";
import { type CurveOperator, type Moving, operate, valueAt } from "./curve.js";
import { Fault, required } from "./fault.js";
import type { Frame } from "./frame.js";
import { entryAt, reserve, type Sequence, share } from "./lists.js";
import { CURVE_BYTES } from "./memory.js";
import * as messages from "./messages/moving.js";
import { Control, MovingValue, Split, type Value } from "./values.js";

export type Quantity = number | MovingValue;

export function curveOf(value: Quantity): Moving {
  return typeof value === "number" ? value : value.curve;
}

/** What is wrong, if anything, with a slide between these ends. */
export function slideProblem(from: number, to: number, isExponential: boolean): "infinite" | "sign" | undefined {
  if (!Number.isFinite(from) || !Number.isFinite(to)) return "infinite";
  return isExponential && (from === 0 || Math.sign(from) !== Math.sign(to)) ? "sign" : undefined;
}

/** It has no span yet: one that starts after all time reads as its first end. */
export function untiedSlide(from: number, to: number, isExponential: boolean, origin: Span): MovingValue {
  const problem = slideProblem(from, to, isExponential);
  if (problem === "infinite") throw new Fault(messages.slideEndNotFinite(from, to), origin);
  if (problem === "sign") throw new Fault(badRatioEnds(), origin);
  return new MovingValue(
    { kind: "slide", from, to, isExponential, start: Infinity, length: 1, origin },
    1,
    false,
    false,
  );
}

/** `second` is left out for a function of one number. */
export function operateOn(
  frame: Frame,
  span: Span,
  operator: CurveOperator,
  first: Quantity,
  second?: Quantity,
): Quantity {
  const operands = second === undefined ? [first] : [first, second];
  const moving = operands.filter((operand) => typeof operand !== "number");
  if (moving.length === 0) return operate(operator, first as number, (second ?? 0) as number);
  const size = moving.reduce((sum, operand) => sum + operand.size, 1);
  if (size > LIMITS.movingValueSize) throw new Fault(messages.movingValueTooLarge(), span);
  frame.instance.allocate(frame, CURVE_BYTES, span);
  return new MovingValue(
    { kind: "operation", operator, operands: operands.map(curveOf) },
    size,
    moving.every(({ isTied }) => isTied),
    moving.some(({ readsSidechain }) => readsSidechain),
  );
}

/** Arithmetic on anything that has the type of a number or a pitch. */
export function arithmeticOn(frame: Frame, span: Span, operator: ArithmeticOperator, a: Value, b: Value): Value {
  if (a instanceof Control) return a;
  if (b instanceof Control) return b;
  if (a instanceof Split && b instanceof Split) throw new Fault(messages.arithmeticOnTwoSplits(), span);
  if (a instanceof Split) return mapSplit(frame, span, a, (entry) => arithmeticOn(frame, span, operator, entry, b));
  if (b instanceof Split) return mapSplit(frame, span, b, (entry) => arithmeticOn(frame, span, operator, a, entry));
  return operateOn(frame, span, operator, a as Quantity, b as Quantity);
}

export function mapSplit(frame: Frame, span: Span, { entries }: Split, change: (entry: Value) => Value): Split {
  reserve(frame, entries.length, span);
  return new Split(entries.map(change));
}

export function splitOf(list: Sequence, span: Span): Split {
  if (list.length === 0) throw new Fault(splitOfEmptyList(), span);
  if (list.length > LIMITS.splitParts) throw new Fault(messages.tooManySplitParts(), span);
  const split = new Split(Array.from({ length: list.length }, (_, index) => share(entryAt(list, index, span))));
  if (split.parts > LIMITS.splitParts) throw new Fault(messages.tooManySplitParts(), span);
  if (depthOf(split) > LIMITS.syntaxDepth) throw new Fault(messages.splitsTooDeep(), span);
  return split;
}

/** For a moving value that is read on one sample only. */
export function valueOnSample({ curve, readsSidechain }: MovingValue, sample: number, span: Span): number {
  if (readsSidechain) throw new Fault(messages.sidechainNotKnown(), span);
  return valueAt(curve, sample);
}

/** For every use that takes one value: a moving one gives what it is on the first sample of the block's pass. */
export function oneValue<Wanted extends Value>({ instance }: Frame, value: Value, span: Span): Wanted {
  if (typeof value !== "object") return value as Wanted;
  if (!(value instanceof MovingValue)) return required<Wanted>(value, span);
  return instance.valueInPass(value, span) as Wanted;
}
