// Decides how exactly each value of a class is computed. There are three grades:
// - approximate, to 1e-8 or better, only where the error at the file is bounded and within the budget (budget.ts);
// - accurate, inline and within a few last bits, which is the default;
// - exact, by the evaluator's own functions, where a step could tell the difference (steps.ts).
import type { Instruction } from "../ir/ir.js";
import type { LiveGraph } from "../ir/liveness.js";
import type { Specialisation } from "../lower/lowerClass.js";
import { findTimeTables, type TimeTables } from "../optimise/timeTables.js";
import { type BoundsOf, boundsOfClass, type InstanceBounds } from "./bounds.js";
import { ErrorBudget } from "./budget.js";
import { ANY } from "./intervals.js";
import { isInexact } from "./lastBits.js";
import { StepGuards } from "./steps.js";

/** These figures come from the whole score, so that a range of it gets the same bits. Without them, nothing is approximated. */
export interface Exposure {
  readonly bounds?: InstanceBounds;
  /** The most by which an error in an instance's output grows on its way to the file, times the most instances that run at once. */
  readonly amplification?: number;
  /** How many cycles a time table holds. Without any, none is made. */
  readonly tableSamples?: number;
}

export type AccuracyRequest = Specialisation & Exposure;

export interface AccuracyPlan {
  readonly budget?: ErrorBudget;
  readonly guards?: StepGuards;
  readonly tables?: TimeTables;
  /** Of the later cycles' values, if they were needed. */
  readonly boundsOf?: BoundsOf;
  isExact(value: Instruction): boolean;
}

/** With more gain than this, even the last bits would be heard. */
const MOST_GAIN = 2 ** 28;

export function planAccuracy(
  first: LiveGraph,
  later: LiveGraph,
  functions: readonly LiveGraph[],
  request: AccuracyRequest,
): AccuracyPlan {
  const { amplification = Number.POSITIVE_INFINITY, tableSamples = 0 } = request;
  const has = ({ live }: LiveGraph, test: (value: Instruction) => boolean): boolean => [...live].some(test);
  const hasInexact = [first, later, ...functions].some((graph) => has(graph, isInexact));
  const isBounded = amplification < Number.POSITIVE_INFINITY;
  const divides = (): boolean => has(later, ({ operation, varies }) => operation === "divide" && varies);
  if (!hasInexact && !(isBounded && divides())) return { isExact: () => false };

  const bounds = boundsOfClass(first.graph, later.graph, request, request.bounds);
  const budget = new ErrorBudget(later.graph, later.live, bounds.later, amplification);
  const hasNoShare = (value: Instruction): boolean =>
    !isBounded || (budget.gainOf(value) === Number.POSITIVE_INFINITY && !budget.onlyScalesOutput(value));
  const tables = tableSamples > 0 ? findTimeTables(later, tableSamples, hasNoShare) : undefined;
  const graphs = [
    { ...first, boundsOf: bounds.first },
    { ...later, boundsOf: bounds.later },
    ...functions.map((graph) => ({ ...graph, boundsOf: () => ANY })),
  ];
  const guards = new StepGuards(graphs, tables?.covered);
  const isMagnified = (value: Instruction): boolean => {
    const gain = later.live.has(value) && isInexact(value) ? budget.gainOf(value) : 0;
    return gain > MOST_GAIN && gain < Number.POSITIVE_INFINITY;
  };
  return {
    budget: isBounded ? budget : undefined,
    guards,
    tables,
    boundsOf: bounds.later,
    isExact: (value) => guards.exact.has(value) || isMagnified(value),
  };
}
