import type { Modules } from "./jobRunner.js";

/** A render that its caller has dropped never says so. After this long with no work, its workers leave. */
export const IDLE_MILLISECONDS = 500;

export interface WorkerTask {
  readonly modules: Modules;
  readonly scratch: number;
}

export interface RenderThread {
  serve(task: WorkerTask): void;
  /** Resolves once it has ended. */
  stop(): Promise<unknown>;
  /** For one that has no job left: it may serve the next render. Resolves once it has left this one. */
  release(): Promise<unknown>;
}

/** How a host runs `serveJobs` on other threads. */
export interface ThreadHost {
  cores(): number;
  /** A large piece is on its way: one thread may as well be starting. */
  prepare(): void;
  /** `onFailure` is called if the thread ends before it is stopped. */
  start(onFailure: (cause: string) => void): RenderThread;
}
