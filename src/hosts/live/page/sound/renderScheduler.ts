// Decides which rendering is heard: a new one as soon as it has sound at the playhead, and the last good one after an error.
import { type Diagnostic, DimhcsError, diagnoseFile } from "../../../../diagnostics/diagnostic.js";
import type { Instruments, SongRequest, SongText } from "../../jobs.js";
import { renderBroke } from "../../messages.js";
import { messageOf } from "../../remote.js";
import type { Revision } from "../editor/revision.js";
import type { RenderPool, RenderThread } from "../workers.js";
import type { Playback } from "./playback.js";
import { Rendering, type RenderingListener } from "./rendering.js";

/** How many samples past the playhead a rendering must have before it is heard. */
const HEAD_START: number = 4096;
const CHASING_SEGMENTS: number = 8;

/** What became of the latest version of the song. */
export interface Outcome {
  readonly state: "rendering" | "ready" | "failed" | "stopped";
  readonly revision: Revision;
  readonly diagnostics: readonly Diagnostic[];
}

export class RenderScheduler implements RenderingListener {
  outcome: Outcome | undefined;
  /** The latest version whose instruments can be played, though it may have no piece. */
  playable: SongText = { path: "song.dim", text: "", filesVersion: 0 };
  instruments: Instruments = { own: [], prelude: [] };
  /** The latest version: first the worker that is opening it, then its rendering. */
  private opening: RenderThread | undefined;
  private latest: Rendering | undefined;
  /** Heard again if the rendering that replaced it turns out to have an error further on. */
  private lastGood: Rendering | undefined;
  private askedAt: number = 0;

  constructor(
    private readonly pool: RenderPool,
    private readonly playback: Playback,
    private readonly changed: () => void,
  ) {}

  /** From 0 to 1. */
  get progress(): number {
    return this.latest === undefined ? 0 : this.latest.exactUpTo / this.latest.length;
  }

  /** `askedAt` is the time of the edit. */
  async render(request: SongRequest, revision: Revision, askedAt: number): Promise<void> {
    const thread = this.pool.borrow();
    this.abandonUnheard();
    [this.opening, this.askedAt] = [thread, askedAt];
    this.report({ ...(this.outcome ?? { revision, diagnostics: [] }), state: "rendering" });
    try {
      const instruments = await thread.call("load", request);
      if (this.opening !== thread) return;
      const { path, text, filesVersion } = request;
      [this.playable, this.instruments] = [{ path, text, filesVersion }, instruments];
      const song = await thread.call("open", request);
      if (this.opening !== thread) return;
      this.opening = undefined;
      this.latest = new Rendering(request, revision, song, thread, this.pool, this);
      this.report({ state: "rendering", revision, diagnostics: song.diagnostics });
      this.latest.work();
    } catch (error) {
      if (this.opening !== thread) return;
      this.abandonUnheard();
      this.reportFailure(error, request, revision);
    }
  }

  /** Ends the render of the latest version, however deep in a loop it is. */
  stop(): void {
    if (this.outcome?.state !== "rendering") return;
    if (this.latest !== undefined) this.retire(this.latest);
    this.abandonUnheard();
    this.report({ ...this.outcome, state: "stopped" });
  }

  /** Forgets every rendering, for another song. */
  clear(): void {
    this.abandonUnheard();
    this.playback.rendering?.rest();
    [this.lastGood, this.outcome] = [undefined, undefined];
    this.playback.eject();
  }

  /** Renders what the playback is about to need. */
  feedPlayback(): void {
    const { rendering } = this.playback;
    if (rendering !== undefined && !rendering.isRetired) rendering.work();
  }

  needs(rendering: Rendering): number[] {
    return this.playback.upcoming(rendering);
  }

  isOvertaken(rendering: Rendering): boolean {
    return rendering !== this.latest && this.outcome?.state === "rendering";
  }

  progressed(rendering: Rendering, revised: readonly number[]): void {
    const { playback } = this;
    if (rendering === playback.rendering) {
      if (revised.some((segment) => playback.hasScheduled(segment))) playback.swapTo(rendering);
      else playback.schedule();
    } else if (rendering === this.latest && this.canSound(rendering)) {
      this.promote(rendering);
    }
    if (rendering === playback.rendering && rendering.isComplete) this.lastGood = rendering;
    if (rendering !== this.latest) this.changed();
    else this.report({ state: rendering.isComplete ? "ready" : "rendering", ...rendering });
  }

  failed(rendering: Rendering, error: unknown): void {
    const wasLatest = rendering === this.latest;
    this.retire(rendering);
    if (wasLatest) this.reportFailure(error, rendering.request, rendering.revision);
  }

  /** A render that can't keep up with the playhead takes over all the same, and then the playhead waits for it. */
  private canSound(rendering: Rendering): boolean {
    const soonest = this.playback.upcoming(rendering, HEAD_START);
    return rendering.sound.size >= CHASING_SEGMENTS || soonest.every((segment) => rendering.sound.has(segment));
  }

  private promote(rendering: Rendering): void {
    const previous = this.playback.rendering;
    previous?.rest();
    if (previous !== undefined && !previous.isRetired && !this.lastGood?.isComplete) this.lastGood = previous;
    const delay = this.playback.swapTo(rendering) * 1000;
    performance.clearMeasures("edit to sound");
    performance.measure("edit to sound", { start: this.askedAt, end: performance.now() + delay });
  }

  private retire(rendering: Rendering): void {
    rendering.rest();
    rendering.isRetired = true;
    if (rendering === this.latest) this.latest = undefined;
    if (rendering === this.lastGood) this.lastGood = undefined;
    if (rendering === this.playback.rendering && this.lastGood !== undefined) this.playback.swapTo(this.lastGood);
  }

  private abandonUnheard(): void {
    if (this.opening !== undefined) this.pool.giveBack(this.opening);
    if (this.latest !== this.playback.rendering) this.latest?.rest();
    [this.opening, this.latest] = [undefined, undefined];
  }

  private reportFailure(error: unknown, { path }: SongRequest, revision: Revision): void {
    const diagnostics =
      error instanceof DimhcsError ? error.diagnostics : [diagnoseFile(renderBroke(messageOf(error)), path)];
    this.report({ state: "failed", revision, diagnostics });
    this.feedPlayback();
  }

  private report({ state, revision, diagnostics }: Outcome): void {
    this.outcome = { state, revision, diagnostics };
    this.changed();
  }
}
