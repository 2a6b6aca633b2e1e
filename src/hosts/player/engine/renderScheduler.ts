// Decides which rendering is heard: a new one as soon as it has sound at the playhead, and the newest good one when that
// one fails or hangs.
import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { LoadedSong, SongRequest, SongText } from "../jobs.js";
import { diagnosticsOf } from "../messages.js";
import type { Playback } from "./playback.js";
import type { RenderPool, RenderThread } from "./pool.js";
import { Rendering, type RenderingListener } from "./rendering.js";

/** How many samples past the playhead a rendering must have before it is heard. */
const HEAD_START: number = 4096;
const CHASING_SEGMENTS: number = 8;
/** A rendering that hangs gives way when it has less than this left to play. */
const LAST_SAMPLES: number = 24_000;

/** What became of the latest version of the song. */
export interface Outcome {
  readonly state: "rendering" | "ready" | "failed" | "stopped";
  /** The text that the diagnostics are about. */
  readonly song: SongText;
  readonly diagnostics: readonly Diagnostic[];
}

/** A request on its way to being heard: first a worker opens it, then it has a rendering. */
interface Job {
  readonly request: SongRequest;
  opening?: RenderThread;
  rendering?: Rendering;
}

const controlsOf = ({ seed, settings, solo, mute }: SongRequest): string =>
  JSON.stringify([seed, settings, solo, mute]);
const isSameText = ({ song: a }: SongRequest, { song: b }: SongRequest): boolean =>
  a.text === b.text && a.filesVersion === b.filesVersion;

export interface SchedulerListener {
  changed(): void;
  /** The latest version takes over at this frame of the audio clock. */
  promoted?(frame: number): void;
  /** A version that was being heard has met a fault further on. */
  failed?(diagnostics: readonly Diagnostic[]): void;
}

export class RenderScheduler implements RenderingListener {
  outcome: Outcome | undefined;
  /** The latest version that passed its checks, so that its instruments can be played, though it may have no piece. */
  playable: SongText = { path: "song.dim", text: "", filesVersion: 0 };
  loaded: LoadedSong | undefined;
  private latest: Job | undefined;
  /** The text that is heard, with the latest controls. It keeps them working while the latest text has an error. */
  private standIn: Job | undefined;
  /** What was heard before, newest first, down to one that is known to be good to its end. */
  private earlier: Rendering[] = [];

  constructor(
    private readonly pool: RenderPool,
    private readonly playback: Playback,
    readonly wantsExact: boolean,
    private readonly listener: SchedulerListener,
  ) {}

  /** From 0 to 1. */
  get progress(): number {
    const rendering = this.latest?.rendering;
    return rendering === undefined ? 0 : rendering.exactUpTo / rendering.length;
  }

  /** Whether an earlier version is heard because the latest has failed, hung or been stopped. */
  get isFallingBack(): boolean {
    const { rendering } = this.playback;
    if (rendering === undefined || rendering.isRetired || rendering === this.latest?.rendering) return false;
    return this.outcome?.state !== "rendering" || (this.latest?.rendering?.hasHung ?? false);
  }

  /** The versions of the song's files that a worker may still ask for. */
  get filesVersions(): number[] {
    const requests = [this.playback.rendering, ...this.earlier].flatMap((rendering) => rendering?.request.song ?? []);
    return [this.playable, ...requests].map(({ filesVersion }) => filesVersion);
  }

  async render(request: SongRequest): Promise<void> {
    const job: Job = { request, opening: this.pool.borrow() };
    this.abandon(this.latest);
    this.latest = job;
    this.report({ ...(this.outcome ?? { song: request.song, diagnostics: [] }), state: "rendering" });
    this.applyControls();
    try {
      await this.open(job);
    } catch (error) {
      if (job.opening === undefined) return;
      this.abandon(job);
      this.reportFailure(error, request);
    }
  }

  /** Ends the render of the latest version, however deep in a loop it is. */
  stop(): void {
    if (this.outcome?.state !== "rendering") return;
    if (this.latest?.rendering !== undefined) this.retire(this.latest.rendering);
    this.abandon(this.latest);
    this.report({ ...this.outcome, state: "stopped" });
  }

  /** Forgets every rendering, for another song. */
  clear(): void {
    for (const job of [this.latest, this.standIn]) this.abandon(job);
    this.playback.rendering?.rest();
    [this.latest, this.standIn, this.outcome, this.loaded] = [undefined, undefined, undefined, undefined];
    this.earlier = [];
    this.playback.eject();
  }

  /** Renders what the playback is about to need. */
  feedPlayback(): void {
    const { rendering, isPlaying } = this.playback;
    if (rendering === undefined || rendering.isRetired) return;
    rendering.work();
    if (!isPlaying || !rendering.isHanging || this.hasAhead(rendering, LAST_SAMPLES)) return;
    rendering.hasHung = true;
    this.fallBack();
  }

