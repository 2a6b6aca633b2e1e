// The debugger's core, which the prompt and the editors' adapter both drive.
import type { CheckedClass, CheckedFunction } from "../../analysis/program.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Frame } from "../../runtime/frame.js";
import { textOf } from "../../runtime/routines.js";
import { type BreakPlace, BreakPlaces, type Breakpoint, interestIn, refusal, TYPED } from "./breakpoints.js";
import { type Purpose, TypedCode } from "./expression.js";
import { nothingRuns, runIsOver } from "./messages.js";
import { Playthrough } from "./playthrough.js";
import type { Watched } from "./snapshot.js";
import type { DebuggedSong, Scored } from "./song.js";
import type { Stepper } from "./stepper.js";
import { type Goal, goalOf, type StepKind, statementOf } from "./stepping.js";
import type { Stop } from "./stops.js";
import { describeInstance, type Subject } from "./subjects.js";

/** A call under way or, outermost, the instance itself. It is valid until the piece goes on or is changed. */
export interface StackFrame {
  readonly frame: Frame;
  readonly target: CheckedClass;
  readonly callee?: CheckedFunction;
  /** The statement that is next or under way. At the end of a cycle, the class's closing brace. */
  readonly span: Span;
  readonly isAtEnd: boolean;
  /** Absent in an instance that failed while the score was being made. */
  readonly stepper?: Stepper;
}

export interface Assigned extends Watched {
  readonly remark?: string;
}

export class Debugger {
  readonly places: BreakPlaces;
  breakpoints: readonly Breakpoint[] = [];
  stop: Stop;
  isRunning: boolean = false;
  private playthrough: Playthrough;
  private nextNumber: number = 1;
  private isInterrupted: boolean = false;

  private constructor(
    readonly song: DebuggedSong,
    private readonly unchanged: Scored,
  ) {
    this.places = new BreakPlaces(song);
    this.playthrough = new Playthrough(song, unchanged);
    this.stop = this.playthrough.stopAt("entry");
  }

  /** It stands before the piece's first sample. Rejects with a `DimhcsError`. */
  static async start(song: DebuggedSong): Promise<Debugger> {
    return new Debugger(song, await song.score());
  }

  get scored(): Scored {
    return this.playthrough.scored;
  }

  get mixer(): Playthrough["mixer"] {
    return this.playthrough.mixer;
  }

  /** The error that will end the run, if the score can't be made. Until then only blocks run. */
  get scoreErrors(): readonly Diagnostic[] {
    return this.scored.error?.diagnostics ?? [];
  }

  get isOver(): boolean {
    return this.stop.reason === "end" || this.stop.reason === "error";
  }

  /** Those that sound on this sample, in the order of their turns. */
  get instances(): readonly Subject[] {
    return this.stop.reason === "end" ? [] : this.playthrough.sounding;
  }

  /** The one that stopped. Else the first note or, at the start or where there is no note, the first block. */
  get current(): Subject | undefined {
    const { instances, stop } = this;
    const stopped = instances.find(({ id }) => id === stop.instance);
    if (stopped !== undefined || stop.site?.frame !== undefined) return stopped;
    return instances.find(({ note }) => note !== undefined && stop.reason !== "entry") ?? instances[0];
  }

  describe(subject: Subject): string {
    const { kind, name } = subject.target;
    return describeInstance(
      `${kind} ${name}`,
      this.playthrough.subjects.whereabouts(subject),
      this.song.world.sampleRate,
    );
  }

  add(place: BreakPlace): Breakpoint {
    const breakpoint = { ...place, number: this.nextNumber++ };
    this.breakpoints = [...this.breakpoints, breakpoint];
    return breakpoint;
  }

  remove(numbers: readonly number[]): void {
    this.breakpoints = this.breakpoints.filter(({ number }) => !numbers.includes(number));
  }

  /** Why a breakpoint will not be met, if that is plain already. */
  doubtAbout(place: BreakPlace): string | undefined {
    const { scored, sample } = this.playthrough;
    if (place.kind === "clip") return undefined;
    if (place.kind === "time") {
      const isPast = this.stop.reason !== "entry" && (place.sampleIn(scored) ?? Infinity) <= sample;
      return isPast ? "that time has come already, so it counts after a restart" : undefined;
    }
    const played = new Set<CheckedClass>();
    for (const { target } of this.playthrough.subjects.byStart()) {
      if (!played.has(target) && interestIn(target, [place]) !== "none") return undefined;
      played.add(target);
    }
    return "nothing in this piece gets there";
  }

