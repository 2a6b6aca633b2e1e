// Finds the values that are whole whenever they are finite. As subscripts they need no rounding.
import { forEachInstruction, type Graph, type Instruction, sourcesOf } from "../ir/ir.js";
import type { Operation } from "../ir/operations.js";
import { FIELD } from "../layout.js";

export type IsWhole = (value: Instruction) => boolean;

const ALWAYS_WHOLE: ReadonlySet<Operation> = new Set<Operation>(["floor", "ceil", "truncate", "toFloat", "lifetime"]);
const KEEPS_WHOLE: ReadonlySet<Operation> = new Set<Operation>([
  ...(["add", "subtract", "multiply", "negate", "abs", "modulo"] as const),
  ...(["min", "max", "atMost", "atLeast", "select"] as const),
]);

/** `slots` are those that are taken to hold whole numbers. What a loop carries is not. */
export function wholeNumbersIn({ prologue, body }: Graph, slots: ReadonlySet<number> = new Set()): IsWhole {
  const found = new Set<Instruction>();
  const isWhole: IsWhole = (value) => {
    if (value.owner?.operation === "if" && !found.has(value) && sourcesOf(value).every((source) => found.has(source)))
      found.add(value);
    return found.has(value);
  };
  const derive = ({ operation, operands, immediate }: Instruction): boolean => {
    if (operation === "constant") return Number.isInteger(immediate);
    if (operation === "state") return immediate === FIELD.length || slots.has(immediate);
    if (KEEPS_WHOLE.has(operation)) return operands.every((operand) => operand.type === "bool" || isWhole(operand));
    return ALWAYS_WHOLE.has(operation);
  };
  forEachInstruction([...prologue, ...body], (value) => {
    if (value.type === "float" && derive(value)) found.add(value);
  });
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
