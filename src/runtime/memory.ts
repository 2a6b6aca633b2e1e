// Estimates of the heap that values take, so that a song is refused before the process runs out.
import { type Moving, partsOf } from "./curve.js";
import type { Frame, Place } from "./frame.js";
import { ClassValue, List, MovingValue, Split, type Value } from "./values.js";

/** Between a bare number and a boxed one. */
export const ENTRY_BYTES = 16;
export const LIST_BYTES = 112;
export const PLACE_BYTES = 320;
/** One slide or operation of a moving value. */
export const CURVE_BYTES = 160;

const LONGEST_RECOUNTED = 16;

const isNumber = (entry: Value | undefined): boolean => typeof entry === "number";

/** Those of its parts that are in `counted` are free, and the others are added to it. */
export function bytesOfCurve(curve: Moving, counted: Pick<WeakSet<object>, "has" | "add">): number {
  if (typeof curve === "number" || counted.has(curve)) return 0;
  counted.add(curve);
  return partsOf(curve).reduce((sum: number, part) => sum + ENTRY_BYTES + bytesOfCurve(part, counted), CURVE_BYTES);
}

/** A list that is in `counted` is free, and one that may be met again is added to it, unless that costs more than it. */
export function bytesOfValues(values: Iterable<Value | undefined>, counted: Set<object>): number {
  let bytes = 0;
  const pending = [values];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    for (const value of next) {
      if (value instanceof List) {
        if (value.shared && counted.has(value)) continue;
        const isFlat = value.entries.every(isNumber);
        if (value.shared && !(next === values && isFlat && value.length <= LONGEST_RECOUNTED)) counted.add(value);
        bytes += LIST_BYTES + value.length * ENTRY_BYTES;
        if (!isFlat) pending.push(value.entries);
      } else if (value instanceof ClassValue && value.given.size > 0 && !counted.has(value)) {
        counted.add(value);
        bytes += PLACE_BYTES;
        pending.push(value.given.values());
      } else if (value instanceof Split && !counted.has(value)) {
        counted.add(value);
        bytes += LIST_BYTES + value.entries.length * ENTRY_BYTES;
        pending.push(value.entries);
      } else if (value instanceof MovingValue) bytes += bytesOfCurve(value.curve, counted);
    }
  }
  return bytes;
}

/** All that a running frame, its callers and the unit generators below `root` keep alive. */
export function bytesInUse(innermost: Frame, root: Place): number {
  let bytes = 0;
  // A list that is only lent is not marked as shared, so the variables' own values are told apart here.
  const held = new Set<Value | undefined>();
  const hold = (values: readonly (Value | undefined)[]): void => {
    for (const value of values) if (typeof value === "object") held.add(value);
  };
  for (let frame: Frame | undefined = innermost; frame !== undefined; frame = frame.caller) {
    hold([...frame.slots, ...frame.temporaries, ...frame.loops.map(({ list }) => list)]);
  }
  const places = [root];
  for (let place = places.pop(); place !== undefined; place = places.pop()) {
    const { slots = [], below } = place;
    bytes += PLACE_BYTES + slots.length * ENTRY_BYTES;
    hold(slots);
    for (const inner of below.values()) places.push(inner);
  }
  return bytes + bytesOfValues(held, new Set());
}
