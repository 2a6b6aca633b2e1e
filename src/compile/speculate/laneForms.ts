// The forms of a cycle with state that fill lanes: with several instances, and with two cycles of one.
import type { Graph } from "../ir/ir.js";
import { withLiveSet } from "../ir/liveness.js";
import { type Speculation, speculate } from "./speculate.js";
import { inTwoCycles } from "./twoCycles.js";
import { usualPathOf } from "./usualPath.js";

/** These change the speed but not the bits, and are made only where they will repay their making. */
export interface LanesWanted {
  readonly wantsVoiceLanes: boolean;
  readonly wantsPairs: boolean;
}

export interface LaneForms {
  readonly voices?: Speculation;
  readonly pairs?: Speculation;
}

export function laneFormsOf(later: Graph, { wantsVoiceLanes, wantsPairs }: LanesWanted): LaneForms {
  const path = wantsVoiceLanes || wantsPairs ? usualPathOf(withLiveSet(later)) : undefined;
  if (path === undefined) return {};
  const usual = withLiveSet(path);
  const unpaired = wantsPairs ? speculate(usual, true) : undefined;
  const pairs = unpaired && { ...unpaired, graph: inTwoCycles(withLiveSet(unpaired.graph)) };
  return { voices: wantsVoiceLanes ? speculate(usual, false) : undefined, pairs };
}
