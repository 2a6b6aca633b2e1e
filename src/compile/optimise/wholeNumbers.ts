// Finds the values that are whole whenever they are finite. As subscripts they need no rounding.
import { type Graph, type Instruction, sourcesOf } from "../ir/ir.js";
import type { Operation } from "../ir/operations.js";
import { FIELD } from "../layout.js";

export type IsWhole = (value: Instruction) => boolean;

const ALWAYS_WHOLE: ReadonlySet<Operation> = new Set<Operation>(["floor", "ceil", "truncate", "toFloat", "lifetime"]);
const KEEPS_WHOLE: ReadonlySet<Operation> = new Set<Operation>([
  ...(["add", "subtract", "multiply", "negate", "abs", "modulo"] as const),
  ...(["min", "max", "atMost", "atLeast", "select"] as const),
]);

/** `slots` are those that are taken to hold whole numbers. */
export function wholeNumbersIn({ prologue, body }: Graph, slots: ReadonlySet<number> = new Set()): IsWhole {
  const found = new Set<Instruction>();
  const isWhole: IsWhole = (value) => found.has(value);
  const derive = (value: Instruction): boolean => {
    const { operation, operands, immediate } = value;
    if (operation === "constant") return Number.isInteger(immediate);
    if (operation === "state") return immediate === FIELD.length || slots.has(immediate);
    if (operation === "result") return sourcesOf(value).every(isWhole);
    if (KEEPS_WHOLE.has(operation)) return operands.every((operand) => operand.type === "bool" || isWhole(operand));
    return ALWAYS_WHOLE.has(operation);
  };
  /** What a loop carries is taken to stay whole if it starts so. These didn't. */
  const refuted = new Set<Instruction>();
  const visit = (steps: readonly Instruction[]): void => {
    for (const step of steps) {
      if (step.regions === undefined) {
        if (step.type === "float" && derive(step)) found.add(step);
        continue;
      }
      const { operation, operands, regions, results = [] } = step;
      const startsWhole = (result: Instruction): boolean => isWhole(operands[result.immediate]) && !refuted.has(result);
      const carried = operation === "loop" ? results.filter(startsWhole) : [];
      for (const result of carried) found.add(result);
      for (const region of regions) visit(region.body);
      for (const result of carried) if (!derive(result)) refuted.add(result);
      if (operation === "if") for (const result of results) if (derive(result)) found.add(result);
    }
  };
  for (let before = -1; before < refuted.size; ) {
    before = refuted.size;
    found.clear();
    visit(prologue);
    visit(body);
  }
  return isWhole;
}

/** Starts from the slots that the first cycle leaves whole, and drops those that a later one may not. */
export function wholeNumbersInLater(later: Graph, first: Graph, slidingSlots: ReadonlySet<number>): IsWhole {
  const inFirst = wholeNumbersIn(first);
  const slots = new Set(
    first.updates.flatMap(({ slot, next }) => (inFirst(next) && !slidingSlots.has(slot) ? slot : [])),
  );
  for (;;) {
    const isWhole = wholeNumbersIn(later, slots);
    if (later.updates.filter(({ slot, next }) => !isWhole(next) && slots.delete(slot)).length === 0) return isWhole;
  }
}
