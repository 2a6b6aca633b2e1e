// A counter that goes round a delay line is a function of the cycle. As such it needs no state, and the scalar
// kernel can run from one wrap to the next with no test at all.
import type { Builder } from "../ir/builder.js";
import { type Graph, type Instruction, isConstant, isExactly } from "../ir/ir.js";
import { OPERATIONS } from "../ir/operations.js";
import type { Rewriter } from "../ir/rewrite.js";

/** The value is `(cycle + phase) % size`. */
export interface Ring {
  readonly phase: number;
  readonly size: number;
}

/** With a smaller ring, the stretches between wraps are too short to repay their setting up. */
const SMALLEST_RING = 32;
export const LARGEST_RING = 2 ** 26;
/** With more rings than this, one of them is always about to wrap. */
export const MOST_RINGS = 48;

/** The size of the ring, if `next` is `counter + 1`, or 0 at one certain count. */
function sizeOfRing(counter: Instruction, { operation, operands }: Instruction): number | undefined {
  const isIncreased = (value: Instruction): boolean =>
    value.operation === "add" && value.operands.includes(counter) && value.operands.some((one) => isExactly(one, 1));
  if (operation === "modulo")
    return isIncreased(operands[0]) && isConstant(operands[1]) ? operands[1].immediate : undefined;
  if (operation !== "select") return undefined;
  const [test, yes, no] = operands;
  const wrapsIfTrue = isExactly(yes, 0);
  if (!isExactly(wrapsIfTrue ? yes : no, 0) || !isIncreased(wrapsIfTrue ? no : yes)) return undefined;
  const bound = test.operands.find(isConstant);
  const compared = test.operands.find((value) => value === counter || isIncreased(value));
  if (!["less", "lessOrEqual", "equal"].includes(test.operation) || !bound || !compared) return undefined;
  const wrapsAt = (count: number): boolean => {
    const [x, y] = test.operands.map((value) =>
      value === bound ? bound.immediate : count + Number(value !== counter),
    );
    return OPERATIONS[test.operation].fold?.(x, y, 0) === wrapsIfTrue;
  };
  // A comparison with a constant can only change its answer near that constant.
  const last = [-2, -1, 0, 1, 2].map((step) => Math.floor(bound.immediate) + step).find(wrapsAt);
  return last === undefined || wrapsAt(0) || wrapsAt(last - 1) ? undefined : last + 1;
}

/** The counters of `later`, both before and after their step. */
export function findRings(later: Graph, first: Graph, slidingSlots: ReadonlySet<number>): Map<Instruction, Ring> {
  const rings = new Map<Instruction, Ring>();
  const starts = new Map(first.updates.map(({ slot, next }) => [slot, next]));
  const nextOf = new Map(later.updates.map(({ slot, next }) => [slot, next]));
  for (const counter of later.prologue) {
    if (counter.operation !== "state" || counter.type !== "float" || slidingSlots.has(counter.immediate)) continue;
    const [start, next] = [starts.get(counter.immediate), nextOf.get(counter.immediate)];
    const size = next && sizeOfRing(counter, next);
    if (!next || !start || !size || !Number.isInteger(size) || size < SMALLEST_RING || size > LARGEST_RING) continue;
    const count = start.immediate;
    if (!isConstant(start) || count !== count >>> 0 || count >= size) continue;
    // The first cycle has left `count` for cycle 1.
    rings.set(counter, { phase: (count + size - 1) % size, size });
    rings.set(next, { phase: count, size });
  }
  return rings;
}

export function replaceRings(b: Builder, rings: ReadonlyMap<Instruction, Ring>): Rewriter {
  return (old) => {
    const ring = rings.get(old);
    if (ring === undefined) return undefined;
    const count = b.apply("intAdd", b.leaf("cycle", "int", 0, true), b.int(ring.phase));
    return b.apply("toFloat", b.apply("intRemainder", count, b.int(ring.size)));
  };
}

/** The ring that an instruction of the optimised graph computes: one of the above, or `lifetime % size`. */
export function ringOf({ operation, operands: [count, size] }: Instruction): Ring | undefined {
  if (operation !== "intRemainder" || size.immediate < SMALLEST_RING || size.immediate > LARGEST_RING) return undefined;
  if (count.operation === "cycle") return { phase: 0, size: size.immediate };
  const [cycle, phase] = count.operation === "intAdd" ? count.operands : [];
  return cycle?.operation === "cycle" && isConstant(phase)
    ? { phase: phase.immediate, size: size.immediate }
    : undefined;
}
