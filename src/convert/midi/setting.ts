import { indexAt } from "./standard.js";

/** For a change that comes from no one track, and overrules them all. */
export const ALL_TRACKS = -1;

interface Entry {
  readonly tick: number;
  value: number;
  /** The track that set `value`. */
  track: number;
  /** What other tracks set on the same tick. */
  others?: Map<number, number>;
}

/**
 * One of a channel's settings, through the whole file. The last value on a tick holds for all of that tick, so it
 * reaches a note-on that came just before it. Where tracks that share a channel each set it on the same tick,
 * as scores do, each keeps its own value.
 */
export class Setting {
  private readonly entries: Entry[];

  constructor(private readonly usual: number) {
    this.entries = [{ tick: -1, value: usual, track: ALL_TRACKS }];
  }

  set(value: number, track: number, tick: number): void {
    const last = this.entries[this.entries.length - 1];
    if (last.tick !== tick) this.entries.push({ tick, value, track });
    else {
      if (track === ALL_TRACKS) last.others = undefined;
      else if (track !== last.track) last.others = (last.others ?? new Map()).set(last.track, last.value);
      [last.value, last.track] = [value, track];
    }
  }

  reset(track: number, tick: number): void {
    this.set(this.usual, track, tick);
  }

  at(tick: number, track: number): number {
    const entry = this.entries[indexAt(this.entries, tick)];
    return entry.track === track ? entry.value : (entry.others?.get(track) ?? entry.value);
  }

  /** The next tick on which it is set, or infinity. */
  nextAfter(tick: number): number {
    return this.entries[indexAt(this.entries, tick) + 1]?.tick ?? Number.POSITIVE_INFINITY;
  }
}
