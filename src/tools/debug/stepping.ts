// Where a step ends.
import type { Span } from "../../diagnostics/source.js";
import type { Frame } from "../../runtime/frame.js";
import { textOf } from "../../runtime/routines.js";
import { samePlace } from "./code.js";
import type { Stepper } from "./stepper.js";

/** `step` enters calls and `next` doesn't; `finish` leaves a call, or else the cycle; `cycle` comes round again. */
export type StepKind = "step" | "next" | "finish" | "cycle";

export interface Goal {
  readonly stepper: Stepper;
  /** Asked before each of the stepper's steps. `statement` is the one that the step starts, if any. */
  isReached(frame: Frame, statement: Span | undefined): boolean;
}

/** The statement that a frame is in. */
export function statementOf({ steps, next }: Frame): Span | undefined {
  return textOf(steps).statements.findLast((span, index) => span !== undefined && index <= next);
}

function callersOf(frame: Frame): Set<Frame> {
  const frames = new Set<Frame>();
  for (let each: Frame | undefined = frame; each !== undefined; each = each.caller) frames.add(each);
  return frames;
}

/** `from` is the frame that the user is looking at, which need not be the innermost. */
export function goalOf(kind: StepKind, stepper: Stepper, from: Frame, cycles: number): Goal {
  const origin = stepper.progress;
  const { instance, subject, frame: inner } = stepper;
  const wasInInit = stepper.isInInit;
  const here = inner === undefined || stepper.isAtEnd(inner) ? undefined : statementOf(inner);
  const callers = callersOf(from);
  // The prelude is passed over, unless a breakpoint has led into it.
  const entersPrelude = (here ?? subject.target.span).source.isPrelude === true;
  const isShown = (statement: Span | undefined): boolean =>
    statement !== undefined && (entersPrelude || !statement.source.isPrelude);

  function isThere(frame: Frame, statement: Span | undefined, isAtEnd: boolean): boolean {
    const passed = instance.lifetime - origin.cycle;
    switch (kind) {
      case "step":
        return isShown(statement) || (isAtEnd && passed > 0);
      case "next":
        return (isShown(statement) && callers.has(frame)) || (isAtEnd && passed > 0);
      case "finish":
        return from.caller === undefined ? isAtEnd : frame === from.caller;
      case "cycle": {
        const isSame = statement !== undefined && (wasInInit || (here !== undefined && samePlace(statement, here)));
        return passed >= cycles && (isSame || isAtEnd);
      }
    }
  }

  return {
    stepper,
    isReached(frame, statement) {
      if (!stepper.isPast(origin)) return false;
      const isAtEnd = stepper.isAtEnd(frame);
      const isLast = isAtEnd && stepper.isInLastRoutine && subject.start + stepper.cycle + 1 >= stepper.endSample;
      return isLast || isThere(frame, statement, isAtEnd);
    },
  };
}
