// Goes through a piece in order of time, until something stops it.
//
// The evaluator is far slower than the kernels, so it runs only the instances in which a stop can come. Any other is
// brought up to the present when it is looked at. The kernels go ahead through the whole piece, to find its errors.
import type { CheckedClass } from "../../analysis/program.js";
import { DimhcsError } from "../../diagnostics/diagnostic.js";
import type { Frame } from "../../runtime/frame.js";
import { type Routine, type RoutineText, textOf } from "../../runtime/routines.js";
import { RuntimeError } from "../../runtime/runtimeError.js";
import { type Breakpoint, type Interest, interestIn } from "./breakpoints.js";
import { codeOf } from "./code.js";
import { Mixer } from "./mixer.js";
import type { DebuggedSong, Scored } from "./song.js";
import { Stepper } from "./stepper.js";
import type { Goal } from "./stepping.js";
import { type Stop, Watch } from "./stops.js";
import { compareOrder, type Subject, Subjects } from "./subjects.js";

/** One leg of a run does about this much before the host gets a turn. A step or a sample counts 1. */
const WORK_IN_A_LEG = 200_000;
const WORK_IN_A_CYCLE = 8;
const WORK_IN_A_CHUNK = 10_000;

export interface Leg {
  readonly breakpoints: readonly Breakpoint[];
  readonly goal: Goal | undefined;
  /** Stop as soon as there is a place to. */
  readonly isInterrupted: boolean;
}

/** The turns of a sample: time's own stops, each sounding instance by its index, then the mix, and then none. */
const TIME = -1;
const MIX = 2 ** 30;
const OVER = MIX + 1;

export class Playthrough {
  sample: number;
  /** In the order of their turns. */
  sounding: Subject[] = [];
  readonly subjects: Subjects;
  readonly mixer: Mixer | undefined;

  private turn: number = TIME;
  private readonly upcoming: Iterator<Subject, undefined>;
  private nextSubject: Subject | undefined;
  private nextEnd: number = Infinity;
  private readonly steppers: Map<Subject, Stepper> = new Map();

  private scout: Iterator<Float32Array[]> | undefined;
  private scoutedUntil: number = 0;
  /** The first error ahead, once it is known. */
  private error: DimhcsError | undefined;
  /** A change has let the piece pass the kernels' error. Nothing scouts beyond it, so every instance is evaluated. */
  private isUnscouted: boolean = false;

  // Of the leg under way.
  private work: number = 0;
  private readonly watches: Map<Stepper, Watch> = new Map();
  private readonly interests: Map<CheckedClass, Interest> = new Map();
  /** Indexes into `sounding`. */
  private watched: number[] | undefined;

  constructor(
    private readonly song: DebuggedSong,
    readonly scored: Scored,
    from?: number,
  ) {
    const { score, blocks, error } = scored;
    this.mixer = score && new Mixer(song, score, blocks);
    this.subjects = this.mixer?.subjects ?? new Subjects(song, scored, undefined);
    this.upcoming = this.subjects.byStart();
    this.nextSubject = this.upcoming.next().value;
    this.error = error;
    this.scout = score && this.mixer?.render(0, score.length);
    this.sample = from ?? Math.min(0, this.nextSubject?.start ?? 0);
    this.moveTo(this.sample);
  }

  /** The same moment in another score. The instance whose turn it is stands at the same step, if it still exists. */
  movedTo(scored: Scored): Playthrough {
    const next = new Playthrough(this.song, scored, this.sample);
    const subject: Subject | undefined = this.sounding[this.turn];
    next.turn = this.turn;
    if (subject === undefined) return next;
    const same = next.sounding.findIndex(({ id }) => id === subject.id);
    next.turn = same >= 0 ? same : next.sounding.filter((each) => compareOrder(each, subject) < 0).length;
    if (same < 0) return next;
    const { steps } = this.stepperOf(subject).progress;
    const stepper = next.view(next.sounding[same]);
    stepper.run(() => stepper.progress.steps >= steps);
    return next;
  }

  /** Brings an instance to the present: before this sample's cycle if its turn is yet to come, else after it. */
  view(subject: Subject): Stepper {
    const stepper = this.stepperOf(subject);
    const cycle = this.sample - subject.start;
    const isDone = this.sounding.indexOf(subject) < this.turn;
    stepper.catchUp(isDone ? cycle + 1 : cycle);
    if (stepper.cycle === cycle) stepper.begin();
    return stepper;
  }

  /** After a change in an instrument or a DSP. */
  noticeEdits(subject: Subject): void {
    this.mixer?.noticeEdits(subject);
    for (const stepper of this.steppers.values()) if (stepper.subject !== subject) stepper.listenAgain();
  }

