// The threads of one render. They do a round of jobs together, and none starts the next until all are done.
import type { JobRunner } from "./jobRunner.js";
import { CONTROL } from "./jobs.js";
import type { Store } from "./store.js";
import type { ThreadHost, WorkerTask } from "./threads.js";

const LOOKS_BEFORE_SLEEP = 20_000;
const NAP_MILLISECONDS = 0.05;
/** A worker's death is an event, so a long wait must let the event loop turn. */
const NAPS_BEFORE_TURN = 200;

export class WorkerFailure extends Error {}

export class Crew {
  private readonly workers: { stop(): void }[] = [];
  private failure: string | undefined;
  private table: number = 0;
  private tableSize: number = 0;

  constructor(
    private readonly runner: JobRunner,
    private readonly store: Store,
  ) {}

  hire(host: ThreadHost, task: WorkerTask): void {
    this.workers.push(
      host.start(task, (cause) => {
        this.failure ??= cause;
      }),
    );
  }

  publish(jobs: readonly number[]): void {
    if (jobs.length > this.tableSize) {
      this.tableSize = jobs.length * 2;
      this.table = this.store.allocate(this.tableSize * 4);
    }
    const { words } = this.runner.views;
    words.set(jobs, this.table >> 2);
    words[CONTROL.table] = this.table;
    words[CONTROL.firstInTable] = words[CONTROL.published];
    Atomics.add(words, CONTROL.published, jobs.length);
    if (this.workers.length > 0) Atomics.notify(words, CONTROL.published);
  }

  /** Takes jobs until none is left, then waits for the others. Gives a promise only if that takes long. */
  finishRound(): Promise<void> | undefined {
    while (this.runner.runNextJob());
    const { words } = this.runner.views;
    for (let looks = 0; looks < LOOKS_BEFORE_SLEEP + NAPS_BEFORE_TURN; looks++) {
      if (this.failure !== undefined) throw new WorkerFailure(this.failure);
      const finished = Atomics.load(words, CONTROL.finished);
      if (finished === words[CONTROL.published]) return undefined;
      if (looks >= LOOKS_BEFORE_SLEEP) Atomics.wait(words, CONTROL.finished, finished, NAP_MILLISECONDS);
    }
    return new Promise((resolve) => setTimeout(resolve)).then(() => this.finishRound());
  }

  dismiss(): void {
    if (this.workers.length === 0) return;
    const { words } = this.runner.views;
    Atomics.store(words, CONTROL.stopped, 1);
    Atomics.notify(words, CONTROL.published);
    for (const worker of this.workers) worker.stop();
  }
}
