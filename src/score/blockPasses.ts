// Gets the passes of one block instance out of its run, with only so many of them held at once.
import type { World } from "../runtime/world.js";
import { BlockCache } from "./blockCache.js";
import type { BlockEntry } from "./blockEntry.js";
import { type BlockResult, BlockRun } from "./blockRun.js";
import { Budget } from "./budget.js";
import type { Pass } from "./passes.js";

/** Its result lets go of the instance's variables before the blocks below it run, unless it has only paused. */
export function runOn(run: BlockRun): BlockResult {
  try {
    return run.runOn();
  } catch (thrown) {
    throw run.instance.located(thrown);
  }
}

/**
 * Runs a block a second time, and hands on each pass as it starts. The first run can't do that: a note's end may
 * depend on a tempo that is set later. A run is deterministic, so this one meets no fault and needs no limits.
 */
function replayPasses(world: World, entry: BlockEntry, onPass: (pass: Pass) => void): void {
  const run = new BlockRun(world, entry, new Budget(world), new BlockCache(), onPass);
  run.passes = undefined;
  run.instance.isQuiet = true;
  run.runOn();
}

/** Visits the passes of `first`, and those that the run has after a pause. Gives the run's last result. */
export function forEachPass(
  first: BlockResult,
  world: World,
  entry: BlockEntry,
  budget: Budget,
  visit: (pass: Pass) => void,
): BlockResult {
  let next = 0;
  for (let result = first; ; result = runOn(result.paused)) {
    for (const pass of result.passes ?? []) {
      visit(pass);
      next = pass.index + 1;
    }
    if (result.passes === undefined) replayPasses(world, entry, (pass) => pass.index >= next && visit(pass));
    budget.release(result.passBytes);
    if (result.paused === undefined) return result;
  }
}
