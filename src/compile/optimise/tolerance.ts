// Finds the values whose last few bits can't matter: they reach only the output, and only through smooth steps.
import { forEachInstruction, type Graph, type Instruction, sourcesOf } from "../ir/ir.js";
import type { LiveSet } from "../ir/liveness.js";
import type { Operation } from "../ir/operations.js";

const SMOOTH: ReadonlySet<Operation> = new Set<Operation>([
  "add",
  "subtract",
  "multiply",
  "negate",
  "abs",
  "min",
  "max",
  "atMost",
  "atLeast",
  "sin",
  "cos",
  "tanh",
  "atan",
]);

/** The operands in which a small change stays small. */
function smoothOperands({ operation, operands }: Instruction): readonly Instruction[] {
  if (operation === "select") return operands.slice(1);
  if (operation === "divide") return operands[0] === operands[1] ? [] : operands.slice(0, 1);
  return SMOOTH.has(operation) ? operands : [];
}

export function findTolerant(graph: Graph, live: LiveSet): (value: Instruction) => boolean {
  const pending = graph.updates.map(({ next }) => next);
  forEachInstruction(graph.body, (instruction) => {
    if (!live.has(instruction)) return;
    const smooth = smoothOperands(instruction);
    pending.push(...instruction.operands.filter((operand) => !smooth.includes(operand)));
    if (instruction.operation === "loop") pending.push(...(instruction.regions?.[0].yields ?? []));
  });
  const sensitive = new Set<Instruction>();
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    if (sensitive.has(value)) continue;
    sensitive.add(value);
    pending.push(...value.operands, ...sourcesOf(value));
  }
  return (value) => !sensitive.has(value);
}
