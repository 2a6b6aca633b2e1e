// Finds the values that grow by the same amount in each cycle.
import type { BoundsOf } from "../accuracy/bounds.js";
import { ROUNDING } from "../accuracy/budget.js";
import { type Interval, largestSize, negated, ONE, product, reciprocal, sum, ZERO } from "../accuracy/intervals.js";
import type { Builder } from "../ir/builder.js";
import type { Instruction } from "../ir/ir.js";

export interface Line {
  /** In the new graph, and its bounds. */
  readonly slope: Instruction;
  readonly slopes: Interval;
  /** How far rounding can take the value, as written, from the straight line. */
  readonly noise: number;
}

type Mapped = (old: Instruction) => Instruction;

export function linesIn(b: Builder, boundsOf: BoundsOf): (old: Instruction, mapped: Mapped) => Line | undefined {
  const lines = new Map<Instruction, Line | undefined>();

  function derive(old: Instruction, mapped: Mapped): Line | undefined {
    const { operation, operands, varies } = old;
    const [x, y] = operands;
    if (!varies || operation === "lifetime")
      return { slope: b.float(Number(varies)), slopes: varies ? ONE : ZERO, noise: 0 };
    // The value is rounded, and so is its slope.
    const rounding = 2 * ROUNDING * largestSize(boundsOf(old));
    if (operation === "negate") {
      const line = lineOf(x, mapped);
      return line && { slope: b.apply(operation, line.slope), slopes: negated(line.slopes), noise: line.noise };
    }
    if (operation === "add" || operation === "subtract") {
      const [first, second] = [lineOf(x, mapped), lineOf(y, mapped)];
      if (first === undefined || second === undefined) return undefined;
      const slopes = sum(first.slopes, operation === "add" ? second.slopes : negated(second.slopes));
      return {
        slope: b.apply(operation, first.slope, second.slope),
        slopes,
        noise: first.noise + second.noise + rounding,
      };
    }
    if (operation !== "multiply" && operation !== "divide") return undefined;
    const [growing, factor] = operation === "multiply" && y.varies ? [y, x] : [x, y];
    const line = factor.varies ? undefined : lineOf(growing, mapped);
    if (line === undefined) return undefined;
    const scale = operation === "multiply" ? boundsOf(factor) : reciprocal(boundsOf(factor));
    const noise = line.noise * largestSize(scale) + rounding;
    return { slope: b.apply(operation, line.slope, mapped(factor)), slopes: product(line.slopes, scale), noise };
  }

  function lineOf(old: Instruction, mapped: Mapped): Line | undefined {
    if (!lines.has(old)) lines.set(old, derive(old, mapped));
    return lines.get(old);
  }
  return lineOf;
}
