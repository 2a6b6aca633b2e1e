// The sound of a block after it has been left at a bar line: its notes' releases, and its effects' tails.
import type { Engine } from "./engine.js";
import type { Voice } from "./output.js";
import type { Moment, Playback } from "./playback.js";
import type { RenderThread } from "./pool.js";
import type { Rendering } from "./rendering.js";

export class RingOut {
  /** It starts a crossfade before the line, so that nothing of the next bar's first beat gets through. */
  private next: Moment;
  private first: Float32Array[] | undefined;
  private voice: Voice | undefined;
  private thread: RenderThread | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly playback: Playback,
    readonly rendering: Rendering,
    readonly line: Moment,
  ) {
    const lead = Math.min(engine.output.fadeLength, line.position);
    this.next = { frame: line.frame - lead, position: line.position - lead, lap: line.lap };
  }

  /** Renders its beginning. After a fault it is silent, so that the next block still comes. */
  async prepare(): Promise<void> {
    const { pool, output } = this.engine;
    const thread = pool.borrow();
    this.thread = thread;
    try {
      await thread.call("load", this.rendering.request);
      await thread.call(
        "openRingOut",
        this.rendering.request,
        this.next.position,
        this.line.position,
        output.isOffline,
      );
      this.first = await thread.call("ringOut");
    } catch {
      this.release();
    }
  }

  /** Resolves once all of it is scheduled. */
  async play(): Promise<void> {
    const { output } = this.engine;
    const voice = output.openVoice(this.next.frame);
    this.voice = voice;
    for (let channels = this.first; channels !== undefined && this.thread !== undefined; ) {
      const { frame, position, lap } = this.next;
      this.playback.addOverhang(this.rendering, channels, this.next);
      voice.play(channels, frame);
      this.next = { frame: frame + channels[0].length, position: position + channels[0].length, lap };
      channels = await this.thread.call("ringOut").catch(() => undefined);
    }
    voice.fadeOut(Math.max(this.next.frame - output.fadeLength, output.soon));
    this.release();
  }

  stop(): void {
    const { soon, fadeLength } = this.engine.output;
    if (soon <= this.line.frame - fadeLength) this.voice?.cancel();
    else this.voice?.fadeOut(soon);
    this.release();
  }

  private release(): void {
    if (this.thread !== undefined) this.engine.pool.giveBack(this.thread);
    this.thread = undefined;
  }
}
