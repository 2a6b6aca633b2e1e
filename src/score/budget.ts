// Keeps count of what one score uses, against the limits.

import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import type { Moving } from "../runtime/curve.js";
import { Fault } from "../runtime/fault.js";
import type { Instance } from "../runtime/instance.js";
import { bytesOfCurve } from "../runtime/memory.js";
import type { World } from "../runtime/world.js";
import { type ScoreLimit, scoreMemoryExhausted, scoreTooLarge } from "./messages/limits.js";

const UNITS_BEFORE_FIRST_POLL = 1500;
const UNITS_BETWEEN_POLLS = 8192;

/** What an instance has done in its present cycle. */
export function stepsOf({ iterations, work }: Instance): number {
  return 1 + iterations + work;
}

export class Budget {
  /** Spent on cycles between the starts of passes. */
  cycleSteps: number = 0;
  private readonly spent: Record<ScoreLimit, number> = { notes: 0, blockInstances: 0, passes: 0, scoreSteps: 0 };
  private bytes: number = 0;
  private readonly curves: WeakSet<object> = new WeakSet();
  private untilPoll: number = UNITS_BEFORE_FIRST_POLL;

  constructor(private readonly world: World) {}

  spend(limit: ScoreLimit, amount: number, span: Span): void {
    this.spent[limit] += amount;
    if (this.spent[limit] > LIMITS[limit]) throw new Fault(scoreTooLarge(limit), span);
    this.untilPoll -= amount;
    if (this.untilPoll > 0) return;
    this.untilPoll = UNITS_BETWEEN_POLLS;
    this.world.poll?.();
  }

  hold(bytes: number, span: Span): void {
    this.bytes += bytes;
    if (this.bytes > LIMITS.scoreMemoryBytes) throw new Fault(scoreMemoryExhausted(), span);
  }

  /** Its parts are charged once, however many share them. */
  holdCurve(curve: Moving, span: Span): void {
    if (typeof curve !== "number") this.hold(bytesOfCurve(curve, this.curves), span);
  }

  release(bytes: number): void {
    this.bytes -= bytes;
  }
}
