// The chains of DSPs that a block's `route`, `bus` and `sidechain` statements set.
import type { Span } from "../diagnostics/source.js";
import { Fault } from "./fault.js";
import { routeChanged } from "./messages/evaluation.js";
import { identical } from "./operators.js";
import type { ClassValue } from "./values.js";

export interface Route {
  readonly chain: readonly ClassValue[];
  readonly spans: readonly Span[];
}

/** `what` is "a block's route" or the like. */
export function requireSameRoute(before: Route | undefined, { chain, spans }: Route, what: string): void {
  const earlier = before?.chain ?? [];
  const changed = chain.findIndex((effect, index) => !identical(effect, earlier[index]));
  if (changed >= 0 || chain.length !== earlier.length) throw new Fault(routeChanged(what), spans[Math.max(0, changed)]);
}
