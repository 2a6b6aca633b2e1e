// What the prelude's composing tools need and the language can't say: a look inside splits, and a block's clock as a
// moving value. Each has a definition in the prelude, which gives its types, and is right wherever nothing moves or
// splits. Kernels compile that definition; the evaluator calls these in its place.
import type { CheckedFunction } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import type { Frame } from "./frame.js";
import { entriesToShare, reserve } from "./lists.js";
import { mapSplit } from "./moving.js";
import { List, MovingValue, Split, type Value } from "./values.js";

/** The arguments are given by position. */
type Intrinsic = (values: readonly Value[], frame: Frame, span: Span) => Value;

type Entry = Value | undefined;

const hasSplits = (list: Value): list is List => list instanceof List && list.entries.some((e) => e instanceof Split);

const partsOf = (entry: Entry): readonly Entry[] => (entry instanceof Split ? entry.entries.flatMap(partsOf) : [entry]);

const flattened: Intrinsic = ([list], frame, span) => {
  if (!hasSplits(list)) return list;
  const count = list.entries.reduce((sum: number, entry) => sum + (entry instanceof Split ? entry.parts : 1), 0);
  reserve(frame, count, span);
  return new List(entriesToShare(list).flatMap(partsOf));
};

const regrouped: Intrinsic = ([model, flat], frame, span) => {
  if (!hasSplits(model)) return flat;
  const parts = entriesToShare(flat as List);
  let next = 0;
  const shapedLike = (entry: Entry): Value =>
    entry instanceof Split ? mapSplit(frame, span, entry, shapedLike) : (parts[next++] as Value);
  reserve(frame, model.length, span);
  return new List(model.entries.map(shapedLike));
};

const mirrored: Intrinsic = ([entry], frame, span) => {
  const mirror = (value: Value): Value =>
    value instanceof Split ? mapSplit(frame, span, new Split([...value.entries].reverse()), mirror) : value;
  return mirror(entry);
};

const CLOCK: MovingValue = new MovingValue(
  { kind: "slide", from: 0, to: 1, isExponential: false, start: Infinity, length: 1, isClock: true },
  1,
  false,
  false,
);

const INTRINSICS: ReadonlyMap<string, Intrinsic> = new Map<string, Intrinsic>([
  ["internal_flattened", flattened],
  ["internal_regrouped", regrouped],
  ["internal_mirrored", mirrored],
  ["internal_is_split", ([value]): Value => value instanceof Split],
  ["internal_is_moving", ([value]): Value => value instanceof MovingValue],
  ["internal_clock", (): Value => CLOCK],
]);

export function intrinsicFor({ name, span }: CheckedFunction): Intrinsic | undefined {
  return span.source.isPrelude ? INTRINSICS.get(name) : undefined;
}
