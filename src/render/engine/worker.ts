import { JobRunner } from "./jobRunner.js";
import { CONTROL, SCRATCH } from "./jobs.js";
import { IDLE_MILLISECONDS, type WorkerTask } from "./threads.js";

/**
 * A worker's part in a render. It may join late or leave between jobs: the main thread does what is left. Gives whether
 * it stayed to the end.
 */
export function serveJobs({ modules, scratch }: WorkerTask): boolean {
  const runner = new JobRunner(modules, scratch);
  const { words } = runner.views;
  for (let isWanted = true; isWanted && Atomics.load(words, CONTROL.stopped) === 0; ) {
    const seen = runner.events;
    runner.runJobs();
    isWanted = runner.waitForEvent(seen, IDLE_MILLISECONDS);
  }
  Atomics.store(words, (scratch + SCRATCH.hasLeft) >> 2, 1);
  return Atomics.load(words, CONTROL.stopped) === 1;
}
