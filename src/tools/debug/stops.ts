// Which breakpoints an instance meets, step by step.
import { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Frame } from "../../runtime/frame.js";
import type { RoutineText } from "../../runtime/routines.js";
import type { ErrorSite } from "../../runtime/runtimeError.js";
import type { Breakpoint } from "./breakpoints.js";
import { samePlace } from "./code.js";
import type { Stepper } from "./stepper.js";
import { isKindOf } from "./subjects.js";

export interface Stop {
  readonly reason: "entry" | "breakpoint" | "step" | "pause" | "error" | "end";
  readonly sample: number;
  /** All that are met at this place, by rising number. */
  readonly breakpoints: readonly Breakpoint[];
  /** The `id` of the instance that stopped. Time and clipping stop none. */
  readonly instance?: string;
  /** A run-time error, or one in a breakpoint's condition. */
  readonly diagnostics: readonly Diagnostic[];
  readonly site?: ErrorSite;
  readonly remark?: string;
}

/** Tests the breakpoints of one instance. A condition that fails counts as met, and its error is kept to be shown. */
export class Watch {
  readonly diagnostics: Diagnostic[] = [];
  private readonly own: readonly Breakpoint[];

  constructor(
    private readonly stepper: Stepper,
    breakpoints: readonly Breakpoint[],
  ) {
    const { target } = stepper.subject;
    this.own = breakpoints.filter((each) =>
      "target" in each ? isKindOf(target, each.target) : each.kind === "line" || each.kind === "call",
    );
    // A condition that already holds when it is first watched has not become true.
    for (const each of this.own) {
      if (each.kind !== "condition" || stepper.held.has(each.number)) continue;
      stepper.held.set(each.number, stepper.cycle > 0 && this.holds(each, stepper.instance.frame));
    }
    this.diagnostics.length = 0;
  }

  /** Those that are met before this step, if any. */
  met(frame: Frame, text: RoutineText, statement: Span | undefined, isFirst: boolean): Breakpoint[] | undefined {
    let met: Breakpoint[] | undefined;
    for (const each of this.own) if (this.isMet(each, frame, text, statement, isFirst)) met = [...(met ?? []), each];
    return met;
  }

  private isMet(
    each: Breakpoint,
    frame: Frame,
    text: RoutineText,
    statement: Span | undefined,
    isFirst: boolean,
  ): boolean {
    const { stepper } = this;
    const { callee, entry } = text;
    switch (each.kind) {
      case "line":
        return statement !== undefined && samePlace(statement, each.statement) && this.holds(each, frame, text);
      case "call":
        if (callee === undefined || frame.next !== entry) return false;
        return samePlace(callee.span, each.definition) && this.holds(each, frame, text);
      case "start":
        return isFirst && stepper.cycle === 0 && this.holds(each, frame);
      case "condition": {
        if (!stepper.isAtEnd(frame)) return false;
        const [held, holds] = [stepper.held.get(each.number), this.holds(each, frame)];
        stepper.held.set(each.number, holds);
        if (held) this.diagnostics.length = 0;
        return holds && !held;
      }
      case "time":
      case "clip":
        return false;
    }
  }

  private holds(each: Breakpoint, frame: Frame, text?: RoutineText): boolean {
    if (!("condition" in each) || each.condition === undefined) return true;
    try {
      return each.condition.holds(frame, { target: this.stepper.subject.target, callee: text?.callee });
    } catch (thrown) {
      if (!(thrown instanceof DimhcsError)) throw thrown;
      this.diagnostics.push(...thrown.diagnostics);
      return true;
    }
  }
}
