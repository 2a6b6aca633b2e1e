// The threads of one render. They do a round of jobs together, and none starts the next until all are done.
import { JobRunner } from "./jobRunner.js";
import { CONTROL } from "./jobs.js";
import type { MachineParts, Printer } from "./machine.js";
import type { Store } from "./store.js";
import type { RenderThread, ThreadHost } from "./threads.js";
import { SCRATCH_BYTES } from "./voices.js";

const LOOKS_BEFORE_SLEEP = 20_000;
const NAP_MILLISECONDS = 0.05;
/** A worker's death is an event, so a long wait must let the event loop turn. */
const NAPS_BEFORE_TURN = 200;

export class WorkerFailure extends Error {}

export class Crew {
  private readonly workers: RenderThread[] = [];
  private failure: string | undefined;
  private table: number = 0;
  private tableSize: number = 0;

  constructor(private readonly store: Store) {}

  /** A thread takes a while to start, so it is hired before its kernels are compiled. */
  hire(host: ThreadHost): void {
    const onFailure = (cause: string): void => {
      this.failure ??= cause;
    };
    this.workers.push(host.start(onFailure));
  }

  /** Sets the workers going, and gives this thread's own runner. */
  equip(parts: MachineParts, printer: Printer): JobRunner {
    for (const worker of this.workers) worker.serve({ parts, scratch: this.store.allocate(SCRATCH_BYTES) });
    return new JobRunner(parts, this.store.allocate(SCRATCH_BYTES), printer);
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
  finishRound(runner: JobRunner): Promise<void> | undefined {
    while (runner.runNextJob());
    const { words } = this.store.views;
    for (let looks = 0; looks < LOOKS_BEFORE_SLEEP + NAPS_BEFORE_TURN; looks++) {
      if (this.failure !== undefined) throw new WorkerFailure(this.failure);
      const finished = Atomics.load(words, CONTROL.finished);
      if (finished === words[CONTROL.published]) return undefined;
      if (looks >= LOOKS_BEFORE_SLEEP) Atomics.wait(words, CONTROL.finished, finished, NAP_MILLISECONDS);
    }
    return new Promise((resolve) => setTimeout(resolve)).then(() => this.finishRound(runner));
  }

  dismiss(): void {
    if (this.workers.length === 0) return;
    const { words } = this.store.views;
    Atomics.store(words, CONTROL.stopped, 1);
    Atomics.notify(words, CONTROL.published);
    for (const worker of this.workers) worker.stop();
  }
}
