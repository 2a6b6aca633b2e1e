// Faults that only the evaluator meets, since only blocks hold controls and choose classes as they run.
import type { ControlName } from "../../analysis/program.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { didYouMean, error, grouped, quotedList } from "../../diagnostics/message.js";
import { nearestName } from "../../diagnostics/nearest.js";
import { LIMITS } from "../../limits.js";

export function controlMisused(control: ControlName): Message {
  const hint = `test for it first: \`if (x != ${control}) …\``;
  return error("control-misused", `this is \`${control}\`, where a value is needed`, hint);
}

export function tooMuchWork(): Message {
  const message = `one cycle took more than the limit of ${grouped(LIMITS.cycleWork)} steps to call and build lists`;
  return error("work-limit", message, "does the loop or the recursion ever end?");
}

export function argumentsTooDeep(): Message {
  const message = `classes are given as arguments to one another deeper than the limit of ${LIMITS.syntaxDepth}`;
  return error("nesting-limit", message);
}

export function badTempo(tempo: number): Message {
  return error("bad-tempo", `the tempo is ${tempo}, but must be a finite number above 0`);
}

export function badTail(seconds: number): Message {
  return error("bad-tail", `the tail is ${seconds} seconds, but must be a finite number, 0 or more`);
}

export function noTempoToRead(): Message {
  const hint = "in a block, `tempo` is its parent's tempo; keep your own in a variable";
  return error("tempo-in-main", "`main` has no parent whose tempo it could read", hint);
}

const MOST_LISTED = 20;

/** A near name if there is one, else all of them. */
export function suggestion(name: string, known: readonly string[], what: string): string | undefined {
  const nearest = nearestName(name, known);
  if (nearest !== undefined || known.length === 0) return didYouMean(nearest);
  const listed = quotedList(known.slice(0, MOST_LISTED));
  return known.length > MOST_LISTED ? `the ${what} include ${listed}` : `${what}: ${listed}`;
}

export function parameterMismatch(owner: string, parameter: string, wanted: string, given: string): Message {
  return error("parameter-type", `parameter \`${parameter}\` of \`${owner}\` takes ${wanted}, but this is ${given}`);
}

/** `what` is "a block's route" or the like. */
export function routeChanged(what: string): Message {
  const hint =
    "to move a parameter, give it a slide: `lowpass_filter(cutoff = 200~~8000)`, or a parameter of the block that a row above moves";
  return error("route-changed", `${what} can't change after its first cycle`, hint);
}
