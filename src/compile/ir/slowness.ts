// Tells the cycles whose time has no small bound. The renderer runs few of those at once, so that it can be stopped.
import { costOf, type LiveSet } from "./liveness.js";
import { RUNTIME_NAMES, type RuntimeFunction } from "./operations.js";

/** Roughly, in machine instructions. */
const SLOW_COST = 50_000;

/** These copy a list only after a `retain`, or now and then as it grows, or do a bounded step. */
const QUICK_FUNCTIONS: ReadonlySet<RuntimeFunction> = new Set([
  "release",
  "prepareWrite",
  "reserve",
  "convolve",
  "playVoices",
]);

export function mayBeSlow(live: LiveSet): boolean {
  for (const { operation, immediate } of live) {
    if (operation === "loop" || operation === "callFunction") return true;
    if (operation === "callRuntime" && !QUICK_FUNCTIONS.has(RUNTIME_NAMES[immediate])) return true;
  }
  return costOf(live) > SLOW_COST;
}
