// The workers of one render.
import type { Modules } from "./jobRunner.js";
import { CONTROL, SCRATCH } from "./jobs.js";
import type { Store } from "./store.js";
import { IDLE_MILLISECONDS, type RenderThread, type ThreadHost } from "./threads.js";

export class WorkerFailure extends Error {}

export class ThreadPool {
  private readonly workers: RenderThread[];
  /** These come with `serve`. */
  private served: { readonly store: Store; readonly modules: Modules; readonly scratches: number[] } | undefined;
  private failure: string | undefined;
  private stopping: Promise<unknown> | undefined;
  private busySince: number = 0;
  private lastBusy: number = 0;

  /** A thread takes a while to start, so the pool is made before its kernels are compiled. */
  constructor(
    readonly size: number,
    private readonly host: ThreadHost | undefined,
  ) {
    this.workers = Array.from({ length: size }, () => this.startWorker());
  }

  serve(store: Store, modules: Modules): void {
    const scratches = this.workers.map(() => store.allocate(SCRATCH.size));
    this.served = { store, modules, scratches };
    for (const [index, worker] of this.workers.entries()) worker.serve({ modules, scratch: scratches[index] });
  }

  /**
   * To be called while the main thread works. Workers that left during a pause are replaced once it has been busy for
   * a while, so a caller that takes a chunk now and then doesn't start a thread for each.
   */
  keepUp(): void {
    if (this.failure !== undefined) throw new WorkerFailure(this.failure);
    if (this.served === undefined || this.size === 0) return;
    const now = performance.now();
    if (now - this.lastBusy > IDLE_MILLISECONDS / 2) this.busySince = now;
    this.lastBusy = now;
    if (now - this.busySince < IDLE_MILLISECONDS / 2) return;
    const { store, modules, scratches } = this.served;
    for (const [index, scratch] of scratches.entries()) {
      if (Atomics.exchange(store.views.words, (scratch + SCRATCH.hasLeft) >> 2, 0) === 0) continue;
      this.workers[index] = this.startWorker();
      this.workers[index].serve({ modules, scratch });
    }
  }

  /** Resolves once all have left. Those that are `spared` must have no job. */
  stop(spared: boolean = false): Promise<unknown> {
    if (this.served !== undefined && this.size > 0) {
      const { words } = this.served.store.views;
      Atomics.store(words, CONTROL.stopped, 1);
      Atomics.add(words, CONTROL.events, 1);
      Atomics.notify(words, CONTROL.events);
    }
    this.served = undefined;
    this.stopping ??= Promise.all(this.workers.map((worker) => (spared ? worker.release() : worker.stop())));
    return this.stopping;
  }

  /** Gives what ends the listening. A signal that outlives a dropped render must not keep its memory. */
  stopOn(signal: AbortSignal | undefined): () => void {
    const stop = stopperOf(new WeakRef(this));
    signal?.addEventListener("abort", stop, { once: true });
    return () => signal?.removeEventListener("abort", stop);
  }

  private startWorker(): RenderThread {
    return (this.host as ThreadHost).start((cause) => {
      if (this.stopping === undefined) this.failure ??= cause;
    });
  }
}

function stopperOf(pool: WeakRef<ThreadPool>): () => void {
  return () => void pool.deref()?.stop();
}
