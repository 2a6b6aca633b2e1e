import type { MachineParts } from "./machine.js";

export interface WorkerTask {
  readonly parts: MachineParts;
  readonly scratch: number;
}

export interface RenderThread {
  serve(task: WorkerTask): void;
  stop(): void;
}

/** How a host runs `serveJobs` on other threads. */
export interface ThreadHost {
  cores(): number;
  /** A large piece is on its way: one thread may as well be starting. */
  prepare(): void;
  /** `onFailure` is called if the thread ends before it is stopped. */
  start(onFailure: (cause: string) => void): RenderThread;
}
