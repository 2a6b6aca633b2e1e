// How large each value of a class can be. An error that is multiplied by a value grows by that much.
// Unlike `ranges.ts`, this trusts the score and ignores NaN and rounding, so no check may be left out on its word.
import { List } from "../../runtime/values.js";
import { type Graph, type Instruction, sourcesOf } from "../ir/ir.js";
import { OPERATIONS } from "../ir/operations.js";
import { FIELD, FIRST_SLOT } from "../layout.js";
import { firstStreamSlot, type Specialisation } from "../lower/lowerClass.js";
import {
  ANY,
  around,
  type Interval,
  largestSize,
  negated,
  product,
  reciprocal,
  smallestSize,
  sum,
  union,
  WITHIN_ONE,
  ZERO,
  ZERO_TO_ONE,
} from "./intervals.js";

export interface InstanceBounds {
  readonly length: Interval;
  /** The most that `lifetime` reaches, and the most that `lifetime / length` does. */
  readonly duration: number;
  readonly durationInLengths: number;
  readonly tempo: Interval;
  /** These two include what moves. */
  readonly pitch: Interval;
  readonly parameters: readonly Interval[];
  readonly velocity: Interval;
  /** Whether legato takes any note on to another pitch. */
  readonly hasPitchChanges: boolean;
}

export const UNKNOWN_INSTANCES: InstanceBounds = {
  length: [1, Number.POSITIVE_INFINITY],
  duration: Number.POSITIVE_INFINITY,
  durationInLengths: Number.POSITIVE_INFINITY,
  tempo: ANY,
  pitch: ANY,
  parameters: [],
  velocity: ANY,
  hasPitchChanges: true,
};

export type BoundsOf = (value: Instruction) => Interval;

const LONGEST_LIST_SCANNED = 4096;
/** State that is still growing after this many cycles is taken to grow for ever. */
const MOST_ROUNDS = 12;

function ofEntries({ known }: Instruction): Interval {
  if (!(known instanceof List) || known.length > LONGEST_LIST_SCANNED) return ANY;
  return known.entries.every((entry) => typeof entry === "number") ? around(...(known.entries as number[])) : ANY;
}

export function ofPower(base: Interval, exponent: Interval): Interval {
  const corners = ([low, high]: Interval): Interval => around(...exponent.flatMap((y) => [low ** y, high ** y]));
  if (base[0] >= 0) return corners(base);
  const sizes = corners([smallestSize(base), largestSize(base)]);
  return exponent[0] === exponent[1] && exponent[0] % 2 === 0 ? sizes : [-sizes[1], sizes[1]];
}

function derive(value: Instruction, boundsOf: BoundsOf, instances: InstanceBounds): Interval {
  const { operation, operands, immediate } = value;
  const { 0: x, 1: y, 2: z } = operands.map(boundsOf);
  const atEnds = (least: number = Number.NEGATIVE_INFINITY): Interval => {
    const compute = OPERATIONS[operation].fold as (a: number, b: number) => number;
    return around(compute(Math.max(x[0], least), y?.[0]), compute(x[1], y?.[1]));
  };
  switch (operation) {
    case "constant":
      return around(immediate);
    case "lifetime":
      return [0, instances.duration];
    case "add":
      return sum(x, y);
    case "subtract":
      if (operands[1].operation === "floor" && operands[1].operands[0] === operands[0]) return ZERO_TO_ONE;
      return sum(x, negated(y));
    case "multiply":
      return operands[0] === operands[1] ? ofPower(x, [2, 2]) : product(x, y);
    case "divide": {
      const isLength = operands[1].operation === "state" && operands[1].immediate === FIELD.length;
      if (isLength && operands[0].operation === "lifetime") return [0, instances.durationInLengths];
      return product(x, reciprocal(y));
    }
    case "negate":
      return negated(x);
    case "abs":
      return [smallestSize(x), largestSize(x)];
    case "modulo":
      return union(y, ZERO);
    case "power":
      return ofPower(x, y);
    case "sin":
    case "cos":
      return WITHIN_ONE;
    case "tan":
      return largestSize(x) < Math.PI / 2 ? atEnds() : ANY;
    case "sqrt":
    case "ln":
    case "log2":
    case "log10":
      return atEnds(0);
    case "floor":
    case "ceil":
    case "min":
    case "max":
    case "atMost":
    case "atLeast":
    case "exp":
    case "tanh":
    case "atan":
      return atEnds();
    case "select":
      return union(y, z);
    case "toFloat":
      return operands[0].operation === "intRemainder" ? [0, operands[0].operands[1].immediate] : [0, 2 ** 32];
    case "listRead":
      return ofEntries(operands[0]);
    default:
      return ANY;
  }
}

