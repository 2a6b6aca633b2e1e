// How many vectors a kernel interleaves across voices. More hide more latency, but crowd state out of the registers,
// leave more lanes empty, and are more to compile.
import { type Graph, type Instruction, sourcesOf } from "../ir/ir.js";
import { costOf, liveIn } from "../ir/liveness.js";
import { OPERATIONS } from "../ir/operations.js";
import type { Speculation } from "../speculate/speculate.js";

const [MOST_STATE_FOR_FOUR, MOST_COST_FOR_FOUR, MOST_COST_FOR_TWO] = [6, 400, 1200];

/** A cycle that costs this many times its longest chain keeps the processor busy with so few vectors. */
const [BREADTH_FOR_ONE, BREADTH_FOR_TWO] = [4.5, 3];

/** The cost of the longest chain of instructions that wait for each other. */
function depthOf(graph: Graph): number {
  const live = liveIn(graph);
  const depths = new Map<Instruction, number>();
  const after = (values: readonly Instruction[]): number =>
    values.reduce((most, value) => Math.max(most, depths.get(value) ?? 0), 0);
  let deepest = 0;
  const visit = (body: readonly Instruction[]): void => {
    for (const value of body) {
      if (!live.has(value)) continue;
      for (const region of value.regions ?? []) visit(region.body);
      for (const result of value.results ?? []) depths.set(result, after(sourcesOf(result)));
      depths.set(value, after(value.operands) + OPERATIONS[value.operation].cost);
      deepest = Math.max(deepest, after([value]));
    }
  };
  visit(graph.body);
  return deepest;
}

/** The counts of vectors to emit kernels for. */
export function widthsFor({ graph }: Speculation): number[] {
  const cost = costOf(liveIn(graph));
  const breadth = cost / Math.max(depthOf(graph), 1);
  if (cost > MOST_COST_FOR_TWO || breadth >= BREADTH_FOR_ONE) return [1];
  const isSmall = graph.updates.length <= MOST_STATE_FOR_FOUR && cost <= MOST_COST_FOR_FOUR;
  return isSmall && breadth < BREADTH_FOR_TWO ? [1, 2, 4] : [1, 2];
}
