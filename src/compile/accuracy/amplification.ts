// How much a DSP can amplify an error in its input.
import { callsNatives, nodesReachedBy } from "../../analysis/walk.js";
import type { World } from "../../runtime/world.js";
import type { Graph, Instruction } from "../ir/ir.js";
import { keepUpdates, liveIn, slotsRead } from "../ir/liveness.js";
import { FIRST_SLOT } from "../layout.js";
import { lowerClass } from "../lower/lowerClass.js";
import { dropUnreadLists } from "../optimise/unreadLists.js";
import { Tables } from "../tables.js";
import { type BoundsOf, boundsOfClass } from "./bounds.js";
import { largestSize, sum, times } from "./intervals.js";
import type { AccuracyRequest } from "./plan.js";
import { slopesTowards } from "./slopes.js";

/** Each slot costs a walk over the graph, and a network this large has no bound that this method can find. */
const MOST_SLOTS = 32;
/** Nor has any DSP of the prelude with more code than this, and to find that out takes as long as to compile it. */
const MOST_NODES = 240;

/** The weights of an error in the input, and then of one in each slot. */
type Row = number[];

/** Gives the row of one value of a graph. `own` is the slot that the value is stored in. */
function rowsIn(graph: Graph, boundsOf: BoundsOf, slots: readonly number[]): (value: Instruction, own?: number) => Row {
  const live = liveIn(graph);
  return (value, own) => {
    const slopeOf = slopesTowards([value], graph, live, boundsOf);
    const row = new Array<number>(1 + slots.length).fill(0);
    for (const leaf of graph.prologue) {
      if (leaf.operation === "input" && leaf.immediate < FIRST_SLOT) row[0] += largestSize(slopeOf(leaf));
      if (leaf.operation !== "state" || !slots.includes(leaf.immediate)) continue;
      // A list keeps the entries that weren't written, whose errors are within the bound already.
      const isSameList = leaf.type === "int" && leaf.immediate === own;
      row[1 + slots.indexOf(leaf.immediate)] += largestSize(isSameList ? sum(slopeOf(leaf), [-1, -1]) : slopeOf(leaf));
    }
    return row;
  };
}

/** Solves error = rows × error by elimination. Afterwards the first weight of each row is all that it gets from the input. */
function closeLoops(slotRows: readonly Row[], outputRows: readonly Row[]): void {
  for (const [index, pivot] of slotRows.entries()) {
    const column = 1 + index;
    const roundTrips = pivot[column] < 1 ? 1 / (1 - pivot[column]) : Number.POSITIVE_INFINITY;
    for (const [at, weight] of pivot.entries()) pivot[at] = at === column ? 0 : times(weight, roundTrips);
    for (const row of [...slotRows, ...outputRows]) {
      const through = row[column];
      row[column] = 0;
      for (const [at, weight] of pivot.entries()) row[at] += times(through, weight);
    }
  }
}

/**
 * Infinite if the input can reach a step, or if no bound is found. Signs count within a cycle but not from one to the next,
 * so gains, shapers, one-pole filters and echoes have a bound, and resonant filters and reverbs have none.
 */
export function amplificationOf(dsp: AccuracyRequest, world: World): number {
  // What goes into a transform or a convolution comes out by no way that the graph shows.
  if (callsNatives(dsp.target)) return Number.POSITIVE_INFINITY;
  if (nodesReachedBy(dsp.target).length > MOST_NODES) return Number.POSITIVE_INFINITY;
  const lowered = lowerClass(dsp, new Tables(world));
  dropUnreadLists([lowered.first, lowered.later]);
  const read = slotsRead(lowered.later);
  const [first, later] = [keepUpdates(lowered.first, read), keepUpdates(lowered.later, read)];
  if (later.updates.length > MOST_SLOTS) return Number.POSITIVE_INFINITY;
  const bounds = boundsOfClass(first, later, dsp, dsp.bounds);
  const inFirst = rowsIn(first, bounds.first, []);
  const starts = new Map(first.updates.map(({ slot, next }) => [slot, next.varies ? inFirst(next)[0] : 0]));
  const nextOf = new Map(later.updates.map(({ slot, next }) => [slot, next]));
  const slots = [...read].filter((slot) => nextOf.has(slot) || starts.get(slot));
  const inLater = rowsIn(later, bounds.later, slots);
  const slotRows = slots.map((slot) => {
    const next = nextOf.get(slot);
    const row = next ? inLater(next, slot) : new Array<number>(1 + slots.length).fill(0);
    return row.with(0, row[0] + (starts.get(slot) ?? 0));
  });
  const outputRows = later.outputs.map((output) => inLater(output));
  closeLoops(slotRows, outputRows);
  return Math.max(...first.outputs.map((output) => inFirst(output)[0]), ...outputRows.map(([weight]) => weight));
}
