// Puts two cycles of one instance in a vector's two lanes, though the second starts from what the first leaves.
// Only a recurrence (a phase, a filter's state) has to wait for itself, and it is computed twice: first to get the first
// lane right, then with that result as the second lane's state. All else, delay lines included, is computed once.
import { Builder } from "../ir/builder.js";
import { componentsOf } from "../ir/components.js";
import { forEachInstruction, type Graph, type Instruction } from "../ir/ir.js";
import type { LiveGraph } from "../ir/liveness.js";
import { Copier } from "../ir/rewrite.js";

/** The graph is speculative. In the new one, state has the same value in both lanes. */
export function inTwoCycles({ graph, live }: LiveGraph): Graph {
  const nextOf = new Map(graph.updates.map(({ slot, next }) => [slot, next]));
  const isCarried = ({ operation, immediate }: Instruction): boolean => operation === "state" && nextOf.has(immediate);
  const steps = graph.body.filter((step) => live.has(step));
  const leaves = graph.prologue.filter((leaf) => live.has(leaf) && isCarried(leaf));
  const places = new Map([...leaves, ...steps].map((step, place) => [step, place]));

  /** A branch or a loop is one step. */
  function needs(step: Instruction): Instruction[] {
    const used = isCarried(step) ? [nextOf.get(step.immediate) as Instruction] : [];
    forEachInstruction([step], (inner) => {
      if (!live.has(inner)) return;
      const { operation, operands, regions = [], results = [] } = inner;
      const isWanted = (_: Instruction, index: number): boolean => index >= results.length || live.has(results[index]);
      used.push(...(operation === "loop" ? operands.filter(isWanted) : operands));
      for (const { yields } of regions) used.push(...yields.filter(isWanted));
    });
    return used.map((value) => value.owner ?? value).filter((value) => places.has(value));
  }

  const b = new Builder(true);
  const copier = new Copier(live, b);
  const carried = ({ type, immediate }: Instruction): Instruction => b.leaf("state", type, immediate, true);
  copier.copyBody(graph.prologue);
  // No step needs a store, so the stores stay behind the checks and the loads that came before them.
  for (const component of componentsOf([...steps, ...leaves], needs)) {
    const states = component.filter(isCarried);
    const body = component.filter((step) => !isCarried(step));
    body.sort((one, other) => (places.get(one) as number) - (places.get(other) as number));
    if (states.length > 0) copier.copyBody(body);
    const afterFirst = states.map(({ immediate }) => copier.mapped(nextOf.get(immediate) as Instruction));
    for (const [index, state] of states.entries())
      copier.bind(state, b.emit("firstLanes", [carried(state), afterFirst[index]], 0, state.type));
    copier.copyBody(body);
  }
  const paired = copier.finish(graph);
  const updates = paired.updates.map(({ slot, next }) => ({ slot, next: b.emit("secondLane", [next], 0, next.type) }));
  return { ...paired, updates };
}
