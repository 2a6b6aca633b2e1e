// `x *= k` and `x += k` are a decay and a line in `lifetime`. A class with no other state can then go across time.
import { type ErrorBudget, ROUNDING } from "../accuracy/budget.js";
import { largestSize } from "../accuracy/intervals.js";
import type { AccuracyRequest } from "../accuracy/plan.js";
import { Builder } from "../ir/builder.js";
import type { Instruction, StateUpdate } from "../ir/ir.js";
import { type LiveGraph, neededBy, withLiveSet } from "../ir/liveness.js";
import { Copier } from "../ir/rewrite.js";
import { FIELD } from "../layout.js";

export interface ClosedForm extends LiveGraph {
  /** Pays for the rounding that the steps as written pile up. Gives false if there is no room for it. */
  isAffordable(budget: ErrorBudget): boolean;
}

interface Recurrence {
  readonly counter: Instruction;
  readonly operation: "multiply" | "add" | "subtract";
  readonly step: Instruction;
}

function recurrenceOf({ slot, next: { operation, operands } }: StateUpdate): Recurrence | undefined {
  if (operation !== "multiply" && operation !== "add" && operation !== "subtract") return undefined;
  const [counter, step] = operands[0].varies || operation === "subtract" ? operands : operands.toReversed();
  return counter.operation === "state" && counter.immediate === slot && !step.varies
    ? { counter, operation, step }
    : undefined;
}

/** Nothing, unless all of the state is such, and no legato changes it or its steps. */
export function closedFormOf({ graph, live }: LiveGraph, { sliding, bounds }: AccuracyRequest): ClosedForm | undefined {
  const recurrences = graph.updates.flatMap((update) => recurrenceOf(update) ?? []);
  if (bounds === undefined || recurrences.length === 0 || recurrences.length < graph.updates.length) return undefined;
  const mayChange = ({ operation, immediate }: Instruction): boolean =>
    operation === "state" && (sliding.has(immediate) || (immediate === FIELD.pitch && bounds.hasPitchChanges));
  if ([...neededBy(graph.updates.map(({ next }) => next))].some(mayChange)) return undefined;

  const b = new Builder(true);
  const copier = new Copier(live, b);
  copier.copyBody(graph.prologue.filter((value) => recurrences.every(({ counter }) => counter !== value)));
  // A slot keeps what the first cycle left in it.
  const cycles = b.subtract(b.leaf("lifetime", "float", 0, true), 1);
  const forms = recurrences.map(({ counter, operation, step: old }) => {
    const [first, step] = [b.leaf("state", "float", counter.immediate, false), copier.mapped(old)];
    const value = b.apply(operation, first, b.apply(operation === "multiply" ? "power" : "multiply", step, cycles));
    copier.bind(counter, value);
    return { value, factor: operation === "multiply" ? step : undefined };
  });
  copier.copyBody(graph.body);
  return {
    ...withLiveSet({ ...copier.finish(graph), updates: [] }),
    isAffordable: (budget) =>
      forms.every(
        ({ value, factor }) =>
          (factor === undefined || budget.boundsOf(factor)[0] > 0) &&
          budget.spend(value, (bounds.duration + 4) * ROUNDING * largestSize(budget.boundsOf(value))),
      ),
  };
}