  needs(rendering: Rendering): number[] {
    return this.playback.upcoming(rendering);
  }

  isOvertaken(rendering: Rendering): boolean {
    return rendering !== this.latest?.rendering && this.outcome?.state === "rendering";
  }

  progressed(rendering: Rendering, revised: readonly number[]): void {
    const { playback } = this;
    const isLatest = rendering === this.latest?.rendering;
    if (rendering === playback.rendering) {
      if (revised.some((segment) => playback.hasScheduled(segment))) playback.swapTo(rendering);
      else playback.schedule();
    } else if ((isLatest || rendering === this.standIn?.rendering) && this.canSound(rendering)) {
      this.promote(rendering);
    }
    if (rendering === playback.rendering && rendering.isComplete) this.earlier = [];
    if (isLatest)
      this.report({
        state: rendering.isComplete ? "ready" : "rendering",
        song: rendering.request.song,
        diagnostics: rendering.diagnostics,
      });
    else this.listener.changed();
  }

  failed(rendering: Rendering, error: unknown): void {
    const wasLatest = rendering === this.latest?.rendering;
    const wasHeard = rendering === this.playback.rendering;
    this.retire(rendering);
    if (wasLatest) this.reportFailure(error, rendering.request);
    if (wasHeard) this.listener.failed?.(diagnosticsOf(error, rendering.request.song));
  }

  private async open(job: Job): Promise<void> {
    const { request, opening: thread } = job;
    if (thread === undefined) return;
    const loaded = await thread.call("load", request);
    if (job.opening === undefined) return;
    if (job === this.latest) [this.playable, this.loaded] = [request.song, loaded];
    const song = await thread.call("open", request);
    if (job.opening === undefined) return;
    [job.opening, job.rendering] = [undefined, new Rendering(request, song, loaded.knobs, thread, this.pool, this)];
    if (job === this.latest) this.report({ state: "rendering", song: request.song, diagnostics: song.diagnostics });
    job.rendering.work();
  }

  private applyControls(): void {
    const [heard, wanted] = [this.playback.rendering, this.latest?.request];
    if (heard === undefined || wanted === undefined) return;
    const asked = this.standIn?.request;
    if (asked !== undefined && isSameText(asked, heard.request) && controlsOf(asked) === controlsOf(wanted)) return;
    this.abandon(this.standIn);
    this.standIn = undefined;
    if (isSameText(heard.request, wanted) || controlsOf(heard.request) === controlsOf(wanted)) return;
    const job: Job = { request: { ...wanted, song: heard.request.song }, opening: this.pool.borrow() };
    this.standIn = job;
    // Only the latest text's errors are shown.
    this.open(job).catch(() => this.abandon(job));
  }

  private hasAhead(rendering: Rendering, samples?: number): boolean {
    return this.playback.upcoming(rendering, samples).every((segment) => rendering.sound.has(segment));
  }

  /** A render that can't keep up with the playhead takes over all the same, and then the playhead waits for it. */
  private canSound(rendering: Rendering): boolean {
    if (rendering.hasHung) return rendering.isComplete || this.hasAhead(rendering);
    return rendering.sound.size >= CHASING_SEGMENTS || this.hasAhead(rendering, HEAD_START);
  }

  private promote(rendering: Rendering): void {
    const previous = this.playback.rendering;
    if (previous !== undefined && !previous.isRetired && !previous.isHanging) {
      // Each holds much sound, so only the newest that may be good is kept beside the one that is.
      this.earlier = previous.isComplete ? [previous] : [previous, ...this.earlier.filter((each) => each.isComplete)];
    }
    previous?.rest();
    const frame = this.playback.swapTo(rendering);
    if (rendering !== this.latest?.rendering) return;
    this.abandon(this.standIn);
    this.standIn = undefined;
    this.listener.promoted?.(frame);
  }

  private fallBack(): void {
    const [left, next] = [this.playback.rendering, this.earlier.shift()];
    if (next === undefined) return;
    if (left !== this.latest?.rendering) left?.rest();
    this.playback.swapTo(next);
    this.applyControls();
  }

  private retire(rendering: Rendering): void {
    rendering.rest();
    rendering.isRetired = true;
    if (rendering === this.playback.rendering) this.fallBack();
  }

  /** Ends its work, unless it is heard. */
  private abandon(job: Job | undefined): void {
    if (job === undefined) return;
    if (job.opening !== undefined) this.pool.giveBack(job.opening);
    if (job.rendering !== this.playback.rendering) job.rendering?.rest();
    [job.opening, job.rendering] = [undefined, undefined];
  }

  private reportFailure(error: unknown, { song }: SongRequest): void {
    this.report({ state: "failed", song, diagnostics: diagnosticsOf(error, song) });
    this.feedPlayback();
  }

  private report(outcome: Outcome): void {
    this.outcome = outcome;
    this.listener.changed();
  }
}
