import type { MachineParts } from "./machine.js";

export interface WorkerTask {
  readonly parts: MachineParts;
  readonly scratch: number;
}

/** How a host runs `serveJobs` on other threads. */
export interface ThreadHost {
  cores(): number;
  /** `onFailure` is called if the thread ends before it is stopped. */
  start(task: WorkerTask, onFailure: (cause: string) => void): { stop(): void };
}
