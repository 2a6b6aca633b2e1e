// One rendering of one version of the song. It renders what is about to be heard first, then the whole piece in order.
import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import { Peaks } from "../../../tools/plot/peaks.js";
import { type Knob, type OpenedSong, SEGMENT_LENGTH, type SongRequest } from "../jobs.js";
import type { RenderPool, RenderThread } from "./pool.js";
import { SegmentStore } from "./segmentStore.js";

/** If the render of the whole is this few segments from what is needed, waiting for it is quicker than a sketch. */
const NEAR_SEGMENTS: number = 6;
/** A worker answers many times a second, unless the song has it in a loop that may never end. */
const HANGING_MILLISECONDS: number = 1000;

export interface RenderingListener {
  /** Whether the playhead waits for the exact samples, in place of hearing a sketch. */
  readonly wantsExact: boolean;
  /** The segments about to be heard, soonest first. */
  needs(rendering: Rendering): number[];
  /** Whether a newer rendering is on its way, which then gets the processor. */
  isOvertaken(rendering: Rendering): boolean;
  /** `revised` are segments that were sketched and are now exact. */
  progressed(rendering: Rendering, revised: readonly number[]): void;
  failed(rendering: Rendering, error: unknown): void;
}

export class Rendering {
  readonly sound: SegmentStore = new SegmentStore();
  readonly diagnostics: Diagnostic[];
  readonly peaks: Peaks;
  /** How many samples of the whole have been rendered in order. */
  exactUpTo: number = 0;
  /** It failed or was stopped, and is rendered no further. */
  isRetired: boolean = false;
  /** It once left the playback without sound, so it must be well ahead before it is heard again. */
  hasHung: boolean = false;
  private stepBegan: number | undefined;
  private thread: RenderThread | undefined;
  private isWanted: boolean = true;
  private isBusy: boolean = false;

  /** `thread` has the song open. */
  constructor(
    readonly request: SongRequest,
    readonly song: OpenedSong,
    readonly knobs: readonly Knob[],
    thread: RenderThread,
    private readonly pool: RenderPool,
    private readonly listener: RenderingListener,
  ) {
    this.thread = thread;
    this.diagnostics = [...song.diagnostics];
    this.peaks = new Peaks(song.arrangement.channels, 0, song.arrangement.length);
  }

  get length(): number {
    return this.song.arrangement.length;
  }

  get isComplete(): boolean {
    return this.exactUpTo >= this.length;
  }

  get isHanging(): boolean {
    return !this.isComplete && performance.now() - (this.stepBegan ?? Number.POSITIVE_INFINITY) > HANGING_MILLISECONDS;
  }

  /** Renders whatever is missing. Call it again when the needs change. */
  async work(): Promise<void> {
    this.isWanted = true;
    if (this.isBusy) return;
    this.isBusy = true;
    while (this.isWanted) {
      const missing = this.listener.needs(this).find((index) => !this.sound.has(index));
      if (missing === undefined && (this.isComplete || this.listener.isOvertaken(this))) break;
      const isFresh = this.thread === undefined;
      this.thread ??= this.pool.borrow();
      const { thread } = this;
      try {
        if (isFresh) await thread.call("load", this.request);
        if (isFresh && thread === this.thread) await thread.call("open", this.request);
        if (thread !== this.thread) continue;
        this.stepBegan = performance.now();
        await this.step(thread, missing);
      } catch (error) {
        if (thread !== this.thread) continue;
        this.rest();
        this.listener.failed(this, error);
      } finally {
        this.stepBegan = undefined;
      }
    }
    this.isBusy = false;
    if (this.isComplete && this.sound.size * SEGMENT_LENGTH >= this.length) this.releaseThread();
  }

  /** Stops rendering, and keeps the sound that there is. */
  rest(): void {
    this.isWanted = false;
    this.releaseThread();
  }

  private releaseThread(): void {
    if (this.thread !== undefined) this.pool.giveBack(this.thread);
    this.thread = undefined;
  }

  private async step(thread: RenderThread, missing: number | undefined): Promise<void> {
    const next = Math.ceil(this.exactUpTo / SEGMENT_LENGTH);
    const reach = this.listener.wantsExact ? Number.POSITIVE_INFINITY : NEAR_SEGMENTS;
    if (missing !== undefined && (missing < next || missing > next + reach)) {
      const sketch = await thread.call("sketch", missing);
      if (thread !== this.thread) return;
      this.sound.put(sketch, this.listener.needs(this));
      this.listener.progressed(this, []);
      return;
    }
    const { segments, printed } = await thread.call("exact", next);
    if (thread !== this.thread) return;
    if (next === 0) this.pool.warmWith(this.request);
    const needed = this.listener.needs(this);
    const revised = segments.map(({ index }) => index).filter((index) => this.sound.has(index));
    for (const segment of segments) {
      this.sound.put(segment, needed);
      this.peaks.add(segment.channels, segment.index * SEGMENT_LENGTH);
      this.exactUpTo = segment.index * SEGMENT_LENGTH + segment.channels[0].length;
    }
    this.diagnostics.push(...printed);
    this.listener.progressed(this, revised);
  }
}
