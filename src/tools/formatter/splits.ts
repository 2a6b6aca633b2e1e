// Splits that divide one frame of a track alike share their columns: `(kick kick)` over `(1    0.25)`.
import type { Expression, OfKind } from "../../syntax/tree.js";
import type { List } from "./grid.js";
import { WIDEST_CELL } from "./style.js";
import type { TokenRuler } from "./tokenRuler.js";

export type Split = OfKind<Expression, "split">;

/** For each split that is lined up, how far each entry stands from its `(`. */
export type SplitColumns = ReadonlyMap<Split, readonly number[]>;

export function splitColumns(ruler: TokenRuler, lists: readonly List[]): SplitColumns {
  const alike = new Map<string, Split[]>();
  for (const { entries } of lists) {
    entries.forEach((entry, frame) => {
      if (entry.kind !== "split" || entry.entries.length < 2 || ruler.width(entry) > WIDEST_CELL) return;
      const key = `${frame} ${entry.entries.length}`;
      if (!alike.get(key)?.push(entry)) alike.set(key, [entry]);
    });
  }
  const columns = new Map<Split, number[]>();
  for (const splits of alike.values()) {
    const offsets = [1];
    for (let place = 0; place + 1 < splits[0].entries.length; place++) {
      const widest = splits.reduce((most, { entries }) => Math.max(most, ruler.width(entries[place])), 0);
      offsets.push(offsets[place] + widest + 1);
    }
    if (splits.length > 1) for (const split of splits) columns.set(split, offsets);
  }
  return columns;
}

export function entryWidth(ruler: TokenRuler, entry: Expression, columns?: SplitColumns): number {
  const last = entry.kind === "split" ? columns?.get(entry)?.at(-1) : undefined;
  if (entry.kind !== "split" || last === undefined) return ruler.width(entry);
  return last + ruler.width({ start: entry.entries[entry.entries.length - 1].start, end: entry.end });
}
