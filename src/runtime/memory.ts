// Estimates of the heap that values take, so that a song is refused before the process runs out.
import type { Frame, Place } from "./frame.js";
import { ClassValue, List, type Value } from "./values.js";

/** Between a bare number and a boxed one. */
export const ENTRY_BYTES = 16;
export const LIST_BYTES = 96;
export const PLACE_BYTES = 320;

/** Each list counts once, and not at all if it is in `counted`, to which it is added. */
export function bytesOfValues(values: Iterable<Value | undefined>, counted: WeakSet<object>): number {
  let bytes = 0;
  const pending = [values];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    for (const value of next) {
      if (typeof value !== "object" || counted.has(value)) continue;
      if (value instanceof List) {
        counted.add(value);
        bytes += LIST_BYTES + value.length * ENTRY_BYTES;
        if (typeof value.entries[0] !== "number") pending.push(value.entries);
      } else if (value instanceof ClassValue && value.given.size > 0) {
        counted.add(value);
        bytes += PLACE_BYTES;
        pending.push(value.given.values());
      }
    }
  }
  return bytes;
}

/** All that a running frame, its callers and the unit generators below `root` keep alive. */
export function bytesInUse(innermost: Frame, root: Place): number {
  const counted = new WeakSet<object>();
  let bytes = 0;
  for (let frame: Frame | undefined = innermost; frame !== undefined; frame = frame.caller) {
    bytes += bytesOfValues([...frame.slots, ...frame.temporaries, ...frame.loops.map(({ list }) => list)], counted);
  }
  const places = [root];
  for (let place = places.pop(); place !== undefined; place = places.pop()) {
    const { slots = [], below } = place;
    bytes += PLACE_BYTES + slots.length * ENTRY_BYTES + bytesOfValues(slots, counted);
    for (const inner of below.values()) places.push(inner);
  }
  return bytes;
}
