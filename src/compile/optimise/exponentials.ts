// Powers, logarithms and tanh, from operations that have vector forms. Whole powers of 2 come out exact.
import type { Builder } from "../ir/builder.js";
import { type Instruction, isConstant, isExactly } from "../ir/ir.js";
import { ROUNDER } from "../layout.js";
import { economised, factorial, polynomial } from "./polynomials.js";
import { orElseHost } from "./trigonometry.js";

/** (2^x - 1) / x, from -1/2 to 1/2. */
const powerSeries = economised((n) => Math.LN2 ** (n + 1) / factorial(n + 1), -0.5, 0.5, 11);
/** (ln((1 + s) / (1 - s)) - 2s) / s³, in powers of s². */
const logarithmSeries = economised((n) => 2 / (2 * n + 3), 0, 0.0295, 7);

const SMALLEST_NORMAL = 2 ** -1022;
/** These two are meant as bit patterns: the 52 bits of a fraction, and what takes √½ to 1. */
const FRACTION_BITS = SMALLEST_NORMAL - Number.MIN_VALUE;
const ROOT_HALF_TO_ONE = (1 - Math.SQRT1_2) * 2 ** 53 * Number.MIN_VALUE;

const MOST_MULTIPLICATIONS = 16;

/** 2^x is `scale * (1 + excess)`. Below 2^-1022 the scale is 0. */
function splitPowerOfTwo(b: Builder, x: Instruction): { scale: Instruction; excess: Instruction } {
  const bounded = b.apply("atLeast", x, -1023);
  const biased = b.add(bounded, ROUNDER + 1023);
  const fraction = b.subtract(bounded, b.subtract(biased, ROUNDER + 1023));
  const excess = b.multiply(fraction, polynomial(b, powerSeries, fraction));
  return { scale: b.emit("bitsShiftLeft", [biased], 52), excess };
}

/** Above this, the scale would overflow while the result need not. */
const LARGEST_EXPONENT = 1023;
/** Above this, a power that should be whole may miss by so much that it is another whole number. */
const LARGEST_SURE_EXPONENT = 36;

/** Adding this rounds a number to a multiple of 1/1024. */
const FINE_ROUNDER = ROUNDER / 1024;

/**
 * False for a value that narrowly misses a whole number or a short fraction, as 100 ^ 0.5 would. The host then decides,
 * since a step may see the value long afterwards, or in a DSP.
 */
function isNoNearMiss(b: Builder, value: Instruction): Instruction {
  const miss = b.apply("abs", b.subtract(value, b.subtract(b.add(value, FINE_ROUNDER), FINE_ROUNDER)));
  const isFar = b.apply("lessOrEqual", b.multiply(b.apply("abs", value), 2 ** -46), miss);
  return b.apply("or", isFar, b.apply("equal", miss, 0));
}

/** 2^x, and whether it can be relied on: never if x is NaN. */
function powerOfTwo(b: Builder, x: Instruction, largest: number): { value: Instruction; isUsual: Instruction } {
  const { scale, excess } = splitPowerOfTwo(b, x);
  const value = b.multiply(scale, b.add(excess, 1));
  return { value, isUsual: b.apply("and", b.apply("less", x, largest), isNoNearMiss(b, value)) };
}

export function exponential(b: Builder, x: Instruction): Instruction {
  const { value, isUsual } = powerOfTwo(b, b.multiply(x, Math.LOG2E), LARGEST_EXPONENT);
  return orElseHost(b, isUsual, value, "exp", x);
}

export function hyperbolicTangent(b: Builder, x: Instruction): Instruction {
  const { scale, excess } = splitPowerOfTwo(b, b.apply("atMost", b.multiply(x, 2 * Math.LOG2E), 64));
  const lessOne = b.add(b.multiply(scale, excess), b.subtract(scale, 1));
  return b.divide(lessOne, b.add(lessOne, 2));
}

export function logarithm(b: Builder, name: "ln" | "log2" | "log10", x: Instruction): Instruction {
  if (!x.varies) return b.apply(name, x);
  const shifted = b.apply("bitsAdd", x, ROOT_HALF_TO_ONE);
  const exponent = b.subtract(b.apply("bitsAdd", b.emit("bitsShiftRight", [shifted], 52), 2 ** 52), 2 ** 52 + 1023);
  const mantissa = b.apply("bitsAdd", b.apply("bitsAnd", shifted, FRACTION_BITS), Math.SQRT1_2);
  const s = b.divide(b.subtract(mantissa, 1), b.add(mantissa, 1));
  const square = b.multiply(s, s);
  const natural = b.multiply(s, b.add(b.multiply(square, polynomial(b, logarithmSeries, square)), 2));
  const [perOctave, perNatural] = { ln: [Math.LN2, 1], log2: [1, Math.LOG2E], log10: [Math.log10(2), Math.LOG10E] }[
    name
  ];
  const value = b.add(b.multiply(exponent, perOctave), b.multiply(natural, perNatural));
  // Silence is common, so 0 stays on the fast path.
  const isZero = b.apply("equal", x, 0);
  const isNormal = b.apply("and", b.apply("lessOrEqual", SMALLEST_NORMAL, x), b.apply("less", x, 1e308));
  const isUsual = b.apply("or", isZero, b.apply("and", isNormal, isNoNearMiss(b, value)));
  return orElseHost(b, isUsual, b.select(isZero, Number.NEGATIVE_INFINITY, value), name, x);
}

function wholePower(b: Builder, base: Instruction, exponent: number): Instruction {
  if (exponent < 0) return b.divide(1, wholePower(b, base, -exponent));
  if (exponent < 2) return exponent === 0 ? b.float(1) : base;
  const root = wholePower(b, base, exponent >> 1);
  return b.multiply(b.multiply(root, root), exponent % 2 === 1 ? base : 1);
}

export function power(b: Builder, base: Instruction, exponent: Instruction): Instruction {
  const { immediate } = exponent;
  if (isConstant(exponent) && Number.isInteger(immediate) && Math.abs(immediate) <= MOST_MULTIPLICATIONS) {
    return wholePower(b, base, immediate);
  }
  if (isExactly(exponent, 0.5)) return b.apply("sqrt", b.add(base, 0));
  const { value, isUsual } = powerOfTwo(b, b.multiply(exponent, logarithm(b, "log2", base)), LARGEST_SURE_EXPONENT);
  // A negative base has given NaN. A whole power of a whole number must be exact, even if it is a fraction such as 10 ^ -2.
  const isBroken = (x: Instruction): Instruction => b.apply("notEqual", x, b.apply("floor", x));
  const mayMiss = b.apply("or", b.apply("or", b.apply("lessOrEqual", base, 2), isBroken(base)), isBroken(exponent));
  return orElseHost(b, b.apply("and", isUsual, mayMiss), value, "power", base, exponent);
}
