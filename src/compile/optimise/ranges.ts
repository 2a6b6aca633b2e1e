// Bounds on values, so that subscripts which can't miss need neither rounding nor a check.
import { type Graph, type Instruction, sourcesOf } from "../ir/ir.js";

/** Never NaN or infinite. Where nothing is known there is no range. */
export interface Range {
  readonly low: number;
  readonly high: number;
  readonly whole: boolean;
}

export type RangeOf = (value: Instruction) => Range | undefined;

/** Sums and products of whole numbers up to this are exact. */
const LARGEST = 2 ** 52;
const COUNTER: Range = { low: 0, high: 2 ** 40, whole: true };

function between(ends: readonly number[], whole: boolean): Range | undefined {
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  return low >= -LARGEST && high <= LARGEST ? { low, high, whole } : undefined;
}

function union(one: Range | undefined, other: Range | undefined): Range | undefined {
  return one && other && between([one.low, one.high, other.low, other.high], one.whole && other.whole);
}

function ofArithmetic(operation: string, x: Range, y: Range): Range | undefined {
  const whole = x.whole && y.whole;
  switch (operation) {
    case "add":
      return between([x.low + y.low, x.high + y.high], whole);
    case "subtract":
      return between([x.low - y.high, x.high - y.low], whole);
    case "multiply":
      return between([x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high], whole);
    case "modulo":
      return y.low > 0 ? between([0, whole ? y.high - 1 : y.high], whole) : undefined;
    case "atMost":
      return between([Math.min(x.low, y.low), Math.min(x.high, y.high)], whole);
    case "atLeast":
      return between([Math.max(x.low, y.low), Math.max(x.high, y.high)], whole);
    default:
      return undefined;
  }
}

/** `slots` holds the ranges that the record's slots are taken to have. */
function analyse(graph: Graph, slots: ReadonlyMap<number, Range>): RangeOf {
  const ranges = new Map<Instruction, Range | undefined>();
  const rangeOf: RangeOf = (value) => ranges.get(value);

  /** A whole value's range where a comparison with it is known to hold, or to fail. */
  function given(value: Instruction, test: Instruction, holds: boolean): Range | undefined {
    const range = rangeOf(value);
    const [x, y] = test.operands;
    if (range === undefined || !range.whole) return range;
    if (test.operation !== "less" && test.operation !== "lessOrEqual") return range;
    if (value.operation === "add" || value.operation === "subtract") {
      const [base, step] = [value.operands[0], rangeOf(value.operands[1])];
      const narrowed = base === x || base === y ? given(base, test, holds) : undefined;
      if (narrowed && step) return ofArithmetic(value.operation, narrowed, step);
    }
    const bound = value === x ? rangeOf(y) : value === y ? rangeOf(x) : undefined;
    if (bound === undefined) return range;
    const gap = bound.whole && (test.operation === "less") === holds ? 1 : 0;
    // An arm that is never taken gets a range of one value.
    if ((value === x) === holds) {
      return { ...range, high: Math.max(range.low, Math.min(range.high, Math.floor(bound.high - gap))) };
    }
    return { ...range, low: Math.min(range.high, Math.max(range.low, Math.ceil(bound.low + gap))) };
  }

  function derive({ operation, operands, immediate, known }: Instruction): Range | undefined {
    const { 0: x, 1: y } = operands.map(rangeOf);
    switch (operation) {
      case "constant":
        return known ? undefined : between([immediate], Number.isInteger(immediate));
      case "state":
        return slots.get(immediate);
      case "lifetime":
        return between([0, 2 ** 32], true);
      case "intRemainder":
        return y && between([0, y.high - 1], true);
      case "toFloat":
        return x ?? between([0, 2 ** 32 - 1], true);
      case "floor":
      case "ceil":
        return x && between([Math[operation](x.low), Math[operation](x.high)], true);
      case "select":
        return union(given(operands[1], operands[0], true), given(operands[2], operands[0], false));
      default:
        return x && y && ofArithmetic(operation, x, y);
    }
  }

  function visit(body: readonly Instruction[]): void {
    for (const instruction of body) {
      if (instruction.regions) for (const region of instruction.regions) visit(region.body);
      else ranges.set(instruction, derive(instruction));
      if (instruction.operation !== "if") continue;
      const [test] = instruction.operands;
      for (const result of instruction.results ?? []) {
        const [yes, no] = sourcesOf(result);
        ranges.set(result, union(given(yes, test, true), given(no, test, false)));
      }
    }
  }

  visit(graph.prologue);
  visit(graph.body);
  return rangeOf;
}

export function rangesIn(graph: Graph): RangeOf {
  return analyse(graph, new Map());
}

/**
 * Also finds the slots that are counters. Each is taken to be any count, then to be what one cycle makes of
 * that, and keeps its range if the next cycle stays inside it.
 */
export function rangesInLater(later: Graph, first: Graph, slidingSlots: ReadonlySet<number>): RangeOf {
  const inFirst = rangesIn(first);
  const starts = new Map(first.updates.map(({ slot, next }) => [slot, inFirst(next)]));
  const nextOf = new Map(later.updates.map(({ slot, next }) => [slot, next]));
  const slots = new Map<number, Range>();
  for (const [slot, start] of starts) {
    if (start?.whole && !slidingSlots.has(slot)) slots.set(slot, nextOf.has(slot) ? COUNTER : start);
  }
  for (let isGuess = true; ; isGuess = false) {
    const rangeOf = analyse(later, slots);
    let holds = !isGuess || slots.size === 0;
    for (const [slot, taken] of slots) {
      const next = nextOf.get(slot);
      const found = next === undefined ? taken : union(starts.get(slot), rangeOf(next));
      if (isGuess && found?.whole) slots.set(slot, found);
      else if (!found?.whole || found.low < taken.low || found.high > taken.high) {
        slots.delete(slot);
        holds = false;
      }
    }
    if (holds) return rangeOf;
  }
}
