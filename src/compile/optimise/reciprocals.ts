// Dividing by a steady value becomes multiplying by its reciprocal, where the last bit can't matter.
import type { Builder } from "../ir/builder.js";
import type { Instruction } from "../ir/ir.js";
import type { Rewriter } from "../ir/rewrite.js";

export function useReciprocals(b: Builder, isTolerant: (value: Instruction) => boolean): Rewriter {
  return (old, mapped) => {
    if (old.operation !== "divide" || !old.varies || old.operands[1].varies || !isTolerant(old)) return undefined;
    return b.multiply(mapped(old.operands[0]), b.divide(1, mapped(old.operands[1])));
  };
}
