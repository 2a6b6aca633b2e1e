// Lists are shared by counting references, and copied when a shared one is written to.
import type { Type } from "../../analysis/program.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import * as faults from "../../runtime/messages/runtime.js";
import { roundHalfUp } from "../../runtime/operators.js";
import { Control, List, type Value, Wave } from "../../runtime/values.js";
import type { Builder } from "../ir/builder.js";
import { type Instruction, isConstant } from "../ir/ir.js";
import { FIELD, LIST, LIST_FAILURE, NESTED_FLAG } from "../layout.js";
import { type Context, faultSite } from "./context.js";
import { isPermanent } from "./environment.js";
import { fromStored, irTypeOf, toStored } from "./state.js";

const WAVES_OF_A_WAVE: readonly number[] = [LIST.left, LIST.right, LIST.internal_original];

/** An expression's value. An `owned` list holds a reference, which its user must keep or release. */
export interface Lowered {
  readonly value: Instruction;
  readonly owned: boolean;
}

export function borrowed(value: Instruction): Lowered {
  return { value, owned: false };
}

export function entryType(list: Type): Type {
  return list.kind === "list" ? list.entry : { kind: "unknown" };
}

function flagsFor(b: Builder, list: Type): Instruction {
  return b.int(entryType(list).kind === "list" ? NESTED_FLAG : 0);
}

export function letEscape({ filled }: Instruction): void {
  if (filled) filled.escaped = true;
}

function isCounted(value: Instruction): boolean {
  return value.type === "int" && !isPermanent(value);
}

/** The value with a reference of its own. */
export function keep({ b }: Context, { value, owned }: Lowered): Instruction {
  if (!owned && isCounted(value)) {
    letEscape(value);
    b.callRuntime("retain", value);
  }
  return value;
}

export function release({ b }: Context, value: Instruction): void {
  if (isCounted(value)) b.callRuntime("release", value);
}

export function discard(at: Context, { value, owned }: Lowered): void {
  if (owned) release(at, value);
}

/** The value holds no control. */
export function constantOf({ b, cycle }: Pick<Context, "b" | "cycle">, value: Value): Instruction {
  if (value instanceof Control) return b.float(0);
  if (value instanceof List || value instanceof Wave) return b.list(value);
  return typeof value === "boolean" ? b.bool(value) : b.float(cycle.unit.tables.numberOf(value));
}

/** Whether it is `selected_wave`, or a side or the original of that. */
export function isSelectedWave({ operation, operands, immediate }: Instruction): boolean {
  if (operation === "select") return isSelectedWave(operands[1]) && isSelectedWave(operands[2]);
  if (operation === "header") return WAVES_OF_A_WAVE.includes(immediate) && isSelectedWave(operands[0]);
  return operation === "state" && immediate === FIELD.wave;
}

export function lengthOf(b: Builder, list: Instruction): Instruction {
  return b.apply("toFloat", b.emit("header", [list], LIST.length));
}

function describeFailure(failure: number, length: number): Message {
  if ((failure | 0) === LIST_FAILURE.isWave) return faults.assignmentToWave();
  return (failure | 0) === LIST_FAILURE.noMemory ? faults.memoryExhausted() : faults.listTooLong(length);
}

function checkAllocated(b: Builder, list: Instruction, site: number, size: Instruction): Instruction {
  b.check(b.apply("intLess", list, b.int(2 ** 31)), site, b.apply("toFloat", list), size);
  return list;
}

/** A write that may have to copy the list or grow it. */
export function checkedWrite(
  b: Builder,
  write: "prepareWrite" | "storeList",
  list: Instruction,
  whole: Instruction,
  argument: Instruction,
  site: number,
): Instruction {
  b.check(b.apply("lessOrEqual", 0, whole), site, lengthOf(b, list), whole);
  return checkAllocated(b, b.callRuntime(write, b.record(), list, whole, argument), site, whole);
}

