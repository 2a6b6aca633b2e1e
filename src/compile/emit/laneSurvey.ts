// What a graph's values are used for, as far as that lets lanes leave work out.
import type { Graph, Instruction } from "../ir/ir.js";
import type { LiveSet } from "../ir/liveness.js";
import type { Operation } from "../ir/operations.js";

/** A NaN in any operand of these is a NaN in the result. */
const SPREADS_NAN: ReadonlySet<Operation> = new Set<Operation>([
  "add",
  "subtract",
  "multiply",
  "divide",
  "negate",
  "abs",
]);

/** The values that make a sample NaN whenever they are NaN. */
export function spoilingSamples({ outputs }: Graph): LiveSet {
  const found = new Set(outputs);
  for (const { operation, operands } of found)
    if (SPREADS_NAN.has(operation)) for (const operand of operands) found.add(operand);
  return found;
}

/** The values that loops carry and that are used afterwards. `kept` are used after the whole body. */
export function outlivingLoops({ body }: Graph, live: LiveSet, kept: readonly Instruction[]): LiveSet {
  const found = new Set(kept);
  const open = new Set<Instruction | undefined>();
  const use = (values: readonly Instruction[]): void => {
    for (const value of values) if (value.owner && !open.has(value.owner)) found.add(value);
  };
  const visit = (steps: readonly Instruction[]): void => {
    for (const step of steps) {
      if (!live.has(step)) continue;
      const { operands, regions = [], results = [] } = step;
      use(operands);
      open.add(step);
      for (const region of regions) {
        visit(region.body);
        use(region.yields.filter((_, index) => index >= results.length || live.has(results[index])));
      }
      open.delete(step);
    }
  };
  visit(body);
  return found;
}