/** `slots` holds the bounds of the record's slots, and of the streams that they point to. What a loop carries is unknown. */
export function boundsIn(
  graph: Pick<Graph, "prologue" | "body">,
  slots: ReadonlyMap<number, Interval>,
  instances: InstanceBounds,
): BoundsOf {
  const found: Interval[] = [];
  const boundsOf: BoundsOf = ({ id }) => found[id] ?? ANY;
  const visit = (body: readonly Instruction[]): void => {
    for (const value of body) {
      if (value.regions) for (const region of value.regions) visit(region.body);
      if (value.operation === "if") {
        for (const result of value.results ?? []) found[result.id] = sourcesOf(result).map(boundsOf).reduce(union);
      } else if (value.type === "float") {
        const isSlot = value.operation === "state" || value.operation === "input";
        found[value.id] = isSlot ? (slots.get(value.immediate) ?? ANY) : derive(value, boundsOf, instances);
      }
    }
  };
  visit(graph.prologue);
  visit(graph.body);
  return boundsOf;
}

function slotsGiven({ target, streams }: Specialisation, instances: InstanceBounds): Map<number, Interval> {
  const slots = new Map<number, Interval>(instances.parameters.map((bounds, index) => [FIRST_SLOT + index, bounds]));
  for (const name of ["length", "tempo", "pitch", "velocity"] as const) slots.set(FIELD[name], instances[name]);
  for (const [index, moving] of streams.entries()) {
    const bounds = moving === "position" ? ANY : moving === "pitch" ? instances.pitch : instances.parameters[moving];
    slots.set(firstStreamSlot(target) + index, bounds ?? ANY);
  }
  return slots;
}

const DEEPEST_STEP = 6;

/** What a cycle adds to a slot, if it only ever adds: a phase, a clock. */
function growthOf(slot: number, next: Instruction, boundsOf: BoundsOf, depth: number = 0): Interval {
  const { operation, operands, immediate } = next;
  if (operation === "state") return immediate === slot ? ZERO : ANY;
  if (depth === DEEPEST_STEP) return ANY;
  const inner = (value: Instruction): Interval => growthOf(slot, value, boundsOf, depth + 1);
  if (operation === "add") return sum(inner(operands[0]), boundsOf(operands[1]));
  if (operation === "subtract") return sum(inner(operands[0]), negated(boundsOf(operands[1])));
  return operation === "select" ? union(inner(operands[1]), inner(operands[2])) : ANY;
}

/** Jumps ahead to an end that state often keeps to, so that few rounds are needed. */
function widened(end: number): number {
  return [0, 1, 2].find((limit) => end <= limit) ?? Number.POSITIVE_INFINITY;
}

export interface ClassBounds {
  readonly first: BoundsOf;
  readonly later: BoundsOf;
}

export function boundsOfClass(
  first: Graph,
  later: Graph,
  specialisation: Specialisation,
  instances: InstanceBounds = UNKNOWN_INSTANCES,
): ClassBounds {
  const { sliding } = specialisation;
  const starts = slotsGiven(specialisation, instances);
  const inFirst = boundsIn(first, starts, instances);
  for (const { slot } of later.updates) if (!sliding.has(slot)) starts.set(slot, ZERO);
  for (const { slot, next } of first.updates) {
    starts.set(slot, sliding.has(slot) ? union(starts.get(slot) ?? ANY, inFirst(next)) : inFirst(next));
  }
  return { first: inFirst, later: boundsInLater(later, starts, instances) };
}

/** Starts from what the first cycle leaves, and grows each slot's bounds until no cycle can leave them. */
function boundsInLater(later: Graph, starts: ReadonlyMap<number, Interval>, instances: InstanceBounds): BoundsOf {
  const slots = new Map(starts);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const boundsOf = boundsIn(later, slots, instances);
    let holds = true;
    for (const { slot, next } of later.updates) {
      const [taken, start] = [slots.get(slot) ?? ANY, starts.get(slot) ?? ANY];
      const counted = sum(start, product(growthOf(slot, next, boundsOf), [0, instances.duration]));
      const isCounter = largestSize(counted) < Number.POSITIVE_INFINITY;
      const [low, high] = union(taken, isCounter ? counted : boundsOf(next));
      if (low === taken[0] && high === taken[1]) continue;
      holds = false;
      const isPatient = round < 2 || isCounter;
      slots.set(
        slot,
        isPatient ? [low, high] : [low < taken[0] ? -widened(-low) : low, high > taken[1] ? widened(high) : high],
      );
    }
    if (holds) return boundsOf;
  }
  for (const { slot } of later.updates) slots.set(slot, ANY);
  return boundsIn(later, slots, instances);
}
