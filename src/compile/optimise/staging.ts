// Picks the stateless parts of stateful code that are worth computing ahead, across time.
import { forEachInstruction, type Graph, type Instruction, sourcesOf } from "../ir/ir.js";
import { costOf, type LiveSet, neededBy } from "../ir/liveness.js";
import { OPERATIONS } from "../ir/operations.js";
import { MOST_STAGED_VALUES } from "../layout.js";

/** Less than this costs no more than the store and the load that staging adds. */
const LEAST_COST = 12;

export function chooseStaged(graph: Graph, live: LiveSet): Instruction[] {
  const stateless = new Set<Instruction>(
    graph.prologue.filter(({ operation, varies }) => operation !== "state" || !varies),
  );
  const isStateless = (value: Instruction): boolean => stateless.has(value);
  const visit = (body: readonly Instruction[]): void => {
    for (const instruction of body) {
      const { operation, operands, regions = [], results = [] } = instruction;
      if (operation === "loop" || !operands.every(isStateless)) continue;
      for (const region of regions) visit(region.body);
      for (const result of results) if (sourcesOf(result).every(isStateless)) stateless.add(result);
      if (OPERATIONS[operation].purity === "pure") stateless.add(instruction);
    }
  };
  visit(graph.body);

  const consumed = new Set([...graph.outputs, ...graph.updates.map(({ next }) => next)]);
  forEachInstruction(graph.body, (instruction) => {
    if (!live.has(instruction) || isStateless(instruction)) return;
    for (const operand of instruction.operands) consumed.add(operand);
    for (const result of instruction.results ?? []) {
      if (live.has(result) && !isStateless(result)) for (const source of sourcesOf(result)) consumed.add(source);
    }
  });
  return graph.body
    .flatMap((instruction) => instruction.results ?? instruction)
    .filter((value) => value.type === "float" && consumed.has(value) && isStateless(value))
    .filter((value) => costOf(neededBy([value])) >= LEAST_COST)
    .slice(0, MOST_STAGED_VALUES);
}
