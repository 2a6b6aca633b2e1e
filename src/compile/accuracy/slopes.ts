// How far a small error in one value of a cycle moves another: the chain rule, on intervals, from the last instruction back.
import { type Graph, type Instruction, sourcesOf } from "../ir/ir.js";
import type { LiveSet } from "../ir/liveness.js";
import { type BoundsOf, ofPower } from "./bounds.js";
import {
  ANY,
  around,
  type Interval,
  largestSize,
  negated,
  ONE,
  product,
  reciprocal,
  smallestSize,
  sum,
  WITHIN_ONE,
  ZERO,
  ZERO_TO_ONE,
} from "./intervals.js";

/** The slope at a step, a pole or the edge of a domain. There the smallest error may change anything, or cause a fault. */
const STEP = undefined;
type Slope = Interval | typeof STEP;

/** Well clear of 0, by more than any error that it may carry. */
function avoidsZero(x: Interval): boolean {
  return smallestSize(x) > 2 ** -20 * largestSize(x);
}

function ofPowerSlopes(base: Interval, exponent: Interval, value: Interval): Slope[] {
  const isPositive = base[0] > 0 && avoidsZero(base);
  const isPolynomial = exponent[0] === exponent[1] && Number.isInteger(exponent[0]) && exponent[0] >= 1;
  return [
    isPositive || isPolynomial ? product(exponent, ofPower(base, sum(exponent, [-1, -1]))) : STEP,
    isPositive ? product(value, around(Math.log(base[0]), Math.log(base[1]))) : STEP,
  ];
}

/** For each operand. Whatever is not named here is a step in all of them. */
function slopesOf(value: Instruction, boundsOf: BoundsOf): readonly Slope[] {
  const [x, y] = value.operands.map(boundsOf);
  switch (value.operation) {
    case "add":
      return [ONE, ONE];
    case "subtract":
      return [ONE, negated(ONE)];
    case "negate":
      return [negated(ONE)];
    case "multiply":
      return [y, x];
    case "divide":
      return [reciprocal(y), avoidsZero(y) ? negated(product(boundsOf(value), reciprocal(y))) : STEP];
    case "abs":
    case "sin":
    case "cos":
      return [WITHIN_ONE];
    case "min":
    case "max":
    case "atMost":
    case "atLeast":
    case "tanh":
    case "atan":
      return [ZERO_TO_ONE, ZERO_TO_ONE];
    case "exp":
      return [boundsOf(value)];
    case "sqrt":
      return ofPowerSlopes(x, [0.5, 0.5], boundsOf(value));
    case "power":
      return ofPowerSlopes(x, y, boundsOf(value));
    case "ln":
    case "log2":
    case "log10":
      return [avoidsZero(x) ? product([0, Math.LOG2E], reciprocal(x)) : STEP];
    case "select":
      return [STEP, ZERO_TO_ONE, ZERO_TO_ONE];
    // A list's error is that of its worst entry. Two entries may be off in opposite ways, so they never cancel.
    case "listRead":
      return [WITHIN_ONE, STEP];
    case "listWrite":
      return [ONE, STEP, WITHIN_ONE];
    case "header":
      return [ZERO];
    default:
      return [];
  }
}

/** How much the sum of `targets` changes with each value. Unbounded for a value that reaches a step or a loop, wherever that leads. */
export function slopesTowards(
  targets: readonly Instruction[],
  graph: Graph,
  live: LiveSet,
  boundsOf: BoundsOf,
): BoundsOf {
  const slopes: Interval[] = [];
  const slopeOf: BoundsOf = ({ id }) => slopes[id] ?? ZERO;
  const add = (value: Instruction, slope: Slope, onward: Interval): void => {
    slopes[value.id] = slope === STEP ? ANY : sum(slopeOf(value), product(slope, onward));
  };
  const visit = (body: readonly Instruction[]): void => {
    for (const value of body.toReversed()) {
      if (!live.has(value)) continue;
      for (const result of value.results ?? []) {
        const slope = value.operation === "if" ? ZERO_TO_ONE : STEP;
        if (live.has(result)) for (const source of sourcesOf(result)) add(source, slope, slopeOf(result));
      }
      for (const region of value.regions ?? []) visit(region.body);
      const local = slopesOf(value, boundsOf);
      for (const [index, operand] of value.operands.entries()) add(operand, local[index], slopeOf(value));
    }
  };
  for (const target of targets) add(target, ONE, ONE);
  visit(graph.body);
  visit(graph.prologue);
  return slopeOf;
}
