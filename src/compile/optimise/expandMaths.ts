// Puts inline the maths that runs on every sample. What runs once a note stays a call to the host.
import type { MathsCompiledAs } from "../../builtins/maths.js";
import type { BoundsOf } from "../accuracy/bounds.js";
import { ANY, largestSize } from "../accuracy/intervals.js";
import type { Builder, Operand } from "../ir/builder.js";
import { type Instruction, isConstant, isExactly } from "../ir/ir.js";
import type { Operation } from "../ir/operations.js";
import type { Rewriter } from "../ir/rewrite.js";
import { isPowerOfTwo } from "../ir/simplify.js";
import { exponential, hyperbolicTangent, logarithm, power } from "./exponentials.js";
import type { RangeOf } from "./ranges.js";
import { arcTangent, orElseHost, sineOrCosine, tangent } from "./trigonometry.js";
import type { IsWhole } from "./wholeNumbers.js";

/** Exact, since people write noise generators with it. */
function remainder(b: Builder, x: Instruction, divisor: Instruction): Instruction {
  if (isConstant(divisor) && divisor.immediate >= 1 && isPowerOfTwo(divisor.immediate)) {
    return b.subtract(x, b.multiply(b.apply("floor", b.divide(x, divisor)), divisor));
  }
  // A counter or a phase is mostly in range already, and then needn't wait for a division.
  const isInRange = b.apply("and", b.apply("less", 0, x), b.apply("less", x, divisor));
  return b.branch(
    isInRange,
    () => [x],
    () => [remainderByDivision(b, x, divisor)],
  )[0];
}

/** For a whole `x` below 2^50 and a whole, positive divisor. The half keeps the quotient clear of a whole number. */
export function wholeRemainder(b: Builder, x: Instruction, divisor: Operand): Instruction {
  return b.subtract(x, b.multiply(b.apply("floor", b.multiply(b.add(x, 0.5), b.divide(1, divisor))), divisor));
}

const LARGEST_COUNT = 2 ** 48;

/** A counter's next value, which is mostly in range already. */
function isSteppedState({ operation, operands }: Instruction): boolean {
  return operation === "add" && operands.some(isConstant) && operands.some((one) => one.operation === "state");
}

/** `(counter + 1) % size` with a steady, whole size becomes a test for the wrap, which lanes know as a delay line's. */
export function wrapCounters(b: Builder, isWhole: IsWhole): Rewriter {
  return ({ operation, operands, varies }, mapped) => {
    const { 0: stepped, 1: divisor } = operands;
    if (operation !== "modulo" || !varies || !isSteppedState(stepped) || !isExactly(stepped.operands[1], 1))
      return undefined;
    const [counter, next, size] = [stepped.operands[0], stepped, divisor].map(mapped);
    if (size.varies || isConstant(size) || !isWhole(stepped) || !isWhole(divisor)) return undefined;
    const isInside = b.apply("and", b.apply("lessOrEqual", 0, counter), b.apply("less", counter, size));
    return orElseHost(b, isInside, b.select(b.apply("lessOrEqual", size, next), 0, next), operation, next, size);
  };
}

/** `lifetime % size`, or a tap's place in a line, needs no division if the size is steady. */
export function remaindersOfCounts(b: Builder, rangeOf: RangeOf, isWhole: IsWhole): Rewriter {
  return ({ operation, operands, varies }, mapped) => {
    if (operation !== "modulo" || !varies || isSteppedState(operands[0]) || !isWhole(operands[0])) return undefined;
    const [x, size] = operands.map(mapped);
    if (size.varies || (isConstant(size) && isPowerOfTwo(size.immediate))) return undefined;
    const range = rangeOf(operands[0]);
    const isBounded = range !== undefined && Math.max(range.high, -range.low) < LARGEST_COUNT;
    const isModest = (value: Instruction): Instruction => b.apply("less", b.apply("abs", value), LARGEST_COUNT);
    const isCount = b.apply("and", b.apply("equal", size, b.apply("floor", size)), b.apply("less", 0, size));
    return b.branch(
      b.apply("and", isCount, isModest(size)),
      () => [orElseHost(b, isBounded ? b.bool(true) : isModest(x), wholeRemainder(b, x, size), operation, x, size)],
      () => [remainder(b, x, size)],
    )[0];
  };
}

function remainderByDivision(b: Builder, x: Instruction, divisor: Instruction): Instruction {
  // The divisor is split into halves whose products with a modest quotient are exact.
  const spread = b.multiply(divisor, 2 ** 27 + 1);
  const high = b.subtract(spread, b.subtract(spread, divisor));
  const low = b.subtract(divisor, high);
  const quotient = b.apply("truncate", b.divide(x, divisor));
  const coarse = b.subtract(x, b.multiply(quotient, high));
  const rest = isExactly(low, 0) ? coarse : b.subtract(coarse, b.multiply(quotient, low));
  const hasWrongSign = b.select(b.apply("less", divisor, 0), b.apply("less", 0, rest), b.apply("less", rest, 0));
  const value = b.add(rest, b.select(hasWrongSign, divisor, 0));
  const isModest = b.apply("and", b.apply("less", b.apply("abs", quotient), 2 ** 26), b.apply("equal", high, high));
  return orElseHost(b, isModest, value, "modulo", x, divisor);
}

/** One machine instruction finds the lesser or the greater of two numbers, but it would drop a NaN on its right. */
function extreme(b: Builder, name: "min" | "max", operands: readonly Instruction[]): Instruction {
  const [x, y] = operands[0].varies ? operands : operands.toReversed();
  const value = b.apply(name === "min" ? "atMost" : "atLeast", x, y);
  return b.subtract(value, b.select(b.apply("notEqual", y, y), Number.NaN, 0));
}

type Inlined = "modulo" | "power" | MathsCompiledAs<"inline">;

type Expansion = (b: Builder, x: Instruction, y: Instruction, largestX: number) => Instruction;

const EXPANSIONS: Readonly<Record<Inlined, Expansion>> = {
  modulo: remainder,
  power,
  sin: (b, x, _, largest) => sineOrCosine(b, "sin", x, largest),
  cos: (b, x, _, largest) => sineOrCosine(b, "cos", x, largest),
  tan: tangent,
  atan: arcTangent,
  exp: exponential,
  tanh: hyperbolicTangent,
  ln: (b, x) => logarithm(b, "ln", x),
  log2: (b, x) => logarithm(b, "log2", x),
  log10: (b, x) => logarithm(b, "log10", x),
};

export function isInlined(operation: Operation): operation is Inlined {
  return Object.hasOwn(EXPANSIONS, operation);
}

/** `isExact` names the instructions that are left to the host all the same. */
export function expandMaths(b: Builder, isExact: (value: Instruction) => boolean, boundsOf?: BoundsOf): Rewriter {
  return (old, mapped) => {
    const { operation, operands } = old;
    if ((operation === "min" || operation === "max") && old.varies && !operands.map(mapped).some(isConstant))
      return extreme(b, operation, operands.map(mapped));
    if (!isInlined(operation) || isExact(old) || !operands.some((operand) => mapped(operand).varies)) return undefined;
    const [x, y] = operands.map(mapped);
    return EXPANSIONS[operation](b, x, y, largestSize(boundsOf?.(operands[0]) ?? ANY));
  };
}
