// The sine of a steadily growing phase obeys s(n + k) = 2 cos(k ω) s(n) - s(n - k): two operations, not thirty.
import type { Builder } from "../ir/builder.js";
import type { Instruction } from "../ir/ir.js";
import type { Rewriter } from "../ir/rewrite.js";
import { ANCHOR_SAMPLES } from "../layout.js";
import { isModest, sineOrCosine } from "./trigonometry.js";

export interface Rotor {
  /** Stands in the graph for the sine, which is its operand. */
  readonly value: Instruction;
  /** The sine one stride earlier. With the sine itself, it anchors the recurrence. */
  readonly earlier: Instruction;
  readonly twiceCosine: Instruction;
  /** False once the phase is so large that its own rounding, which rotation doesn't have, can be heard. */
  readonly isFaithful: Instruction;
}

/** How much a value grows in each cycle, if that is steady. */
function findSlopes(
  b: Builder,
  mapped: (old: Instruction) => Instruction,
): (old: Instruction) => Instruction | undefined {
  const slopes = new Map<Instruction, Instruction | undefined>();
  function derive({ operation, operands: [x, y], varies }: Instruction): Instruction | undefined {
    if (!varies || operation === "lifetime") return b.float(varies ? 1 : 0);
    if (operation === "negate" || operation === "add" || operation === "subtract") {
      const [first, second] = [slopeOf(x), y && slopeOf(y)];
      return first && (y === undefined || second) ? b.apply(operation, first, second) : undefined;
    }
    if (operation !== "multiply" && operation !== "divide") return undefined;
    const [growing, factor] = operation === "multiply" && y.varies ? [y, x] : [x, y];
    const slope = factor.varies ? undefined : slopeOf(growing);
    return slope && b.apply(operation, slope, mapped(factor));
  }
  function slopeOf(old: Instruction): Instruction | undefined {
    if (!slopes.has(old)) slopes.set(old, derive(old));
    return slopes.get(old);
  }
  return slopeOf;
}

/** Adds to `rotors` as it goes. `stride` is how many samples the kernel computes at a time. */
export function rotateSines(
  b: Builder,
  isTolerant: (value: Instruction) => boolean,
  stride: number,
  rotors: Rotor[],
): Rewriter {
  let slopeOf: ReturnType<typeof findSlopes> | undefined;
  return (old, mapped) => {
    const { operation, operands } = old;
    // The recurrence must step on every sample, so a sine in a branch is left alone.
    const isCandidate = old.varies && b.currentBody === b.body && isTolerant(old);
    if ((operation !== "sin" && operation !== "cos") || !isCandidate) return undefined;
    slopeOf ??= findSlopes(b, mapped);
    const slope = slopeOf(operands[0]);
    if (slope === undefined) return undefined;
    const [phase, step] = [mapped(operands[0]), b.multiply(slope, stride)];
    const now = sineOrCosine(b, operation, phase);
    const quadrature = sineOrCosine(b, operation === "sin" ? "cos" : "sin", phase);
    const [cosine, sine] = [b.apply("cos", step), b.apply("sin", operation === "sin" ? b.apply("negate", step) : step)];
    const value = b.apply("rotor", now);
    rotors.push({
      value,
      earlier: b.add(b.multiply(now, cosine), b.multiply(quadrature, sine)),
      twiceCosine: b.multiply(cosine, 2),
      isFaithful: isModest(b, b.add(b.apply("abs", phase), b.apply("abs", b.multiply(slope, ANCHOR_SAMPLES)))),
    });
    return value;
  };
}
