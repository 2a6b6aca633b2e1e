// An instance that the debugger has its eye on. It can pause before any step of any cycle.
import { type Edit, EditCursor } from "../../runtime/edits.js";
import type { Frame } from "../../runtime/frame.js";
import type { Instance } from "../../runtime/instance.js";
import { share } from "../../runtime/lists.js";
import { classRoutines, type Routine } from "../../runtime/routines.js";
import type { Value } from "../../runtime/values.js";
import type { Cycles } from "./cycles.js";
import type { Subject } from "./subjects.js";

/** Asked once before each step. `isFirst` is for a cycle's first. */
export type Pauses = (frame: Frame, isFirst: boolean) => boolean;

/** Where in its life an instance is. */
export interface Progress {
  readonly cycle: number;
  readonly steps: number;
}

export class Stepper {
  readonly cycles: Cycles;
  readonly instance: Instance;
  /** The one under way, or else the next. */
  cycle: number = 0;
  /** While a cycle is under way: the frame that takes the next step. */
  frame: Frame | undefined;
  /** The last step of this cycle that has been asked about, so that no stop comes twice. */
  asked: number = -1;
  /** By breakpoint: whether its condition held when last tested. */
  readonly held: Map<number, boolean> = new Map();

  private readonly cursor: EditCursor;
  private readonly sections: { readonly init: Routine; readonly run: Routine };
  private routines: readonly Routine[] = [];
  private readonly values: Value[] = [];

  constructor(
    readonly subject: Subject,
    readonly edits: Edit[],
  ) {
    this.cycles = subject.open();
    this.instance = this.cycles.instance;
    this.cursor = new EditCursor(edits);
    this.instance.edits = this.cursor;
    this.sections = classRoutines(subject.target);
  }

  get progress(): Progress {
    return { cycle: this.instance.lifetime, steps: this.cursor.steps };
  }

  isPast({ cycle, steps }: Progress): boolean {
    return this.instance.lifetime > cycle || this.cursor.steps > steps;
  }

  get isInInit(): boolean {
    return this.frame !== undefined && this.instance.frame.steps === this.sections.init;
  }

  /** The run section has no statement left. A block's matrices come after this. */
  isAtEnd(frame: Frame): boolean {
    return frame.steps === this.sections.run && frame.next === frame.steps.length - 1;
  }

  get isInLastRoutine(): boolean {
    return this.values.length === this.routines.length - 1;
  }

  get endSample(): number {
    return this.cycles.endSample?.() ?? this.subject.end;
  }

  /** Runs what is left before `cycle`, with no stop and no printing, but no more than `most` cycles. */
  catchUp(cycle: number, most: number = Infinity): void {
    if (this.cycle >= cycle) return;
    this.instance.isQuiet = true;
    if (this.frame !== undefined) this.run();
    const last = Math.min(cycle, this.cycle + most);
    // Counting steps is slow. Only the cycles up to the last change need it, and the one in which the next may come.
    const counted = (this.edits.at(-1)?.cycle ?? -2) + 1;
    while (this.cycle < last) {
      this.instance.edits = this.cycle <= counted || this.cycle === last - 1 ? this.cursor : undefined;
      this.cycles.step(this.cycle++);
    }
  }

  /** Goes to the next cycle's first step, unless a cycle is under way. */
  begin(): Frame {
    if (this.frame !== undefined) return this.frame;
    this.routines = this.cycles.begin(this.cycle);
    this.values.length = 0;
    this.asked = -1;
    // An empty init section is no place to stand.
    if (this.cycle === 0 && this.subject.target.init.length === 0)
      this.values.push(this.instance.execute(this.sections.init));
    this.frame = this.enter();
    this.cursor.applyDue(this.cycle, this.frame);
    return this.frame;
  }

  /** Runs a cycle, or what is left of it. Gives whether it got to the end. */
  run(pauses?: Pauses): boolean {
    const { instance, cursor, values } = this;
    const ask = (frame: Frame): boolean => {
      if (cursor.steps <= this.asked) return false;
      const isFirst = this.asked < 0;
      this.asked = cursor.steps;
      return (pauses as Pauses)(frame, isFirst);
    };
    for (let from = this.begin(); ; from = this.enter()) {
      this.frame = instance.proceed(from, cursor, pauses && ask);
      if (this.frame !== undefined) return false;
      if (values.push(share(instance.frame.result)) === this.routines.length) break;
    }
    this.cycles.end(this.cycle++, values);
    return true;
  }

  /** Changes a variable of one of its frames, here and whenever the instance is run again. */
  edit(depth: number, slot: number, value: Value): void {
    this.edits.push({ ...this.progress, depth, slot, value });
    this.cursor.applyDue(this.instance.lifetime, this.frame ?? this.instance.frame);
  }

  /** After a change elsewhere, which a cycle that has taken no step yet must hear. */
  listenAgain(): void {
    if (this.frame !== undefined && this.asked < 0) this.cycles.listen(this.routines[this.values.length]);
  }

  private enter(): Frame {
    const routine = this.routines[this.values.length];
    this.cycles.listen(routine);
    return this.instance.enter(routine);
  }
}
