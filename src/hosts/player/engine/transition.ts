// Hands over from one deck to another at a bar line. The handover is scheduled as early as it can be, and taken back
// if a seek, a loop or a new tempo moves the line.
import type { Deck } from "./deck.js";
import type { Engine } from "./engine.js";
import type { Moment } from "./playback.js";
import { RingOut } from "./ringOut.js";

const isSame = (a: Moment, b: Moment | undefined): boolean => a.frame === b?.frame && a.position === b.position;

export class Transition {
  /** Resolves to the frame for which it is first scheduled, or to nothing if it is cancelled before that. */
  readonly planned: Promise<number | undefined>;
  private plan: (frame: number | undefined) => void = () => undefined;
  private scheduled: RingOut | undefined;
  private preparing: RingOut | undefined;
  private readonly stopWatching: () => void;
  private isOver: boolean = false;

  /** `to` is ready to play. `done` is called once that can't be taken back, with what still rings. */
  constructor(
    private readonly engine: Engine,
    private readonly from: Deck,
    readonly to: Deck,
    private readonly done: (ringOut: RingOut | undefined) => void,
  ) {
    this.planned = new Promise((resolve) => {
      this.plan = resolve;
    });
    this.stopWatching = from.watch(() => this.update());
  }

  update(): void {
    const { scheduled, engine } = this;
    const { isPlaying, isStarved, rendering } = this.from.playback;
    if (this.isOver) return;
    if (scheduled !== undefined && scheduled.line.frame < engine.output.soon + engine.output.fadeLength) {
      this.finish();
    } else if (!isPlaying || rendering === undefined || (isStarved && (rendering.isRetired || rendering.isHanging))) {
      this.switchNow(isPlaying);
    } else {
      const line = this.nextLine();
      if (scheduled !== undefined && !isSame(scheduled.line, line)) this.takeBack();
      if (line !== undefined && this.preparing === undefined && this.scheduled?.rendering !== rendering) {
        this.schedule(new RingOut(engine, this.from.playback, rendering, line));
      }
    }
  }

  /** For when there is no bar line to wait for. */
  switchNow(plays: boolean): void {
    if (this.isOver) return;
    const { soon, fadeLength } = this.engine.output;
    if (this.scheduled === undefined || this.scheduled.line.frame >= soon + fadeLength) {
      this.end();
      this.takeBack();
      if (plays) this.to.playback.play();
      this.plan(soon);
    }
    this.finish();
  }

  cancel(): void {
    this.end();
    this.takeBack();
    this.to.clear();
    this.plan(undefined);
  }

  private nextLine(): Moment | undefined {
    const { soon, fadeLength } = this.engine.output;
    return this.from.playback.barLineAfter(soon + fadeLength - 1);
  }

  private async schedule(ringOut: RingOut): Promise<void> {
    const { frame } = ringOut.line;
    this.preparing = ringOut;
    await ringOut.prepare();
    this.preparing = undefined;
    if (this.isOver || !isSame(ringOut.line, this.nextLine())) {
      ringOut.stop();
      return this.update();
    }
    const earlier = this.scheduled;
    this.scheduled = ringOut;
    earlier?.stop();
    const played = ringOut.play();
    if (earlier === undefined) {
      this.from.playback.endAt(frame);
      this.to.playback.play(frame);
    }
    if (this.engine.output.isOffline) await Promise.all([played, this.to.scheduled()]);
    this.plan(frame);
  }

  private takeBack(): void {
    const { scheduled } = this;
    if (scheduled === undefined) return;
    this.scheduled = undefined;
    scheduled.stop();
    this.to.playback.stop();
    this.from.playback.endAt();
  }

  private end(): void {
    this.isOver = true;
    this.stopWatching();
    this.preparing?.stop();
  }

  private finish(): void {
    this.end();
    this.done(this.scheduled);
    this.from.clear();
  }
}
