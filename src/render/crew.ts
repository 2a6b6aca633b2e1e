// The threads of one render. They do a round of jobs together, and none starts the next until all are done.
import { CONTROL, SCRATCH } from "./jobs.js";
import { Machine, type MachineParts, type Printer } from "./machine.js";
import type { Store } from "./store.js";
import type { RenderThread, ThreadHost } from "./threads.js";

const NAP_MILLISECONDS = 0.05;
/** A worker's death is an event, so a long wait must let the event loop turn. */
const NAPS_BEFORE_TURN = 200;

export class WorkerFailure extends Error {}

export class Crew {
  private readonly workers: RenderThread[] = [];
  private failure: string | undefined;
  private table: number = 0;
  private tableSize: number = 0;
  /** Comes with `equip`, which precedes all rounds. */
  private store!: Store;

  /** A thread takes a while to start, so it is hired before its kernels are compiled. */
  hire(host: ThreadHost): void {
    const onFailure = (cause: string): void => {
      this.failure ??= cause;
    };
    this.workers.push(host.start(onFailure));
  }

  /** Sets the workers going, and gives this thread's own machine. */
  equip(store: Store, parts: MachineParts, printer: Printer): Machine {
    this.store = store;
    for (const worker of this.workers) worker.serve({ parts, scratch: this.store.allocate(SCRATCH.size) });
    return new Machine(parts, this.store.allocate(SCRATCH.size), printer);
  }

  publish(jobs: readonly number[]): void {
    if (jobs.length > this.tableSize) {
      this.tableSize = jobs.length * 2;
      this.table = this.store.allocate(this.tableSize * 4);
    }
    const { words } = this.store.views;
    words.set(jobs, this.table >> 2);
    words[CONTROL.table] = this.table;
    words[CONTROL.firstInTable] = words[CONTROL.published];
    Atomics.add(words, CONTROL.published, jobs.length);
    if (this.workers.length > 0) Atomics.notify(words, CONTROL.published);
  }

  /** Takes jobs until none is left, then waits for the others. Gives a promise only if that takes long. */
  finishRound(machine: Machine): Promise<void> | undefined {
    machine.runJobs();
    if (machine.seesAllFinished()) return undefined;
    const { words } = this.store.views;
    for (let naps = 0; naps < NAPS_BEFORE_TURN; naps++) {
      if (this.failure !== undefined) throw new WorkerFailure(this.failure);
      const finished = Atomics.load(words, CONTROL.finished);
      if (finished === words[CONTROL.published]) return undefined;
      Atomics.wait(words, CONTROL.finished, finished, NAP_MILLISECONDS);
    }
    return new Promise((resolve) => setTimeout(resolve)).then(() => this.finishRound(machine));
  }

  dismiss(): void {
    if (this.workers.length > 0 && this.store !== undefined) {
      const { words } = this.store.views;
      Atomics.store(words, CONTROL.stopped, 1);
      Atomics.notify(words, CONTROL.published);
    }
    for (const worker of this.workers) worker.stop();
  }
}