/** Faults if a function of the heap gave a failure in place of a list. */
export function allocated(at: Context, list: Instruction, span: Span, length: Instruction): Instruction {
  return checkAllocated(at.b, list, faultSite(at, span, describeFailure), length);
}

/** Takes over the entries' references. */
export function createList(at: Context, entries: readonly Instruction[], type: Type, span: Span): Instruction {
  const { b } = at;
  const site = faultSite(at, span, describeFailure);
  const stored = entries.map((entry) => toStored(b, entry));
  if (entryType(type).kind === "list") return allocateList(b, stored, NESTED_FLAG, site);
  return b.emit("listOf", stored, site);
}

export function allocateList(b: Builder, stored: readonly Instruction[], flags: number, site: number): Instruction {
  const list = b.callRuntime("create", b.record(), b.int(stored.length), b.int(flags));
  checkAllocated(b, list, site, b.float(stored.length));
  for (const [index, entry] of stored.entries()) b.emit("store", [list, b.int(0), entry], LIST.entries + index * 8);
  return list;
}

/** Takes over `left`'s reference, so that `xs += …` can grow a list where it lies. */
export function joinLists(at: Context, left: Instruction, right: Lowered, type: Type, span: Span): Instruction {
  const { b } = at;
  letEscape(left);
  const length = b.add(lengthOf(b, left), lengthOf(b, right.value));
  const joined = allocated(at, b.callRuntime("append", b.record(), left, right.value, flagsFor(b, type)), span, length);
  discard(at, right);
  return joined;
}

export function repeatList(at: Context, list: Lowered, count: Instruction, type: Type, span: Span): Instruction {
  const { b } = at;
  const times = b.round(count);
  b.check(b.apply("lessOrEqual", 0, times), faultSite(at, span, faults.badRepeatCount), times);
  const length = b.multiply(lengthOf(b, list.value), times);
  const repeated = allocated(
    at,
    b.callRuntime("repeat", b.record(), list.value, times, flagsFor(b, type)),
    span,
    length,
  );
  const { known } = list.value;
  if (known instanceof List && !known.entries.includes(undefined) && isConstant(length)) {
    repeated.filled = { length: length.immediate, escaped: false };
  }
  discard(at, list);
  return repeated;
}

/** `index` is not yet rounded. The entry is borrowed from the list. */
export function readEntry(at: Context, list: Instruction, index: Instruction, type: Type, span: Span): Instruction {
  const { b } = at;
  if (isConstant(index)) {
    const whole = roundHalfUp(index.immediate);
    const known = list.known instanceof Wave ? list.known.at(whole) : list.known?.entries[whole];
    if (known !== undefined) return constantOf(at, known);
    const given = list.operation === "listOf" ? list.operands[whole] : undefined;
    if (given !== undefined) return fromStored(b, given, irTypeOf(type));
  }
  const site = faultSite(at, span, (whole, length) =>
    whole >= 0 && whole < length ? faults.entryNeverAssigned(whole) : faults.subscriptOutOfRange(whole, length),
  );
  const entry = fromStored(b, b.emit("listRead", [list, index], site), irTypeOf(type));
  if (entry.type === "int") entry.permanent = isPermanent(list);
  return entry;
}

/** Takes over the references of the list and of the value, and gives the list as written to. */
export function writeEntry(
  at: Context,
  list: Instruction,
  index: Instruction,
  value: Instruction,
  span: Span,
  role: "entry" | "replacedList" | "sameList",
): Instruction {
  const { b } = at;
  const site = faultSite(at, span, (detail, whole) =>
    whole >= 0 ? describeFailure(detail, whole + 1) : faults.subscriptOutOfRange(whole, detail),
  );
  if (role === "replacedList") return checkedWrite(b, "storeList", list, b.round(index), value, site);
  const flags = b.int(role === "sameList" ? NESTED_FLAG : 0);
  const written = b.emit("listWrite", [list, index, toStored(b, value), flags], site);
  written.filled = list.filled;
  return written;
}
