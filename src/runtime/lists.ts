// Reading, building and writing lists. A list that may have two holders is marked, and copied before a write.

import { fractionalRepeat } from "../analysis/messages/types.js";
import { writtenNumber } from "../analysis/movement.js";
import type { Expression } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { Fault, required } from "./fault.js";
import type { Frame } from "./frame.js";
import { ENTRY_BYTES, LIST_BYTES } from "./memory.js";
import {
  assignmentToWave,
  badRepeatCount,
  entryNeverAssigned,
  listTooLong,
  subscriptOutOfRange,
} from "./messages/runtime.js";
import { roundHalfUp } from "./operators.js";
import { Control, List, MovingValue, type Value, Wave } from "./values.js";

export type Sequence = List | Wave;

export function share<Held extends Value | undefined>(value: Held): Held {
  if (value instanceof List) value.shared = true;
  return value;
}

/** `index` is whole, or not a number. */
export function entryAt(list: Sequence, index: number, span: Span): Value {
  if (list instanceof Wave) return list.at(index);
  if (!(index >= 0 && index < list.entries.length)) throw new Fault(subscriptOutOfRange(index, list.length), span);
  const entry = list.entries[index];
  if (entry === undefined) throw new Fault(entryNeverAssigned(index), span);
  return entry;
}

/** Makes room for a list that grows from `before` entries to `length`. */
export function reserve(frame: Frame, length: number, span: Span, before: number = 0): void {
  if (length > LIMITS.listEntries) throw new Fault(listTooLong(length), span);
  frame.instance.allocate(frame, (length - before) * ENTRY_BYTES + (before === 0 ? LIST_BYTES : 0), span);
}

/** The entries, for another list to hold as well. Not to be written to. */
export function entriesToShare(list: Sequence): readonly (Value | undefined)[] {
  if (list instanceof Wave) return Array.from({ length: list.length }, (_, index) => list.at(index));
  if (typeof list.entries[0] !== "number") list.entries.forEach(share);
  return list.entries;
}

export function join(frame: Frame, left: Value, right: Value, span: Span): Value {
  if (left instanceof Control) return left;
  if (right instanceof Control) return right;
  const [first, second] = [required<Sequence>(left, span), required<Sequence>(right, span)];
  reserve(frame, first.length + second.length, span);
  return new List(entriesToShare(first).concat(entriesToShare(second)));
}

/** `left + right`, where the result replaces `left`: building a list an entry at a time takes linear time. */
export function append(frame: Frame, left: Value, right: Value, span: Span): Value {
  if (!(left instanceof List) || left.shared || right instanceof Control) return join(frame, left, right, span);
  const added = required<Sequence>(right, span).length;
  reserve(frame, left.length + added, span, left.length);
  const entries = entriesToShare(right as Sequence);
  for (let index = 0; index < added; index++) left.entries.push(entries[index]);
  return left;
}

const ROUNDING_ERROR = 1e-6;

/** A fraction of a list of numbers was most likely meant to scale them. Zeros can only be a buffer. */
function looksLikeScaling(list: Value, count: number): boolean {
  if (!(list instanceof List) || !(Math.abs(count - roundHalfUp(count)) > ROUNDING_ERROR)) return false;
  return count < 0.5 || list.entries.some((entry) => typeof entry === "number" && entry !== 0);
}

/** Repeats by the value of `written`. Analysis has warned of a fraction that is written out, and of a slide. */
export function repeater(written: Expression): typeof repeat {
  const { span: where } = written;
  if (where.source.isPrelude || writtenNumber(written) !== undefined) return repeat;
  return (frame, list, count, span) => {
    const { makesSound, world } = frame.instance;
    if (!makesSound && typeof count === "number" && !world.warnings.has(where) && looksLikeScaling(list, count)) {
      world.warnings.set(where, fractionalRepeat(count));
    }
    return repeat(frame, list, count, span);
  };
}

function repeat(frame: Frame, list: Value, count: Value, span: Span): Value {
  if (list instanceof Control) return list;
  if (count instanceof Control) return count;
  const times = roundHalfUp(
    count instanceof MovingValue ? frame.instance.valueInPass(count, span) : required<number>(count, span),
  );
  if (!(times >= 0)) throw new Fault(badRepeatCount(times), span);
  const period = required<Sequence>(list, span).length;
  const length = period === 0 ? 0 : period * times;
  reserve(frame, length, span);
  const pattern = length === 0 ? [] : entriesToShare(list as Sequence);
  const entries = new Array<Value | undefined>(length).fill(pattern[0]);
  if (period > 1) for (let index = 0; index < length; index++) entries[index] = pattern[index % period];
  return new List(entries);
}

/** The list itself, or a copy if it has another holder. The caller stores the result where the list was. */
export function writable(frame: Frame, value: Value, span: Span): List {
  if (value instanceof List && !value.shared) return value;
  const list = required<Sequence>(value, span);
  if (list instanceof Wave) throw new Fault(assignmentToWave(), span);
  reserve(frame, list.length, span);
  return new List(entriesToShare(list).slice());
}

/** Grows the list if need be. */
export function setEntry(frame: Frame, list: List, index: number, value: Value, span: Span): void {
  const { entries } = list;
  if (!(index >= 0)) throw new Fault(subscriptOutOfRange(index, entries.length), span);
  if (index >= entries.length) {
    reserve(frame, index + 1, span, entries.length);
    while (entries.length < index) entries.push(undefined);
  }
  entries[index] = value;
}
