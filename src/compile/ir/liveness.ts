// Finds the instructions that matter. Whatever is not in the set is never rewritten or emitted.
import { memoised } from "../../runtime/memo.js";
import { type Graph, type Instruction, sourcesOf } from "./ir.js";
import { OPERATIONS } from "./operations.js";

export type LiveSet = ReadonlySet<Instruction>;

export interface LiveGraph {
  readonly graph: Graph;
  readonly live: LiveSet;
}

/** Instructions that fault or write, with the branches and loops around them. */
function collectEffects(body: readonly Instruction[], into: Instruction[]): void {
  for (let at = 0; at < body.length; at++) {
    const instruction = body[at];
    if (instruction.isDropped) continue;
    const before = into.length;
    if (instruction.regions) for (const region of instruction.regions) collectEffects(region.body, into);
    const { purity } = OPERATIONS[instruction.operation];
    if (into.length > before || purity === "effect" || purity === "fallible") into.push(instruction);
  }
}

/** All that `roots` need. A value in `supplied` is live, but what computes it is not. */
export function neededBy(roots: readonly Instruction[], supplied?: LiveSet, graph?: Graph): LiveSet {
  const nextBySlot = new Map(graph?.updates.map(({ slot, next }) => [slot, next]));
  const live = new Set<Instruction>();
  const pending = [...roots];
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    if (live.has(value)) continue;
    live.add(value);
    if (supplied?.has(value)) continue;
    if (value.owner) pending.push(value.owner, ...sourcesOf(value));
    else if (value.operation === "loop") pending.push(...(value.regions?.[0].yields.slice(-1) ?? []));
    else for (let at = 0; at < value.operands.length; at++) pending.push(value.operands[at]);
    const next = value.operation === "state" ? nextBySlot.get(value.immediate) : undefined;
    if (next) pending.push(next);
  }
  return live;
}

function observables(graph: Graph): Instruction[] {
  const roots = [...graph.outputs];
  if (graph.outputSite) roots.push(graph.outputSite);
  if (graph.iterations) roots.push(graph.iterations);
  if (graph.precondition) roots.push(graph.precondition);
  collectEffects(graph.body, roots);
  return roots;
}

/** What a graph needs, where the values in `supplied` come from elsewhere. */
export function liveBeside(graph: Graph, supplied?: LiveSet): LiveSet {
  return neededBy([...observables(graph), ...graph.updates.map(({ next }) => next)], supplied);
}

export const liveIn: (graph: Graph) => LiveSet = memoised((graph) => liveBeside(graph));

export function withLiveSet(graph: Graph): LiveGraph {
  return { graph, live: liveIn(graph) };
}

/** The slots that a graph which runs again and again ever reads to some purpose. */
export function slotsRead(graph: Graph): Set<number> {
  const live = neededBy(observables(graph), undefined, graph);
  return new Set(
    graph.prologue.flatMap((leaf) => (leaf.operation === "state" && live.has(leaf) ? leaf.immediate : [])),
  );
}

export function keepUpdates(graph: Graph, slots: ReadonlySet<number>): Graph {
  const changes = (slot: number, next: Instruction): boolean => next.operation !== "state" || next.immediate !== slot;
  return { ...graph, updates: graph.updates.filter(({ slot, next }) => slots.has(slot) && changes(slot, next)) };
}

export function costOf(live: LiveSet): number {
  let cost = 0;
  for (const { operation, varies } of live) if (varies) cost += OPERATIONS[operation].cost;
  return cost;
}
