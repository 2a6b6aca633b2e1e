// Shorter ways to a value, taken where the error budget has room for them.
import { type ErrorBudget, ROUNDING } from "../accuracy/budget.js";
import { largestSize, smallestSize } from "../accuracy/intervals.js";
import type { Builder } from "../ir/builder.js";
import type { Rewriter } from "../ir/rewrite.js";
import type { Scaling } from "./scaling.js";
import { isModest, LARGEST_ANGLE, orElseHost, QUICK_SINES, quickSineError, quickSineOrCosine } from "./trigonometry.js";

/** Beyond these, a reciprocal may overflow or vanish. */
const [SMALLEST_DIVISOR, LARGEST_DIVISOR] = [1e-100, 1e100];

/** Dividing by a steady value becomes multiplying by its reciprocal. */
export function useReciprocals(b: Builder, budget: ErrorBudget, scaling: Scaling): Rewriter {
  return (old, mapped) => {
    const { 0: x, 1: y } = old.operands;
    if (old.operation !== "divide" || !old.varies || y.varies) return undefined;
    const divisor = budget.boundsOf(y);
    if (smallestSize(divisor) < SMALLEST_DIVISOR || largestSize(divisor) > LARGEST_DIVISOR) return undefined;
    const error = 3 * ROUNDING * largestSize(budget.boundsOf(old));
    if (!budget.onlyScalesOutput(old) && !budget.spend(old, error)) return undefined;
    const [make, reciprocal] = [scaling.sizedOf(x), b.divide(1, mapped(y))];
    return make ? scaling.product(old, make, reciprocal) : b.multiply(mapped(x), reciprocal);
  };
}

export function useQuickSines(b: Builder, budget: ErrorBudget, scaling: Scaling): Rewriter {
  return (old, mapped) => {
    const { operation, operands } = old;
    if ((operation !== "sin" && operation !== "cos") || !mapped(operands[0]).varies) return undefined;
    const angle = largestSize(budget.boundsOf(operands[0]));
    const sine = QUICK_SINES.find((each) => budget.spend(old, quickSineError(each, angle)));
    if (sine === undefined) return undefined;
    if (angle < LARGEST_ANGLE) {
      const halfTurns = scaling.times(operands[0], 1 / Math.PI, mapped);
      return scaling.offer(old, (size) => quickSineOrCosine(b, operation, halfTurns, sine, size));
    }
    const x = mapped(operands[0]);
    return orElseHost(
      b,
      isModest(b, x),
      quickSineOrCosine(b, operation, b.multiply(x, 1 / Math.PI), sine, 1),
      operation,
      x,
    );
  };
}
