// Builds and simplifies the curves of a score. Each function gives its argument itself where it can, since the
// renderer computes a curve once for all who share the object.
import type { Span } from "../diagnostics/source.js";
import {
  type Curve,
  type CurveOperator,
  type Moving,
  operate,
  partsOf,
  type SidechainCurve,
  sameCurve,
  stepAt,
} from "../runtime/curve.js";
import { memoised } from "../runtime/memo.js";
import { curveOf, type Quantity } from "../runtime/moving.js";
import { MovingValue } from "../runtime/values.js";
import type { Clock } from "./clock.js";
import { positionCurve } from "./positionCurve.js";

export function operation(operator: CurveOperator, ...operands: Moving[]): Moving {
  const [first, second = 0] = operands;
  if (typeof first === "number" && typeof second === "number") return operate(operator, first, second);
  return { kind: "operation", operator, operands };
}

/** Of values that are tied. The limit on size is for what a song builds: this adds one for each block above. */
export function sum(a: Quantity, b: Quantity): Quantity {
  if (typeof a === "number" && typeof b === "number") return a + b;
  if (a === 0 || b === 0) return a === 0 ? b : a;
  return madeFrom([a, b], operation("+", curveOf(a), curveOf(b)));
}

function madeFrom(parts: readonly Quantity[], curve: Moving): Quantity {
  if (typeof curve === "number") return curve;
  const moving = parts.filter((part) => typeof part !== "number");
  const size = 1 + moving.reduce((most, part) => Math.max(most, part.size), 0);
  return new MovingValue(
    curve,
    size,
    true,
    moving.some(({ readsSidechain }) => readsSidechain),
  );
}

function tiedCurve(curve: Moving, start: number, end: number, clock: Clock): Moving {
  if (typeof curve === "number") return curve;
  if (curve.kind === "sidechain") return curve.bus < 0 ? 0 : curve;
  if (curve.kind === "slide" && curve.start === Infinity) {
    if (curve.isClock) return positionCurve(clock, clock.sampleRate, start, Math.max(end, start + 1));
    // A span of no samples is a step.
    return end > start ? { ...curve, start, length: end - start } : { ...curve, start: start - 1, length: 1 };
  }
  if (curve.kind !== "operation") return curve;
  const operands = curve.operands.map((operand) => tiedCurve(operand, start, end, clock));
  return operands.every((operand, index) => operand === curve.operands[index])
    ? curve
    : operation(curve.operator, ...operands);
}

/** Gives those of its slides that have no span yet the one from `start` up to `end`, and its LFOs the clock. */
export function tied(value: MovingValue, start: number, end: number, clock: Clock): Quantity {
  if (value.isTied) return value;
  const curve = tiedCurve(value.curve, start, end, clock);
  return typeof curve === "number" ? curve : new MovingValue(curve, value.size, true, value.readsSidechain);
}

export interface Step {
  readonly sample: number;
  readonly value: Quantity;
}

/** One value for those that take over from one another. Of those that share a sample, the last counts. */
export function inSteps(steps: readonly Step[], origin?: Span): Quantity {
  const starts: number[] = [];
  const values: Quantity[] = [];
  for (const { sample, value } of steps) {
    if (starts.length > 0 && sample <= starts[starts.length - 1]) values[values.length - 1] = value;
    else if (values.length === 0 || !sameCurve(curveOf(value), curveOf(values[values.length - 1]))) {
      starts.push(sample);
      values.push(value);
    }
  }
  return values.length === 1
    ? values[0]
    : madeFrom(values, { kind: "steps", starts, values: values.map(curveOf), origin });
}

/** One for each side-chain that it reads. */
export const sidechainsIn: (curve: Curve) => readonly SidechainCurve[] = memoised((curve) => {
  if (curve.kind === "sidechain") return [curve];
  const all = partsOf(curve).flatMap((part) => (typeof part === "number" ? [] : sidechainsIn(part)));
  return all.length < 2 ? all : [...new Map(all.map((read) => [read.bus, read])).values()];
});

/** Something simpler, if there is one, that is the same on the samples from `first` to `last`. */
export function narrowed(curve: Moving, first: number, last: number): Moving {
  if (typeof curve === "number") return curve;
  switch (curve.kind) {
    case "slide":
      if (last <= curve.start || curve.from === curve.to) return curve.from;
      return first >= curve.start + curve.length ? curve.to : curve;
    case "steps": {
      const step = stepAt(curve, first);
      // A circle of side-chains is judged whatever the times, so none of them may drop out here.
      const isOneStep = step === stepAt(curve, last) && sidechainsIn(curve).length === 0;
      return isOneStep ? narrowed(curve.values[step], first, last) : curve;
    }
    case "operation": {
      const operands = curve.operands.map((operand) => narrowed(operand, first, last));
      return operands.every((operand) => typeof operand === "number") ? operation(curve.operator, ...operands) : curve;
    }
    case "sidechain":
    case "computed":
      return curve;
  }
}

/** The samples between `first` and `last` on which a curve, or a part of it, turns a corner. */
export function cornersOf(curve: Curve, first: number, last: number): number[] {
  const isSteps = curve.kind === "steps";
  const [from, to] = isSteps ? [stepAt(curve, first), stepAt(curve, last) + 1] : [0, 2];
  const own = isSteps
    ? curve.starts.slice(from, to)
    : curve.kind === "slide"
      ? [curve.start, curve.start + curve.length]
      : [];
  const parts = partsOf(curve).slice(from, to);
  return [
    ...own.flatMap((sample) => [sample - 1, sample]).filter((sample) => sample > first && sample < last),
    ...parts.flatMap((part) => (typeof part === "number" ? [] : cornersOf(part, first, last))),
  ];
}
