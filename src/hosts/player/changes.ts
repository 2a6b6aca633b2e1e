// Carries out a player's changes in order. Those that arrive during a render are made together, in the next one, so a
// value that is set on every frame of a game is still heard.
import type { SongRequest } from "./jobs.js";

export type Change = (request: SongRequest) => SongRequest;

interface Waiting {
  readonly change: Change;
  resolve(time: number): void;
  reject(error: unknown): void;
}

export class Changes {
  private gathering: Waiting[] | undefined;
  private work: Promise<unknown> = Promise.resolve();

  /** `apply` resolves to the time at which the change is heard. */
  constructor(private readonly apply: (change: Change) => Promise<number>) {}

  add(change: Change): Promise<number> {
    return new Promise((resolve, reject) => {
      if (this.gathering === undefined) {
        const batch: Waiting[] = [];
        this.inTurn(() => {
          if (this.gathering === batch) this.gathering = undefined;
          return this.make(batch);
        });
        this.gathering = batch;
      }
      this.gathering.push({ change, resolve, reject });
    });
  }

  /** Runs other work after the changes so far, and before any later ones. */
  inTurn<Result>(action: () => Promise<Result>): Promise<Result> {
    const result = this.work.then(action);
    [this.work, this.gathering] = [result.catch(() => undefined), undefined];
    return result;
  }

  /** If several fail together, they are halved until only those at fault are refused. */
  private async make(batch: readonly Waiting[]): Promise<void> {
    try {
      const time = await this.apply((request) => batch.reduce((changed, { change }) => change(changed), request));
      for (const { resolve } of batch) resolve(time);
    } catch (error) {
      if (batch.length === 1) return batch[0].reject(error);
      await this.make(batch.slice(0, batch.length >> 1));
      await this.make(batch.slice(batch.length >> 1));
    }
  }
}
