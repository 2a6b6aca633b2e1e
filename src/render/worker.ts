import { JobRunner } from "./jobRunner.js";
import { CONTROL } from "./jobs.js";
import type { WorkerTask } from "./threads.js";

/** Rounds are often shorter than it takes to wake a thread, so a worker looks this often before it sleeps. */
const LOOKS_BEFORE_SLEEP = 20_000;
/** A render that its caller has dropped never says so. After this long with no work, its workers leave. */
const IDLE_MILLISECONDS = 30_000;

/** A worker's whole life. It may join late or leave between jobs: the main thread does what is left. */
export function serveJobs({ parts, scratch }: WorkerTask): void {
  const runner = new JobRunner(parts, scratch);
  const { words } = runner.views;
  let looks = 0;
  while (Atomics.load(words, CONTROL.stopped) === 0) {
    const published = Atomics.load(words, CONTROL.published);
    if (runner.runNextJob()) looks = 0;
    else if (++looks > LOOKS_BEFORE_SLEEP) {
      if (Atomics.wait(words, CONTROL.published, published, IDLE_MILLISECONDS) === "timed-out") return;
      looks = 0;
    }
  }
}
