// The forms of a cycle with state that fill lanes: with several instances, and with two cycles of one.
import type { Graph } from "../ir/ir.js";
import { costOf, type LiveGraph, withLiveSet } from "../ir/liveness.js";
import { type Speculation, speculate } from "./speculate.js";
import { inTwoCycles } from "./twoCycles.js";
import { usualPathOf } from "./usualPath.js";

/** These change the speed but not the bits, and are made only where they will repay their making. */
export interface LanesWanted {
  /** The most instances to run together. */
  readonly voiceLanes: 0 | 2 | 4 | 8;
  readonly wantsPairs: boolean | "evenIfSlower";
}

export interface LaneForms {
  readonly voices?: Speculation;
  readonly pairs?: Speculation;
}

/** Where recurrences are so much of a cycle that two cost more than this many, the scalar kernel is as quick. */
const MOST_COST_OF_PAIR = 1.6;

function paired(usual: LiveGraph, evenIfSlower: boolean): Speculation | undefined {
  const single = speculate(usual, true);
  if (single === undefined) return undefined;
  const once = withLiveSet(single.graph);
  const { graph, live } = withLiveSet(inTwoCycles(once));
  return evenIfSlower || costOf(live) <= MOST_COST_OF_PAIR * costOf(once.live) ? { ...single, graph } : undefined;
}

export function laneFormsOf(later: Graph, { voiceLanes, wantsPairs }: LanesWanted): LaneForms {
  const path = voiceLanes > 0 || wantsPairs ? usualPathOf(withLiveSet(later)) : undefined;
  if (path === undefined) return {};
  const usual = withLiveSet(path);
  return {
    voices: voiceLanes > 0 ? speculate(usual, false) : undefined,
    pairs: wantsPairs ? paired(usual, wantsPairs === "evenIfSlower") : undefined,
  };
}
