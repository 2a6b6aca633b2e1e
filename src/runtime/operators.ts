// When two values are equal.
import { modulo, roundHalfUp } from "../builtins/arithmetic.js";
import { sameCurve } from "./curve.js";
import { ClassValue, List, MovingValue, Split, type Value } from "./values.js";

export { PITCH_PROPERTIES } from "./arithmetic.js";
export { modulo, roundHalfUp };

type Sameness = (a: unknown, b: unknown) => boolean;

const MOST_PAIRS_KEPT = 2 ** 20;

/** `met` holds the pairs compared so far: a list that holds another twice, level upon level, is walked once. */
function alike(a: Value | undefined, b: Value | undefined, same: Sameness, met?: Map<object, Value>): boolean {
  if (same(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object") return false;
  if (met?.get(a) === b) return true;
  if (met !== undefined && met.size < MOST_PAIRS_KEPT) met.set(a, b);
  const partsAreAlike = (ours: Value | undefined, theirs: Value | undefined): boolean => {
    if (typeof ours !== "object" || ours === theirs) return same(ours, theirs);
    met ??= new Map();
    return alike(ours, theirs, same, met);
  };
  if ((a instanceof List && b instanceof List) || (a instanceof Split && b instanceof Split)) {
    const { length } = a.entries;
    if (length !== b.entries.length) return false;
    for (let index = 0; index < length; index++) if (!partsAreAlike(a.entries[index], b.entries[index])) return false;
    return true;
  }
  if (a instanceof MovingValue && b instanceof MovingValue) return sameCurve(a.curve, b.curve);
  if (!(a instanceof ClassValue && b instanceof ClassValue)) return false;
  if (a.target !== b.target || a.given.size !== b.given.size) return false;
  for (const [name, value] of a.given) if (!partsAreAlike(value, b.given.get(name))) return false;
  return true;
}

const strictlyEqual: Sameness = (a, b) => a === b;

/** The language's `==`. Classes are equal if they are the same class with equal arguments. */
export function equal(a: Value, b: Value): boolean {
  return alike(a, b, strictlyEqual);
}

/** No program can tell the two apart. Unlike `==`, NaN is itself and 0 is not -0. */
export function identical(a: Value | undefined, b: Value | undefined): boolean {
  return typeof a === "object" && a !== b ? alike(a, b, Object.is) : Object.is(a, b);
}
