// The optimisations, in order. Folding, sharing, hoisting and selects come from the builder, in lowering and again here.

import { type AccuracyPlan, type AccuracyRequest, planAccuracy } from "../accuracy/plan.js";
import type { StepGuards } from "../accuracy/steps.js";
import { Builder } from "../ir/builder.js";
import type { Graph, Instruction, StateUpdate } from "../ir/ir.js";
import { costOf, keepUpdates, type LiveGraph, type LiveSet, slotsRead, withLiveSet } from "../ir/liveness.js";
import { OPERATIONS } from "../ir/operations.js";
import { type Rewriter, rewrite } from "../ir/rewrite.js";
import type { LoweredClass, LoweredFunction } from "../lower/lowerClass.js";
import { useQuickSines, useReciprocals } from "./approximations.js";
import { closedFormOf } from "./closedForms.js";
import { decayAcrossTime, decayInState } from "./decays.js";
import { expandLists } from "./expandLists.js";
import { expandMaths, remaindersOfCounts, wrapCounters } from "./expandMaths.js";
import { type RangeOf, rangesIn, rangesInLater } from "./ranges.js";
import { findRings, type Ring, replaceRings } from "./rings.js";
import { type Recurrences, type RotorState, rotateAcrossTime, rotateInState, stepRamps, usedIn } from "./rotation.js";
import { Scaling } from "./scaling.js";
import { readTimeTables } from "./timeTables.js";
import { dropUnreadLists } from "./unreadLists.js";
import { wholeNumbersIn, wholeNumbersInLater } from "./wholeNumbers.js";

export interface OptimisedClass extends Recurrences {
  readonly first: Graph;
  readonly later: Graph;
  readonly functions: readonly LoweredFunction[];
  /** Whether the later cycles neither have state, nor write or print. */
  readonly goesAcrossTime: boolean;
  readonly hasEffects: boolean;
  /** How many two-lane vectors to interleave across time: enough to hide latency, few enough to stay in registers. */
  readonly vectors: number;
  /** Values in `later`, to be stored every so many cycles. */
  readonly anchors: readonly StateUpdate[];
  readonly recordSlots: number;
  readonly listSlots: LoweredClass["listSlots"];
  readonly faults: LoweredClass["faults"];
}

const COST_FOR_FOUR_VECTORS = 140;
const COST_FOR_TWO_VECTORS = 600;

function hasPurity(live: LiveSet, purity: "effect" | "fallible"): boolean {
  for (const { operation } of live) if (OPERATIONS[operation].purity === purity) return true;
  return false;
}

/** Puts off an analysis until it is first asked, since a class with no lists never asks. */
function onDemand<Answer>(analyse: () => (value: Instruction) => Answer): (value: Instruction) => Answer {
  let answerFor: ((value: Instruction) => Answer) | undefined;
  return (value) => {
    answerFor ??= analyse();
    return answerFor(value);
  };
}

/** Rebuilds a graph. The first of the rewriters that has a replacement for an instruction gives it. */
function transform(
  { graph, live }: LiveGraph,
  b: Builder,
  bankSizes: readonly number[],
  guards: StepGuards | undefined,
  rewriters: readonly Rewriter[],
): Graph {
  const replace: Rewriter = (old, mapped) => {
    if (old.operation === "bankSize") return b.float(bankSizes[old.immediate]);
    for (let at = 0; at < rewriters.length; at++) {
      const replacement = rewriters[at](old, mapped);
      if (replacement !== undefined) return replacement;
    }
    return undefined;
  };
  return rewrite(graph, live, b, guards?.around(b, replace) ?? replace);
}

/** The later cycles in closed form, if they can then rotate and the budget has room for it. Else as they are written. */
function chooseForm(
  written: LiveGraph,
  request: AccuracyRequest,
  planFor: (later: LiveGraph) => AccuracyPlan,
): { often: LiveGraph; plan: AccuracyPlan } {
  const isPlain = !hasPurity(written.live, "effect") && !hasPurity(written.live, "fallible");
  const closed = isPlain && Number.isFinite(request.amplification) ? closedFormOf(written, request) : undefined;
  const plan = closed && planFor(closed);
  return plan?.budget && closed?.isAffordable(plan.budget)
    ? { often: closed, plan }
    : { often: written, plan: planFor(written) };
}

