// A steady base to a steadily growing power is the same factor over and over: one multiplication, not forty operations.
import { type ErrorBudget, ROUNDING } from "../accuracy/budget.js";
import { type Interval, largestSize } from "../accuracy/intervals.js";
import type { Builder } from "../ir/builder.js";
import { type Instruction, isConstant } from "../ir/ir.js";
import type { Rewriter } from "../ir/rewrite.js";
import { ANCHOR_SAMPLES, CALL_SAMPLES } from "../layout.js";
import { exponential, power } from "./exponentials.js";
import { linesIn } from "./lines.js";
import type { Recurrences, RotorState } from "./rotation.js";
import type { Scaling } from "./scaling.js";
import { orElseHost } from "./trigonometry.js";

/** The natural logarithm of the most that a value may grow between anchors. An anchor that had vanished is then still right. */
const MOST_GROWTH = 600;

interface Decay {
  readonly name: "exp" | "power";
  readonly operands: readonly Instruction[];
  /** What the value is multiplied by in so many cycles. */
  factorFor(cycles: number): Instruction;
  readonly isFaithful: Instruction;
}

/** `samples` lie between two anchors. */
function replaceDecays(
  b: Builder,
  budget: ErrorBudget,
  samples: number,
  replace: (decay: Decay, old: Instruction) => Instruction,
): Rewriter {
  const lineOf = linesIn(b, budget.boundsOf);
  return (old, mapped) => {
    const { operation: name, operands } = old;
    if ((name !== "exp" && name !== "power") || !old.varies || b.currentBody !== b.body) return undefined;
    const [base, exponent] = name === "exp" ? [undefined, operands[0]] : operands;
    const line = base?.varies || isConstant(mapped(exponent)) ? undefined : lineOf(exponent, mapped);
    const [least, most]: Interval = base ? budget.boundsOf(base) : [Math.E, Math.E];
    if (line === undefined || least <= 0) return undefined;
    // The exponent's own rounding counts twice: at the anchor, which has it, and later, where the recurrence doesn't.
    const noise = 2 * line.noise * largestSize([Math.log(least), Math.log(most)]);
    if (!budget.spendShare(old, noise + 3 * ROUNDING * (samples + MOST_GROWTH))) return undefined;
    const rate = base ? b.multiply(line.slope, b.apply("ln", mapped(base))) : line.slope;
    return replace(
      {
        name,
        operands: operands.map(mapped),
        factorFor: (cycles) => b.apply("exp", b.multiply(rate, cycles)),
        isFaithful: b.apply("less", b.multiply(rate, samples), MOST_GROWTH),
      },
      old,
    );
  };
}

/** Adds to `ramps` as it goes. `stride` is how many samples the kernel computes at a time. */
export function decayAcrossTime(
  b: Builder,
  budget: ErrorBudget,
  scaling: Scaling,
  stride: number,
  { ramps }: Recurrences,
): Rewriter {
  return replaceDecays(b, budget, ANCHOR_SAMPLES, ({ name, operands: [x, y], factorFor, isFaithful }, old) => {
    const anchor = name === "exp" ? exponential(b, x) : power(b, x, y);
    return scaling.offer(old, (size) => {
      const value = b.apply("rotor", b.multiply(anchor, size));
      if (!ramps.some((ramp) => ramp.value === value))
        ramps.push({ value, by: "multiply", toNextVector: factorFor(2), toNextTurn: factorFor(stride), isFaithful });
      return value;
    });
  });
}

/** Adds to `state` as it goes, in slots from `firstSlot` on. */
export function decayInState(b: Builder, budget: ErrorBudget, firstSlot: number, state: RotorState): Rewriter {
  return replaceDecays(b, budget, CALL_SAMPLES, ({ name, operands, factorFor, isFaithful }) => {
    const slot = firstSlot + state.anchors.length;
    const now = b.leaf("state", "float", slot, true);
    // This comes first, or its rare arm would share the anchor's call, which every cycle would then make.
    const value = orElseHost(b, isFaithful, now, name, ...operands);
    state.anchors.push({ slot, next: b.emit(name, operands) });
    state.steps.push({ slot, next: b.multiply(now, factorFor(1)) });
    return value;
  });
}
