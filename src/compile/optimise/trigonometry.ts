// Sine, cosine, tangent and arc tangent, from operations that have vector forms. All are within about 1e-15.

import { ROUNDING } from "../accuracy/budget.js";
import type { Builder, Operand } from "../ir/builder.js";
import type { Instruction } from "../ir/ir.js";
import type { HostMaths } from "../ir/operations.js";
import { ROUNDER } from "../layout.js";
import { economised, factorial, horner, polynomial } from "./polynomials.js";

// π in three parts. The first two are short enough that their products with a count of half turns are exact.
const PI_HIGH = Math.floor(Math.PI * 2 ** 24) / 2 ** 24;
const PI_MIDDLE = Math.floor((Math.PI - PI_HIGH) * 2 ** 49) / 2 ** 49;
const PI_LOW = Math.PI - PI_HIGH - PI_MIDDLE + 1.2246467991473532e-16;
export const LARGEST_ANGLE = 2e8;

export interface QuickSine {
  readonly series: readonly number[];
  readonly error: number;
}

function quickSine(terms: number, error: number): QuickSine {
  const taylor = (n: number): number => (-(Math.PI ** 2)) ** n * (Math.PI / factorial(2 * n + 1));
  return { series: economised(taylor, 0, 0.25, terms), error };
}

/** (sin x - x) / x³, in powers of x². */
const sineSeries = economised((n) => (-1) ** (n + 1) / factorial(2 * n + 3), 0, (Math.PI / 2) ** 2, 7);
// The peak is pushed just past 1 and then clamped, so that sin(π / 2) is exactly 1 and nothing is above it.
sineSeries[6] += 2e-18;

/** sin(π x) / x, in powers of x², and how far that leaves the sine. The shortest comes first. */
export const QUICK_SINES: readonly QuickSine[] = [quickSine(5, 1e-8), quickSine(6, 1e-10)];

/** (atan x - x) / x³, in powers of x², up to tan(π / 8). */
const arcTangentSeries = economised((n) => (-1) ** (n + 1) / (2 * n + 3), 0, 0.172, 10);

/** `value` where `usual` holds. The rare rest is left to the host. */
export function orElseHost(
  b: Builder,
  usual: Instruction,
  value: Instruction,
  name: HostMaths,
  ...operands: Instruction[]
): Instruction {
  return b.usually(
    usual,
    () => [value],
    () => [b.emit(name, operands)],
  )[0];
}

/** Up to this angle two parts of π will do, since the second's product is too small for its rounding to matter. */
const SMALL_ANGLE = 2 ** 10;
const PI_SHORT = Math.floor(Math.PI * 2 ** 40) / 2 ** 40;
const PI_REST = Math.PI - PI_SHORT + 1.2246467991473532e-16;

function lessHalfTurns(
  b: Builder,
  x: Instruction,
  halfTurns: Instruction,
  largestAngle: number = LARGEST_ANGLE,
): Instruction {
  const parts = largestAngle <= SMALL_ANGLE ? [PI_SHORT, PI_REST] : [PI_HIGH, PI_MIDDLE, PI_LOW];
  return parts.reduce((rest, part) => b.subtract(rest, b.multiply(halfTurns, part)), x);
}

export function isModest(b: Builder, x: Instruction): Instruction {
  return b.apply("less", b.apply("abs", x), LARGEST_ANGLE);
}

function isClearOf(b: Builder, value: Instruction, size: number): Instruction {
  return b.apply("less", 16 * Number.EPSILON, b.apply("abs", b.subtract(b.apply("abs", value), size)));
}

export function sineOrCosine(
  b: Builder,
  name: "sin" | "cos",
  x: Instruction,
  largestAngle: number = LARGEST_ANGLE,
): Instruction {
  const scaled = b.multiply(x, 1 / Math.PI);
  const rounded = b.add(name === "sin" ? scaled : b.add(scaled, 0.5), ROUNDER);
  const count = b.subtract(rounded, ROUNDER);
  const rest = lessHalfTurns(b, x, name === "sin" ? count : b.subtract(count, 0.5), largestAngle);
  const signed = b.apply("bitsXor", rest, b.emit("bitsShiftLeft", [rounded], 63));
  const square = b.multiply(rest, rest);
  const sine = b.add(signed, b.multiply(b.multiply(signed, square), polynomial(b, sineSeries, square)));
  // Half is the one other round number that the sine of a simple angle can be.
  const isNotHalf = b.apply("less", 24 * Number.EPSILON, b.apply("abs", b.subtract(square, (Math.PI / 6) ** 2)));
  const isUsual = largestAngle < LARGEST_ANGLE ? isNotHalf : b.apply("and", isModest(b, x), isNotHalf);
  return orElseHost(b, isUsual, b.apply("atLeast", b.apply("atMost", sine, 1), -1), name, x);
}

/** For an angle up to this size. It is rounded again when it is turned into half turns. */
export function quickSineError({ error }: QuickSine, largestAngle: number): number {
  return error + 3 * ROUNDING * Math.min(largestAngle, LARGEST_ANGLE);
}

/** `size` times the sine of a modest angle, given in half turns. It may pass that size, and is not 0 where the sine is. */
export function quickSineOrCosine(
  b: Builder,
  name: "sin" | "cos",
  angle: Instruction,
  { series }: QuickSine,
  size: Operand,
): Instruction {
  const halfTurns = name === "sin" ? angle : b.add(angle, 0.5);
  const rounded = b.add(halfTurns, ROUNDER);
  const rest = b.subtract(halfTurns, b.subtract(rounded, ROUNDER));
  const signed = b.apply("bitsXor", rest, b.emit("bitsShiftLeft", [rounded], 63));
  const coefficients = series.map((coefficient) => b.multiply(coefficient, size));
  return b.multiply(signed, horner(b, coefficients, b.multiply(rest, rest)));
}

/** Lambert's continued fraction, cut after eight terms, on an eighth of a turn. */
export function tangent(b: Builder, x: Instruction): Instruction {
  const rounded = b.add(b.multiply(x, 2 / Math.PI), ROUNDER);
  const rest = lessHalfTurns(b, x, b.multiply(b.subtract(rounded, ROUNDER), 0.5));
  const square = b.multiply(rest, rest);
  const above = b.multiply(rest, polynomial(b, [2027025, -270270, 6930, -36], square));
  const below = polynomial(b, [2027025, -945945, 51975, -630, 1], square);
  const isOdd = b.apply("less", b.apply("bitsXor", 1, b.emit("bitsShiftLeft", [rounded], 63)), 0);
  const ratio = b.divide(b.select(isOdd, b.apply("negate", below), above), b.select(isOdd, above, below));
  return orElseHost(b, b.apply("and", isModest(b, x), isClearOf(b, ratio, 1)), ratio, "tan", x);
}

export function arcTangent(b: Builder, x: Instruction): Instruction {
  const size = b.apply("abs", x);
  const [isSmall, isLarge] = [b.apply("less", size, Math.SQRT2 - 1), b.apply("less", Math.SQRT2 + 1, size)];
  const pick = (small: Instruction | number, middle: Instruction | number, large: Instruction | number): Instruction =>
    b.select(isSmall, small, b.select(isLarge, large, middle));
  const rest = b.divide(pick(size, b.subtract(size, 1), -1), pick(1, b.add(size, 1), size));
  const square = b.multiply(rest, rest);
  const angle = b.add(rest, b.multiply(b.multiply(rest, square), polynomial(b, arcTangentSeries, square)));
  return b.apply("bitsXor", b.add(pick(0, Math.PI / 4, Math.PI / 2), angle), b.apply("bitsAnd", x, -0));
}
