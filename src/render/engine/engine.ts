// One render's memory and threads. It does the jobs that it is given, and knows nothing of scores.

import type { CheckedClass } from "../../analysis/program.js";
import type { Compiled } from "../../compile/compileKernels.js";
import type { Tables } from "../../compile/tables.js";
import type { World } from "../../runtime/world.js";
import { EarliestFault } from "./earliestFault.js";
import { instantiateHeap, JobRunner } from "./jobRunner.js";
import { CONTROL, SCRATCH } from "./jobs.js";
import { createMemory, type SpareMemory, Views } from "./memory.js";
import { KernelPrinter } from "./printing.js";
import { Store } from "./store.js";
import { supportModules } from "./support.js";
import type { ThreadPool } from "./threadPool.js";

/** The main thread comes back from its jobs, or from waiting for a worker's, at least this often. */
const TURN_MILLISECONDS = 25;

export interface Kernels extends Compiled {
  readonly tables: Tables;
  readonly classes: readonly CheckedClass[];
}

/** The jobs of one chunk. All three are addresses. */
export interface JobChain {
  readonly firstJob: number;
  readonly lastJob: number;
  /** Of the count of those that are not done. */
  readonly unfinished: number;
}

export class Engine {
  readonly store: Store;
  readonly earliestFault: EarliestFault;
  readonly printer: KernelPrinter;
  private readonly runner: JobRunner;

  /** The kernels must have been compiled for shared memory exactly if the pool has a worker. */
  constructor(
    kernels: Kernels,
    world: World,
    private readonly pool: ThreadPool,
    private readonly spare?: SpareMemory,
  ) {
    const used = spare?.take(pool.size > 0);
    const memory = used?.memory ?? createMemory(pool.size > 0);
    const support = supportModules(pool.size > 0, kernels.classes);
    const views = new Views(memory);
    const heap = instantiateHeap(support.heap, memory);
    if (used !== undefined) heap.clear(0, used.bytes);
    const store = new Store(views, heap, kernels.tables, kernels.classes);
    const placed = kernels.modules.map(({ module, kernelCount, constants }) => ({
      module,
      kernelCount,
      addresses: constants.map((constant) => store.addressOf(constant)),
    }));
    const modules = { ...support, memory, kernels: placed };
    this.store = store;
    this.earliestFault = new EarliestFault(views);
    this.earliestFault.clear();
    views.words[CONTROL.lastLink] = CONTROL.firstJob * 4;
    this.printer = new KernelPrinter(kernels.tables, views, world);
    pool.serve(store, modules);
    this.runner = new JobRunner(modules, store.allocate(SCRATCH.size), this.printer);
  }

  queue({ firstJob, lastJob }: JobChain): void {
    if (firstJob !== 0) this.runner.queue.append(firstJob, lastJob);
  }

  /** Works, on these jobs or later ones, until these are done. Gives false if its turn was over first. */
  workOn({ unfinished }: JobChain): boolean {
    const { runner } = this;
    const deadline = performance.now() + TURN_MILLISECONDS;
    for (let left = TURN_MILLISECONDS; left > 0; left = deadline - performance.now()) {
      this.pool.keepUp();
      const seen = runner.events;
      if (!runner.runJobs(unfinished, left)) return false;
      if (Atomics.load(this.store.views.words, unfinished >> 2) === 0) return true;
      runner.waitForEvent(seen, left);
    }
    return false;
  }

  /** Nothing may be asked of it afterwards. */
  async stop(isFinished: boolean): Promise<void> {
    const { pool, spare, store } = this;
    // With no worker, the next render may have the memory at once.
    if (pool.size > 0) await pool.stop(isFinished && spare !== undefined);
    spare?.put({ memory: store.views.memory, isShared: pool.size > 0, bytes: store.touchedBytes });
  }

  /** The first `count` chunks are done, and their memory is about to be used again. */
  retire(count: number): void {
    this.runner.queue.retire(count);
  }
}
