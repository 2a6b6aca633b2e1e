import { CONTROL } from "./jobs.js";
import { Machine } from "./machine.js";
import type { WorkerTask } from "./threads.js";

/** A render that its caller has dropped never says so. After this long with no work, its workers leave. */
const IDLE_MILLISECONDS = 30_000;

/** A worker's whole life. It may join late or leave between jobs: the main thread does what is left. */
export function serveJobs({ parts, scratch }: WorkerTask): void {
  const machine = new Machine(parts, scratch);
  const { words } = machine.views;
  while (Atomics.load(words, CONTROL.stopped) === 0) {
    const published = Atomics.load(words, CONTROL.published);
    machine.runJobs();
    if (machine.seesMoreJobs()) continue;
    if (Atomics.wait(words, CONTROL.published, published, IDLE_MILLISECONDS) === "timed-out") return;
  }
}
