// A unit generator takes one step on each call. Called once, or once a pass, it never gets past its first values.
import { type Frozen, frozenGenerator } from "./messages/functions.js";
import type { CheckedFunction, Expression } from "./program.js";
import { report, type Scope } from "./scope.js";
import { type Node, reaches } from "./walk.js";

type Call = Expression & { readonly kind: "call" };

const isGenerator = (node: Node): boolean => node.kind === "call" && node.callee.init !== undefined;
const reads =
  (name: string) =>
  (node: Node): boolean =>
    node.kind === "readOnly" && node.name === name;

/** `counts` its calls as samples, or `follows` the instance's `lifetime`. */
type Timing = "counts" | "follows" | undefined;

const timings: WeakMap<CheckedFunction, Timing> = new WeakMap();

/** A generator that knows nothing of time is a counter or a sequence, which may well be stepped once a pass. */
function timingOf(call: Call): Timing {
  const { callee } = call;
  if (!timings.has(callee)) {
    const alone = [{ ...call, arguments: [] }];
    const counts = reaches(alone, isGenerator) && reaches(alone, reads("sample_rate"));
    const follows = callee.span.source.isPrelude && reaches(alone, reads("lifetime"));
    timings.set(callee, counts ? "counts" : follows ? "follows" : undefined);
  }
  return timings.get(callee);
}

/** A function's text is judged where a class or a constant calls it. */
function placeOf({ result, runner, section, takenOnce }: Scope): Frozen | undefined {
  if (result !== undefined) return undefined;
  if (runner === "constant") return "constant";
  if (runner !== "block") return section === "init" ? "soundInit" : undefined;
  return section === "init" ? "blockInit" : takenOnce;
}

export function checkNotFrozen(scope: Scope, call: Call): void {
  const place = scope.source.isPrelude ? undefined : placeOf(scope);
  const timing = place && timingOf(call);
  // What follows `lifetime` does move on from pass to pass.
  const stepsByPasses = timing === "follows" && (place === "row" || place === "argument");
  if (place !== undefined && timing !== undefined && !stepsByPasses) {
    report(scope, frozenGenerator(call.callee.name, place), call.span);
  }
}
