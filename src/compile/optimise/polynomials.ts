import type { Builder, Operand } from "../ir/builder.js";
import type { Instruction } from "../ir/ir.js";

/**
 * A polynomial of `terms` coefficients that is close to the best one between `low` and `high`: the Taylor series,
 * with its higher terms traded one by one for Chebyshev polynomials.
 */
export function economised(taylor: (power: number) => number, low: number, high: number, terms: number): number[] {
  const coefficients = Array.from({ length: terms + 8 }, (_, power) => taylor(power));
  const [scale, shift] = [2 / (high - low), -(high + low) / (high - low)];
  const chebyshev: number[][] = [[1], [shift, scale]];
  for (let degree = 2; degree < coefficients.length; degree++) {
    const [last, before] = [chebyshev[degree - 1], chebyshev[degree - 2]];
    const term = (power: number): number =>
      2 * (shift * (last[power] ?? 0) + scale * (last[power - 1] ?? 0)) - (before[power] ?? 0);
    chebyshev.push(Array.from({ length: degree + 1 }, (_, power) => term(power)));
  }
  for (let degree = coefficients.length - 1; degree >= terms; degree--) {
    const weight = coefficients[degree] / chebyshev[degree][degree];
    for (let power = 0; power <= degree; power++) coefficients[power] -= weight * chebyshev[degree][power];
  }
  return coefficients.slice(0, terms);
}

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

export function horner(b: Builder, coefficients: readonly Operand[], x: Instruction): Instruction {
  const highest = b.float(coefficients[coefficients.length - 1]);
  return coefficients
    .slice(0, -1)
    .reduceRight<Instruction>((sum, coefficient) => b.add(b.multiply(sum, x), coefficient), highest);
}

/** The even and the odd powers are two chains that run side by side. */
export function polynomial(b: Builder, coefficients: readonly number[], x: Instruction): Instruction {
  const square = b.multiply(x, x);
  const [even, odd] = [0, 1].map((parity) => coefficients.filter((_, power) => power % 2 === parity));
  return b.add(horner(b, even, square), b.multiply(horner(b, odd, square), x));
}