  /** Gives nothing if it is only time for the host to have a turn. */
  advance(leg: Leg): Stop | undefined {
    this.work = 0;
    this.watches.clear();
    this.interests.clear();
    this.watched = undefined;
    try {
      return this.runLeg(leg);
    } catch (thrown) {
      if (!(thrown instanceof DimhcsError)) throw thrown;
      return this.failure(thrown);
    }
  }

  stopAt(reason: Stop["reason"], more?: Partial<Stop>): Stop {
    return { reason, sample: this.sample, breakpoints: [], diagnostics: [], ...more };
  }

  private runLeg(leg: Leg): Stop | undefined {
    const { breakpoints, goal } = leg;
    const times = breakpoints.map(
      (each) => (each.kind === "time" ? each.sampleIn(this.scored) : undefined) ?? -Infinity,
    );
    const clips = breakpoints.filter(({ kind }) => kind === "clip");
    while (this.work++ < WORK_IN_A_LEG) {
      if (this.turn === TIME) {
        if (this.sample >= this.end) return this.error ? this.failure(this.error) : this.stopAt("end");
        this.turn = 0;
        const stop = this.stopOfTime(leg, times);
        if (stop !== undefined) return stop;
      }
      if (this.scout !== undefined && this.scoutedUntil <= Math.max(this.sample, 0)) {
        this.scoutAhead(this.scout);
        continue;
      }
      this.watched ??= [...this.sounding.keys()].filter((index) => this.isWatched(this.sounding[index], leg));
      for (const index of this.watched) {
        if (index < this.turn) continue;
        this.turn = index;
        const outcome = this.takeTurn(this.stepperOf(this.sounding[index]), leg);
        if (outcome !== "done") return outcome;
      }
      if (this.turn !== OVER) {
        this.turn = MIX;
        if (this.sample >= (this.errorSample ?? Infinity) && !this.passError())
          return this.failure(this.error as DimhcsError);
        this.turn = OVER;
        const remark = clips.length > 0 ? this.clipping() : undefined;
        if (remark !== undefined) return this.stopAt("breakpoint", { breakpoints: clips, remark });
      }
      const isIdle =
        this.watched?.length === 0 && goal === undefined && (clips.length === 0 || this.mixer === undefined);
      this.moveTo(isIdle ? this.nextEvent(times) : this.sample + 1);
    }
    return undefined;
  }

  private get errorSample(): number | undefined {
    return this.error instanceof RuntimeError ? this.error.site.sample : undefined;
  }

  /** With no score, the piece goes on until the error or, if that has no time, until its blocks have run. */
  private get end(): number {
    if (this.scored.score !== undefined) return this.scored.score.length;
    const hasMore = this.sounding.length > 0 || this.nextSubject !== undefined;
    return this.errorSample === undefined && !hasMore ? this.sample : Infinity;
  }

  private stopOfTime({ breakpoints, goal, isInterrupted }: Leg, times: readonly number[]): Stop | undefined {
    if (times.includes(this.sample))
      return this.stopAt("breakpoint", { breakpoints: breakpoints.filter((_, index) => times[index] === this.sample) });
    if (goal !== undefined && goal.stepper.endSample <= this.sample)
      return this.stopAt("step", { remark: `${goal.stepper.subject.target.name} has ended` });
    return isInterrupted ? this.stopAt("pause") : undefined;
  }

  private nextEvent(times: readonly number[]): number {
    const scouted = this.scout === undefined ? Infinity : this.scoutedUntil;
    const events = [...times, this.nextSubject?.start ?? Infinity, this.errorSample ?? Infinity, scouted, this.end];
    return Math.min(...events.filter((sample) => sample > this.sample), this.scored.score ? Infinity : this.nextEnd);
  }

  private moveTo(sample: number): void {
    const hadFirsts = this.watched?.some((index) => this.sounding[index].start === this.sample) === true;
    if (sample < Infinity) this.sample = sample;
    this.turn = TIME;
    if (hadFirsts || sample === this.errorSample) this.watched = undefined;
    if (sample < this.nextEnd && sample < (this.nextSubject?.start ?? Infinity)) return;
    for (
      ;
      this.nextSubject !== undefined && this.nextSubject.start <= sample;
      this.nextSubject = this.upcoming.next().value
    ) {
      if (this.nextSubject.end > sample) this.sounding.push(this.nextSubject);
    }
    // Where there is no score, the block being rendered learns its end as it runs.
    const endOf = (subject: Subject): number =>
      (subject.end === Infinity && this.steppers.get(subject)?.endSample) || subject.end;
    this.sounding = this.sounding.filter((subject) => endOf(subject) > sample).sort(compareOrder);
    for (const subject of this.steppers.keys()) if (endOf(subject) <= sample) this.steppers.delete(subject);
    this.nextEnd = this.sounding.reduce((earliest, { end }) => Math.min(earliest, end), Infinity);
    this.work += this.sounding.length;
    this.watched = undefined;
  }

