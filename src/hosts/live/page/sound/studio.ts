// Decides which take is heard: a new one as soon as it has sound at the playhead, and the last good one after an error.
import { type Diagnostic, DimhcsError, diagnoseFile } from "../../../../diagnostics/diagnostic.js";
import type { Instruments, SongRequest, SongText } from "../../jobs.js";
import { renderBroke } from "../../messages.js";
import { messageOf } from "../../remote.js";
import type { Revision } from "../editor/revision.js";
import type { RenderPool, RenderThread } from "../workers.js";
import type { Player } from "./player.js";
import { Take, type TakeListener } from "./take.js";

/** How many samples past the playhead a take must have before it is heard. */
const HEAD_START: number = 4096;
const CHASING_SEGMENTS: number = 8;

/** What became of the latest version of the song. */
export interface Outcome {
  readonly state: "rendering" | "ready" | "failed" | "stopped";
  readonly revision: Revision;
  readonly diagnostics: readonly Diagnostic[];
}

export class Studio implements TakeListener {
  outcome: Outcome | undefined;
  /** The latest version whose instruments can be played, though it may have no piece. */
  playable: SongText = { path: "song.dim", text: "", filesVersion: 0 };
  instruments: Instruments = { own: [], prelude: [] };
  /** The latest version: first the worker that is opening it, then its take. */
  private opening: RenderThread | undefined;
  private latest: Take | undefined;
  /** Heard again if the take that replaced it turns out to have an error further on. */
  private lastGood: Take | undefined;
  private askedAt: number = 0;

  constructor(
    private readonly pool: RenderPool,
    private readonly player: Player,
    private readonly changed: () => void,
  ) {}

  /** From 0 to 1. */
  get progress(): number {
    return this.latest === undefined ? 0 : this.latest.surveyed / this.latest.length;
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
      this.latest = new Take(request, revision, song, thread, this.pool, this);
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

  /** Forgets every take, for another song. */
  clear(): void {
    this.abandonUnheard();
    this.player.take?.rest();
    [this.lastGood, this.outcome] = [undefined, undefined];
    this.player.eject();
  }

  /** Renders what the player is about to need. */
  feedPlayer(): void {
    const { take } = this.player;
    if (take !== undefined && !take.isRetired) take.work();
  }

  needs(take: Take): number[] {
    return this.player.upcoming(take);
  }

  isOvertaken(take: Take): boolean {
    return take !== this.latest && this.outcome?.state === "rendering";
  }

  progressed(take: Take, revised: readonly number[]): void {
    const { player } = this;
    if (take === player.take) {
      if (revised.some((segment) => player.hasScheduled(segment))) player.swapTo(take);
      else player.schedule();
    } else if (take === this.latest && this.canSound(take)) {
      this.promote(take);
    }
    if (take === player.take && take.isComplete) this.lastGood = take;
    if (take !== this.latest) this.changed();
    else this.report({ state: take.isComplete ? "ready" : "rendering", ...take });
  }

  failed(take: Take, error: unknown): void {
    const wasLatest = take === this.latest;
    this.retire(take);
    if (wasLatest) this.reportFailure(error, take.request, take.revision);
  }

  /** A render that can't keep up with the playhead takes over all the same, and then the playhead waits for it. */
  private canSound(take: Take): boolean {
    const soonest = this.player.upcoming(take, HEAD_START);
    return take.sound.size >= CHASING_SEGMENTS || soonest.every((segment) => take.sound.has(segment));
  }

  private promote(take: Take): void {
    const previous = this.player.take;
    previous?.rest();
    if (previous !== undefined && !previous.isRetired && !this.lastGood?.isComplete) this.lastGood = previous;
    const delay = this.player.swapTo(take) * 1000;
    performance.clearMeasures("edit to sound");
    performance.measure("edit to sound", { start: this.askedAt, end: performance.now() + delay });
  }

  private retire(take: Take): void {
    take.rest();
    take.isRetired = true;
    if (take === this.latest) this.latest = undefined;
    if (take === this.lastGood) this.lastGood = undefined;
    if (take === this.player.take && this.lastGood !== undefined) this.player.swapTo(this.lastGood);
  }

  private abandonUnheard(): void {
    if (this.opening !== undefined) this.pool.giveBack(this.opening);
    if (this.latest !== this.player.take) this.latest?.rest();
    [this.opening, this.latest] = [undefined, undefined];
  }

  private reportFailure(error: unknown, { path }: SongRequest, revision: Revision): void {
    const diagnostics =
      error instanceof DimhcsError ? error.diagnostics : [diagnoseFile(renderBroke(messageOf(error)), path)];
    this.report({ state: "failed", revision, diagnostics });
    this.feedPlayer();
  }

  private report({ state, revision, diagnostics }: Outcome): void {
    this.outcome = { state, revision, diagnostics };
    this.changed();
  }
}
