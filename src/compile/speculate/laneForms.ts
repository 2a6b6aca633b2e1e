// The forms of a cycle with state that fill lanes: with several instances, and with two cycles of one.
import type { Graph } from "../ir/ir.js";
import { costOf, type LiveGraph, withLiveSet } from "../ir/liveness.js";
import { ringOf } from "../optimise/rings.js";
import { type Speculation, speculate } from "./speculate.js";
import { inTwoCycles } from "./twoCycles.js";
import { usualPathOf } from "./usualPath.js";

/** These change the speed but not the bits, and are made only where they will repay their making. */
export interface LanesWanted {
  /** The most instances to run together. */
  readonly voiceLanes: 0 | 2 | 4 | 8;
  readonly wantsPairs: boolean | "ifNoVoiceLanes";
  /** For tests: also the forms that are no quicker than the scalar kernel. */
  readonly evenIfSlower?: boolean;
}

export interface LaneForms {
  readonly voices?: Speculation;
  readonly pairs?: Speculation;
}

/** Where recurrences are so much of a cycle that two cost more than this many, the scalar kernel is as quick. */
const MOST_COST_OF_PAIR = 1.6;
/** The scalar kernel is at its best on a network of rings. */
const MOST_COST_OF_PAIR_IN_NETWORK = 1.45;
/** To the scalar kernel a ring is a pointer. Each voice in lanes works out its own place, which the rest must repay. */
const LEAST_COST_FOR_EACH_RING = 22;

function paired(usual: LiveGraph, evenIfSlower: boolean): Speculation | undefined {
  const single = speculate(usual, true);
  if (single === undefined) return undefined;
  const once = withLiveSet(single.graph);
  const { graph, live } = withLiveSet(inTwoCycles(once));
  const most = single.rings.length > 2 ? MOST_COST_OF_PAIR_IN_NETWORK : MOST_COST_OF_PAIR;
  return evenIfSlower || costOf(live) <= most * costOf(once.live) ? { ...single, graph } : undefined;
}

function isMostlyRings({ live }: LiveGraph): boolean {
  return costOf(live) < LEAST_COST_FOR_EACH_RING * [...live].filter(ringOf).length;
}

export function laneFormsOf(later: Graph, { voiceLanes, wantsPairs, evenIfSlower = false }: LanesWanted): LaneForms {
  const path = voiceLanes > 0 || wantsPairs ? usualPathOf(withLiveSet(later)) : undefined;
  if (path === undefined) return {};
  const usual = withLiveSet(path);
  const voices = voiceLanes > 0 && (evenIfSlower || !isMostlyRings(usual)) ? speculate(usual, false) : undefined;
  const makesPairs = wantsPairs === "ifNoVoiceLanes" ? voices === undefined : wantsPairs;
  return { voices, pairs: makesPairs ? paired(usual, evenIfSlower) : undefined };
}