  /** Innermost first. */
  stackOf(subject: Subject | undefined = this.current): StackFrame[] {
    const { site, instance } = this.stop;
    const hasFailed = site?.frame !== undefined && subject?.id === instance;
    const stepper = subject && (hasFailed ? this.playthrough.stepperOf(subject) : this.playthrough.view(subject));
    const inner = hasFailed ? site.frame : (stepper?.frame ?? stepper?.instance.frame);
    const target = inner?.instance.setting?.patch.target;
    if (inner === undefined || target === undefined) return [];
    const isAtEnd = !hasFailed && (stepper?.frame === undefined || stepper.isAtEnd(inner));
    const { end } = this.song.definitionOf(target);
    const brace = { source: target.span.source, start: end - 1, end };
    let span = (hasFailed ? site.span : isAtEnd ? brace : statementOf(inner)) ?? textOf(inner.steps).callee?.span;
    const stack: StackFrame[] = [];
    for (let frame: Frame | undefined = inner; frame !== undefined; span = frame.call, frame = frame.caller) {
      stack.push({ frame, target, callee: textOf(frame.steps).callee, span: span ?? target.span, isAtEnd, stepper });
    }
    return stack;
  }

  /** Goes on to the next stop. */
  resume(): Promise<Stop> {
    return this.runTo(undefined);
  }

  /** A breakpoint on the way stops it sooner, in whatever instance. */
  step(kind: StepKind, from: StackFrame | undefined, cycles: number = 1): Promise<Stop> {
    if (this.isOver) return this.runTo(undefined);
    if (from?.stepper === undefined) return Promise.reject(refusal(nothingRuns(), kind));
    return this.runTo(goalOf(kind, from.stepper, from.frame, cycles));
  }

  interrupt(): void {
    this.isInterrupted = this.isRunning;
  }

  /** Keeps the breakpoints, and drops the changes. */
  restart(): Stop {
    this.song.edits.clear();
    this.playthrough = new Playthrough(this.song, this.unchanged);
    this.stop = this.playthrough.stopAt("entry");
    return this.stop;
  }

  /** Changes nothing. Throws a `DimhcsError`. */
  evaluate(text: string, where: StackFrame | undefined): Watched {
    return this.runTyped(text, where, "value").result;
  }

  /** Runs an assignment. If that or what follows from it fails, it rejects, and nothing has changed. */
  async assign(text: string, where: StackFrame | undefined): Promise<Assigned> {
    if (this.isOver) throw refusal(runIsOver(), text);
    const { code, result } = this.runTyped(text, where, "assignment");
    const { stepper, frame, target } = where as Required<StackFrame>;
    const { name, slot } = code.changes as NonNullable<TypedCode["changes"]>;
    const { subject } = stepper;
    const value = result.value as NonNullable<Watched["value"]>;
    if (target.kind === "block")
      await this.changeBlock(stepper, { ...stepper.progress, depth: frame.depth, slot, value });
    else {
      stepper.edit(frame.depth, slot, value);
      this.song.edits.set(subject.id, stepper.edits);
      this.playthrough.noticeEdits(subject);
    }
    const moves = subject.moving.some(
      (each) => each.target !== "pitch" && target.parameters[each.target].name === name,
    );
    const remark = moves && frame.depth === 0 ? "it moves, so the next cycle sets it again" : undefined;
    return { ...result, name, remark };
  }

  private runTyped(
    text: string,
    where: StackFrame | undefined,
    purpose: Purpose,
  ): { code: TypedCode; result: Watched } {
    if (where === undefined) throw refusal(nothingRuns(), text);
    const code = new TypedCode(this.song, { path: TYPED, text }, where, purpose);
    const { instance } = where.frame;
    const { outerTempo } = instance;
    // In a block's text `tempo` is its parent's. Who asks here wants the one that is listed, the block's own.
    instance.outerTempo = where.stepper?.cycles.tempo?.() ?? outerTempo;
    try {
      return { code, result: { name: text, type: code.type, value: code.run(where.frame) } };
    } finally {
      instance.outerTempo = outerTempo;
    }
  }

  /** A block makes notes, so the score is made anew, with the block changed at the same step. */
  private async changeBlock({ subject: { id }, edits }: Stepper, edit: Stepper["edits"][number]): Promise<void> {
    const { song } = this;
    song.edits.set(id, [...edits, edit]);
    try {
      const scored = await song.score();
      if (scored.error !== undefined && this.scored.error === undefined) throw scored.error;
      this.playthrough = this.playthrough.movedTo(scored);
    } catch (error) {
      song.edits.set(id, edits);
      throw error;
    }
  }

  private async runTo(goal: Goal | undefined): Promise<Stop> {
    if (this.isOver) throw refusal(runIsOver(), "continue");
    this.isRunning = true;
    try {
      for (;;) {
        const { breakpoints, isInterrupted } = this;
        const stop = this.playthrough.advance({ breakpoints, goal, isInterrupted });
        if (stop !== undefined) {
          this.stop = stop;
          return stop;
        }
        await new Promise((resolve) => setTimeout(resolve));
      }
    } finally {
      this.isRunning = false;
      this.isInterrupted = false;
    }
  }
}