export function optimise(lowered: LoweredClass, request: AccuracyRequest): OptimisedClass {
  const { bankSizes } = lowered;
  const slidingSlots = request.sliding;
  dropUnreadLists([lowered.first, lowered.later]);
  const slots = slotsRead(lowered.later);
  const [first, written] = [lowered.first, lowered.later].map((graph) => withLiveSet(keepUpdates(graph, slots)));
  const functions = lowered.functions.map(({ graph }) => withLiveSet(graph));
  const { often, plan } = chooseForm(written, request, (later) => planAccuracy(first, later, functions, request));
  const { guards, budget, tables, isExact, boundsOf } = plan;
  const plainly = (given: LiveGraph): Graph => {
    const b = new Builder(false);
    return transform(given, b, bankSizes, guards, [
      expandLists(
        b,
        onDemand(() => rangesIn(given.graph)),
        onDemand(() => wholeNumbersIn(given.graph)),
      ),
      expandMaths(b, isExact),
    ]);
  };

  const { graph: pruned, live } = often;
  const hasEffects = hasPurity(live, "effect");
  const goesAcrossTime = !hasEffects && pruned.updates.length === 0;
  const cost = costOf(live);
  const vectors = cost <= COST_FOR_FOUR_VECTORS ? 4 : cost <= COST_FOR_TWO_VECTORS ? 2 : 1;
  const ranges = onDemand(() => rangesInLater(pruned, lowered.first, slidingSlots));
  // With no line to go round, a counter is cheaper as it was written.
  const rings = hasEffects ? findRings(pruned, lowered.first, slidingSlots) : new Map<Instruction, Ring>();
  const rangeOf: RangeOf = (value) => {
    const ring = rings.get(value);
    return ring ? { low: 0, high: ring.size - 1, whole: true } : ranges(value);
  };
  // A kernel that can fault is sometimes replaced by the scalar one, and the two must then agree to the bit.
  const rotates = goesAcrossTime && !hasPurity(live, "fallible");
  const recurrences: Recurrences = { rotors: [], ramps: [] };
  const rotorState: RotorState = { steps: [], anchors: [] };
  const b = new Builder(true);
  const scaling = budget && new Scaling(b, budget, often);
  const approximations = scaling && [
    useReciprocals(b, budget, scaling),
    ...(rotates ? [rotateAcrossTime, decayAcrossTime, stepRamps] : []).map((use) =>
      use(b, budget, scaling, vectors * 2, recurrences),
    ),
    ...(goesAcrossTime ? [] : [rotateInState, decayInState]).map((use) =>
      use(b, budget, lowered.recordSlots, rotorState),
    ),
    useQuickSines(b, budget, scaling),
    scaling.rewriter,
  ];
  const isWhole = onDemand(() => wholeNumbersInLater(pruned, lowered.first, slidingSlots));
  const later = transform(often, b, bankSizes, guards, [
    ...(tables ? [readTimeTables(b, tables)] : []),
    replaceRings(b, rings),
    expandLists(b, rangeOf, isWhole),
    ...(approximations ?? []),
    wrapCounters(b, isWhole),
    remaindersOfCounts(b, rangeOf, isWhole),
    expandMaths(b, isExact, boundsOf),
  ]);
  const { updates } = keepUpdates(later, rings.size > 0 ? slotsRead(later) : slots);
  return {
    first: plainly(first),
    later: { ...later, updates: [...updates, ...rotorState.steps] },
    functions: lowered.functions.map((outlined, index) => ({ ...outlined, graph: plainly(functions[index]) })),
    goesAcrossTime,
    hasEffects,
    vectors,
    ...usedIn(later, recurrences),
    anchors: rotorState.anchors,
    faults: lowered.faults,
    recordSlots: lowered.recordSlots + rotorState.anchors.length,
    listSlots: lowered.listSlots,
  };
}
