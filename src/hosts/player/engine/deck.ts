// One block of a song on its way to the output: its versions, and the playback of the one that is heard.
import type { Output } from "./output.js";
import { Playback, type PlaybackListener } from "./playback.js";
import type { RenderPool } from "./pool.js";
import { RenderScheduler, type SchedulerListener } from "./renderScheduler.js";

export type DeckListener = Partial<PlaybackListener & SchedulerListener>;

export class Deck {
  readonly playback: Playback;
  readonly scheduler: RenderScheduler;
  private readonly watchers: Set<() => void> = new Set();

  constructor(output: Output, pool: RenderPool, listener: DeckListener) {
    const changed = (): void => {
      listener.changed?.();
      for (const watcher of this.watchers) watcher();
    };
    this.playback = new Playback(output, {
      ...listener,
      changed: () => {
        queueMicrotask(() => this.scheduler.feedPlayback());
        changed();
      },
    });
    this.scheduler = new RenderScheduler(pool, this.playback, output.isOffline, { ...listener, changed });
  }

  /** Calls `watcher` after each change, and often while it plays. Returns a function that ends that. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  until(holds: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      if (holds()) return resolve();
      const stop = this.watch(() => holds() && resolve(stop()));
    });
  }

  /** Resolves once all that should be scheduled by now is, or never can be. */
  scheduled(): Promise<void> {
    return this.until(() => this.playback.isScheduled || (this.playback.rendering?.isRetired ?? true));
  }

  /** Falls silent, and forgets its song. */
  clear(): void {
    this.playback.stop();
    this.scheduler.clear();
  }
}
