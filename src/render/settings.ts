import type { KernelCache } from "../compile/kernelCache.js";
import type { EditCache } from "./cache/editCache.js";

/** Solo and mute. Side-chains get everything, whatever these say. */
export interface Hearing {
  /** Whether a note, by its index in the score, is heard. */
  readonly hearsNote?: (index: number) => boolean;
  /** False silences a bus and all that feeds it. True runs it. Otherwise it runs if something heard feeds it. */
  readonly hearsBus?: (index: number) => boolean | undefined;
}

/** A place in the mix: a bus's sound after so many of its effects, and before its level. */
export interface MixPoint {
  readonly bus: number;
  readonly effects: number;
}

/** Shares what enters one bus out among further outputs, each with that bus's channels. */
export interface Multitrack {
  readonly bus: number;
  /** A copy of that bus for a part that repeats. What enters it is shared out too. */
  readonly twin?: number;
  readonly count: number;
  /** For a note or a bus that feeds it directly, by index: the output that gets it. */
  trackOfNote(index: number): number;
  trackOfBus(index: number): number;
}

/** What to render of a score. */
export interface Selection extends Hearing {
  /** In samples, with from <= to. Below 0 and past the score's length there is sound only at a `point`. */
  readonly from: number;
  readonly to: number;
  /** What is heard in place of the file. */
  readonly point?: MixPoint;
  /** Its outputs' channels follow the file's in each chunk. */
  readonly multitrack?: Multitrack;
  /**
   * Makes a sketch to listen to, not the exact samples. A DSP that began more than this many samples before `from`
   * skips from its first cycle to there, and doesn't hear what came between. So does a note that began a
   * second or two earlier still.
   */
  readonly lookBack?: number;
}

/** The selection, and the means. The means change no sample. */
export interface RenderSettings extends Selection {
  /** The most threads to use, this one included. Without it, every core. */
  readonly threads?: number;
  /** For tests: use lanes, threads and no stock kernel, however small the song. The last may move a sample by its last bits. */
  readonly eager?: boolean;
  /** For a caller that renders a song, or versions of it, again and again. */
  readonly kernelCache?: KernelCache;
  readonly editCache?: EditCache;
  /** Compute identical instances once. */
  readonly reuse: boolean;
  /** Asked before each chunk, and now and then during a slow one. Throws to stop the render. */
  readonly checkpoint?: () => void | Promise<void>;
  /** Stops the workers at once, even if no chunk is being waited for. */
  readonly signal?: AbortSignal;
}