  private scoutAhead(scout: Iterator<Float32Array[]>): void {
    this.work += WORK_IN_A_CHUNK;
    try {
      const { done, value } = scout.next();
      if (done) this.scout = undefined;
      else this.scoutedUntil += value[0].length;
    } catch (thrown) {
      if (!(thrown instanceof RuntimeError)) throw thrown;
      this.scout = undefined;
      this.watched = undefined;
      this.error = thrown;
      if (thrown.site.sample < this.sample && !this.passError()) throw thrown;
    }
  }

  /** The evaluator has not met the error that the kernels found. Gives whether a change can be the reason. */
  private passError(): boolean {
    if (this.mixer?.hasChanges !== true) return false;
    this.error = undefined;
    this.isUnscouted = true;
    this.watched = undefined;
    return true;
  }

  private failure(error: DimhcsError): Stop {
    const site = error instanceof RuntimeError ? error.site : undefined;
    const failed = [...this.steppers.values()].find(({ instance }) => instance === site?.frame?.instance);
    return this.stopAt("error", { diagnostics: error.diagnostics, site, instance: failed?.subject.id });
  }

  /** Of a run of clipped samples, only the first. */
  private clipping(): string | undefined {
    const { mixer, sample } = this;
    const peak = sample < 0 ? undefined : mixer?.newClipAt(sample);
    return peak === undefined ? undefined : `the sample is ${Number(peak.toPrecision(7))}`;
  }

  private isWatched(subject: Subject, { breakpoints, goal }: Leg): boolean {
    const { target, id, start } = subject;
    const isSuspect = this.sample === this.errorSample && (this.error as RuntimeError).site.target === target;
    const isUnderWay = this.sounding[this.turn] === subject && this.steppers.get(subject)?.frame !== undefined;
    if (isSuspect || isUnderWay || goal?.stepper.subject === subject) return true;
    // The kernels can't find the errors of a changed instance. The score has found a block's.
    if (target.kind !== "block" && (this.isUnscouted || this.song.edits.get(id)?.length)) return true;
    let interest = this.interests.get(target);
    if (interest === undefined) {
      const { first, every } = codeOf(target);
      interest = every.prints ? "every" : interestIn(target, breakpoints);
      if (interest === "none" && first.prints) interest = "first";
      this.interests.set(target, interest);
    }
    return interest === "every" || (interest === "first" && start === this.sample);
  }

  stepperOf(subject: Subject): Stepper {
    let stepper = this.steppers.get(subject);
    if (stepper === undefined) {
      stepper = new Stepper(subject, this.song.edits.get(subject.id) ?? []);
      this.steppers.set(subject, stepper);
    }
    return stepper;
  }

  private takeTurn(stepper: Stepper, { breakpoints, goal, isInterrupted }: Leg): Stop | "done" | undefined {
    const cycle = this.sample - stepper.subject.start;
    if (stepper.cycle > cycle) return "done";
    if (stepper.cycle < cycle) {
      const before = stepper.cycle;
      stepper.catchUp(cycle, WORK_IN_A_LEG / WORK_IN_A_CYCLE);
      this.work += (stepper.cycle - before) * WORK_IN_A_CYCLE;
      if (stepper.cycle < cycle) return undefined;
    }
    const watch = this.watches.get(stepper) ?? new Watch(stepper, breakpoints);
    this.watches.set(stepper, watch);
    let stop: Stop | undefined;
    let [routine, text]: [Routine?, RoutineText?] = [];
    stepper.instance.isQuiet = false;
    const isDone = stepper.run((frame: Frame, isFirst: boolean): boolean => {
      if (frame.steps !== routine || text === undefined) [routine, text] = [frame.steps, textOf(frame.steps)];
      const statement = text.statements[frame.next];
      const met = watch.met(frame, text, statement, isFirst);
      const isStepped = goal?.stepper === stepper && goal.isReached(frame, statement);
      const reason = met ? "breakpoint" : isStepped ? "step" : isInterrupted && statement ? "pause" : undefined;
      if (reason === undefined) return ++this.work > 2 * WORK_IN_A_LEG;
      stop = this.stopAt(reason, {
        breakpoints: met ?? [],
        instance: stepper.subject.id,
        diagnostics: watch.diagnostics,
      });
      return true;
    });
    if (!isDone) return stop;
    if (stepper.subject.end === Infinity) this.nextEnd = Math.min(this.nextEnd, stepper.endSample);
    return "done";
  }
}
