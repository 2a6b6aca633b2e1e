import type { KernelShelf } from "../compile/kernelShelf.js";

/** What to render of a score, and with what means. Only the range and the filter change the samples. */
export interface RenderSettings {
  /** In samples: 0 <= from <= to <= the score's length. */
  readonly from: number;
  readonly to: number;
  /** Whether a note, by its index in the score, is heard. */
  readonly hearsNote?: (index: number) => boolean;
  /** Whether a bus runs. One that doesn't silences all that feeds it. */
  readonly hearsBus?: (index: number) => boolean;
  /**
   * Makes a sketch to listen to, not the exact samples. A DSP that began more than this many samples before `from`
   * skips from its first cycle to there, and doesn't hear what came between. So does a note that began a
   * second or two earlier still.
   */
  readonly lookBack?: number;
  /** The most threads to use, this one included. Without it, every core. */
  readonly threads?: number;
  /** Use lanes, staging and threads even where the song is too small to repay them. */
  readonly eager?: boolean;
  /** For a caller that renders one version of a song after another. */
  readonly shelf?: KernelShelf;
  /** Compute identical instances once. */
  readonly reuse: boolean;
  /** Asked now and then while sound before `from` is computed, and before each chunk. Throws to stop the render. */
  readonly checkpoint?: () => void | Promise<void>;
}
