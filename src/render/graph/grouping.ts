// Which notes may be computed and summed together.
import type { Edge } from "./nodes.js";
import { sidechainsOfLevel } from "./streams.js";

/** A note whose levels read a side-chain may itself feed that side-chain, so its targets' own jobs must mix it. */
export function mixesLate(edges: readonly Edge[]): boolean {
  return edges.length > 1 && edges.some(({ level }) => sidechainsOfLevel(level).length > 0);
}

/** Tells apart the notes that feed one sum. */
export function groupKeyOf(kernel: number, edges: readonly Edge[]): number | string {
  return edges.length === 1 ? kernel : `${kernel} ${mixesLate(edges)} ${edges.map(({ to }) => to.order)}`;
}
