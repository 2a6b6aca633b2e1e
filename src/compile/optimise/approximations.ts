// Shorter ways to a value, taken where the error budget has room for them.
import { type ErrorBudget, ROUNDING } from "../accuracy/budget.js";
import { largestSize, smallestSize } from "../accuracy/intervals.js";
import type { Builder } from "../ir/builder.js";
import type { Rewriter } from "../ir/rewrite.js";
import { QUICK_SINES, quickSineError, quickSineOrCosine } from "./trigonometry.js";

/** Beyond these, a reciprocal may overflow or vanish. */
const [SMALLEST_DIVISOR, LARGEST_DIVISOR] = [1e-100, 1e100];

/** Dividing by a steady value becomes multiplying by its reciprocal. */
export function useReciprocals(b: Builder, budget: ErrorBudget): Rewriter {
  return (old, mapped) => {
    const { 0: x, 1: y } = old.operands;
    if (old.operation !== "divide" || !old.varies || y.varies) return undefined;
    const divisor = budget.boundsOf(y);
    if (smallestSize(divisor) < SMALLEST_DIVISOR || largestSize(divisor) > LARGEST_DIVISOR) return undefined;
    const error = 3 * ROUNDING * largestSize(budget.boundsOf(old));
    if (!budget.onlyScalesOutput(old) && !budget.spend(old, error)) return undefined;
    return b.multiply(mapped(x), b.divide(1, mapped(y)));
  };
}

export function useQuickSines(b: Builder, budget: ErrorBudget): Rewriter {
  return (old, mapped) => {
    const { operation, operands } = old;
    if ((operation !== "sin" && operation !== "cos") || !mapped(operands[0]).varies) return undefined;
    const angle = largestSize(budget.boundsOf(operands[0]));
    const sine = QUICK_SINES.find((each) => budget.spend(old, quickSineError(each, angle)));
    return sine && quickSineOrCosine(b, operation, mapped(operands[0]), sine, angle);
  };
}
