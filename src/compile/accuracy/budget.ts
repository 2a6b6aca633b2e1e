// Shares out the error that one instance may add to the file. Whatever gets no share is computed accurately.
import { forEachInstruction, type Graph, type Instruction } from "../ir/ir.js";
import { type LiveSet, neededBy } from "../ir/liveness.js";
import type { Operation } from "../ir/operations.js";
import type { BoundsOf } from "./bounds.js";
import { largestSize } from "./intervals.js";
import { slopesTowards } from "./slopes.js";

/** Half of the millionth that the language allows. The rest is for 32-bit samples and the order of sums. */
const ERROR_IN_FILE = 5e-7;

/**
 * What a sample with no bound, such as a filter's, is taken to stay within. A louder one is either turned down, and
 * its error with it, or loses far more to the 32 bits of the file.
 */
const LOUDEST_SAMPLE = 64;

/** The most that rounding changes a double by, as a share of it. */
export const ROUNDING = 2 ** -53;

/** How many of an operation's operands, from the first, are factors of its result. */
const FACTOR_COUNTS: Readonly<Partial<Record<Operation, number>>> = { multiply: 2, divide: 1, negate: 1 };

/** The outputs that nothing else uses, and the factors that only they use. */
function factorsOfOutputs({ body, outputs, updates }: Graph, live: LiveSet): Set<Instruction> {
  const factors = new Set<Instruction>(outputs);
  const usedOtherwise = new Set(updates.map(({ next }) => next));
  for (const step of body.toReversed()) {
    if (!live.has(step)) continue;
    if (usedOtherwise.has(step)) factors.delete(step);
    const count = factors.has(step) ? (FACTOR_COUNTS[step.operation] ?? 0) : 0;
    for (const factor of step.operands.slice(0, count)) factors.add(factor);
    forEachInstruction([step], ({ operands, regions = [] }) => {
      for (const value of operands.slice(count)) usedOtherwise.add(value);
      for (const { yields } of regions) for (const value of yields) usedOtherwise.add(value);
    });
  }
  return new Set(body.filter((step) => factors.has(step)));
}

export class ErrorBudget {
  private left: number;
  private readonly slopes: readonly BoundsOf[];
  /** An error that is fed back could grow without end. */
  private readonly remembered: LiveSet;
  private readonly outputFactors: LiveSet;

  constructor(
    later: Graph,
    live: LiveSet,
    readonly boundsOf: BoundsOf,
    amplification: number,
  ) {
    this.slopes = [...new Set(later.outputs)].map((output) => slopesTowards([output], later, live, boundsOf));
    this.remembered = neededBy(later.updates.map(({ next }) => next));
    this.outputFactors = factorsOfOutputs(later, live);
    // A quiet sound may be normalised later, so its error must be small beside the sound itself too.
    const peak = Math.max(...later.outputs.map((output) => largestSize(boundsOf(output))));
    this.left = ERROR_IN_FILE * Math.min(1 / amplification, peak, 1);
  }

  /** The most by which an error in this value grows on its way to the output. */
  gainOf(value: Instruction): number {
    if (this.remembered.has(value)) return Number.POSITIVE_INFINITY;
    return Math.max(...this.slopes.map((slopeOf) => largestSize(slopeOf(value))));
  }

  /** If so, its last bit changes only a sample's, as the order of a sum does. That needs no bound and no share. */
  onlyScalesOutput(value: Instruction): boolean {
    return this.outputFactors.has(value);
  }

  /** Whether the value may be off by this much. If so, that is spent. No value gets more than half of what is left. */
  spend(value: Instruction, error: number): boolean {
    return this.pay(this.gainOf(value) * error);
  }

  /** As `spend`, for an error that is a share of the value. A factor of the output passes that share on to the sample. */
  spendShare(value: Instruction, share: number): boolean {
    const cost = this.gainOf(value) * share * largestSize(this.boundsOf(value));
    return this.pay(this.onlyScalesOutput(value) && !(cost < share * LOUDEST_SAMPLE) ? share * LOUDEST_SAMPLE : cost);
  }

  private pay(cost: number): boolean {
    if (!(cost < this.left / 2)) return false;
    this.left -= cost;
    return true;
  }
}
