// Types, and how two of them are made to agree.
import type { ClassKind, Type } from "./program.js";

export const NUMBER: Type = { kind: "number" };
export const BOOLEAN: Type = { kind: "boolean" };
export const PITCH: Type = { kind: "pitch" };
export const STRING: Type = { kind: "string" };
export const NOTHING: Type = { kind: "nothing" };
export const WAVE: Type = { kind: "list", entry: NUMBER };
export const CHORD: Type = { kind: "list", entry: PITCH };

/** The type of what has an error. It agrees with everything, so that one error leads to no others. */
export const INVALID: Type = { kind: "unknown" };

/** Open types that must end up alike. Settling one rewrites them all in place, wherever they are held. */
const groups: WeakMap<Type, Type[]> = new WeakMap();

/** The type of a control, or of an empty list's entries, until a use settles it. */
export function openType(): Type {
  const type: Type = { kind: "unknown" };
  groups.set(type, [type]);
  return type;
}

export function isOpen(type: Type): boolean {
  return type.kind === "unknown" && type !== INVALID;
}

export function listOf(entry: Type): Type {
  return entry === INVALID ? INVALID : { kind: "list", entry };
}

export function isClassType(type: Type): type is Type & { kind: ClassKind } {
  return type.kind === "instrument" || type.kind === "block" || type.kind === "dsp";
}

/** What is left when all lists are taken off a type, and how many there were. */
export function coreOf(type: Type): { core: Type; depth: number } {
  let core = type;
  let depth = 0;
  for (; core.kind === "list"; depth++) core = core.entry;
  return { core, depth };
}

/** Equal for open types that must end up alike. */
export function groupOf(open: Type): Type {
  return groups.get(open)?.[0] ?? open;
}

function settle(open: Type, type: Type): boolean {
  const group = groups.get(open) ?? [];
  const otherGroup = groups.get(coreOf(type).core);
  if (isOpen(type) && otherGroup !== undefined) {
    if (otherGroup === group) return true;
    const [small, large] = group.length < otherGroup.length ? [group, otherGroup] : [otherGroup, group];
    for (const member of small) groups.set(member, large);
    for (const member of small) large.push(member);
    return true;
  }
  // No list can be its own entry.
  if (otherGroup === group) return false;
  for (const member of group) groups.delete(Object.assign(member, type));
  return true;
}

/** Whether the types agree, once whatever is open in them is settled to that end. If not, nothing changes. */
export function unify(first: Type, second: Type): boolean {
  let [left, right] = [first, second];
  while (left.kind === "list" && right.kind === "list") [left, right] = [left.entry, right.entry];
  if (left === INVALID || right === INVALID) return true;
  if (isOpen(left)) return settle(left, right);
  return isOpen(right) ? settle(right, left) : left.kind === right.kind;
}

/** The same type, but open on its own: settling it leaves the original as it is. */
export function reopened(type: Type): Type {
  const { core, depth } = coreOf(type);
  if (!isOpen(core)) return type;
  let copy = openType();
  for (let level = 0; level < depth; level++) copy = listOf(copy);
  return copy;
}

/** `number`, `list of pitch`: for tools. */
export function formatType(type: Type): string {
  const { core, depth } = coreOf(type);
  return "list of ".repeat(depth) + core.kind;
}

const WORDS: Readonly<Record<string, readonly [one: string, many: string]>> = {
  number: ["a number", "numbers"],
  boolean: ["a boolean", "booleans"],
  pitch: ["a pitch", "pitches"],
  string: ["a string", "strings"],
  instrument: ["an instrument", "instruments"],
  block: ["a block", "blocks"],
  dsp: ["a DSP", "DSPs"],
  nothing: ["no value", "no values"],
  unknown: ["a control", "controls"],
};

/** `a number`, `a list of pitches`: for messages. */
export function describeType(type: Type): string {
  const { core, depth } = coreOf(type);
  if (depth === 0) return WORDS[core.kind][0];
  const lists = `a list${" of lists".repeat(Math.min(depth - 1, 8))}`;
  return core.kind === "unknown" ? lists : `${lists} of ${WORDS[core.kind][1]}`;
}

export function describePlural(type: Type): string {
  return type.kind === "list" ? describeType(type).replace("a list", "lists") : WORDS[type.kind][1];
}
