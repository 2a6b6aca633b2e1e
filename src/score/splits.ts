// Cuts a track's frames wherever one of its rows splits them, so that the rest of the score sees only frames.
import type { Row } from "../analysis/program.js";
import { LIMITS } from "../limits.js";
import { Fault } from "../runtime/fault.js";
import { memoised } from "../runtime/memo.js";
import { splitMisused, tooManySplitParts } from "../runtime/messages/moving.js";
import { entryNeverAssigned } from "../runtime/messages/runtime.js";
import { Control, Split, type Value } from "../runtime/values.js";
import type { Grid, RowContent, TrackContent } from "./rowContent.js";

/** With `select`, they decide whether a frame starts an instance, holds one or rests. */
export const DECIDING_ROWS: readonly string[] = ["pitch", "velocity", "wave"];

interface Parts {
  /** Where each starts, from 0 up to 1. Each is one division of whole numbers, so equal fractions are equal here. */
  readonly shares: readonly number[];
  readonly entries: readonly Value[];
}

const partsOfSplit: (split: Split) => Parts = memoised((split) => {
  const shares: number[] = [];
  const entries: Value[] = [];
  const add = (entry: Value, numerator: number, denominator: number): void => {
    if (!(entry instanceof Split)) {
      shares.push(numerator / denominator);
      entries.push(entry);
      return;
    }
    const { length } = entry.entries;
    for (let index = 0; index < length; index++)
      add(entry.entries[index], numerator * length + index, denominator * length);
  };
  add(split, 0, 1);
  return { shares, entries };
});

const WHOLE_FRAME: readonly number[] = [0];

export function partsOfEntry(entry: Value): Parts {
  return entry instanceof Split ? partsOfSplit(entry) : { shares: WHOLE_FRAME, entries: [entry] };
}

const isSplit = (entry: Value | undefined): boolean => entry instanceof Split;

export function hasSplits({ moves, entries }: RowContent): boolean {
  return moves && entries.some(isSplit);
}

/** The row's type was taken for that of a list of entries, so a split of lists would hand out whole lists. */
export function requireSplitOfEntries(row: Row, value: Value): void {
  const isList = !row.single && row.value.type.kind === "list";
  if (value instanceof Split && isList && row.name !== "pitch") throw new Fault(splitMisused(), row.value.span);
}

function writtenEntry({ row, entries }: RowContent, frame: number, startsOver: boolean): Value {
  if (frame >= entries.length && !(startsOver && entries.length > 0)) return Control.keep;
  const entry = entries[frame % entries.length];
  if (entry === undefined) throw new Fault(entryNeverAssigned(frame % entries.length), row.value.span);
  return entry;
}

export function cutBySplits(content: TrackContent, grid: Grid): TrackContent {
  const { track, length } = content;
  const rows = [content.select, ...content.rows];
  const decides = rows.map(
    ({ row }, index) => index === 0 || (index <= track.rows.length && DECIDING_ROWS.includes(row.name)),
  );
  const entries: Value[][] = rows.map(() => []);
  const begins: number[][] = rows.map(() => []);
  const [starts, frames, ranks]: number[][] = [[], [], []];

  for (let frame = 0; frame < length; frame++) {
    const parts = rows.map((row, index) => partsOfEntry(writtenEntry(row, frame, index > 0)));
    const next = rows.map(() => 0);
    for (let share = 0, rank = -1; share < Infinity; ) {
      let [isDecided, nextShare] = [false, Infinity];
      parts.forEach(({ shares, entries: own }, index) => {
        const before = next[index];
        while (shares[next[index]] <= share) next[index]++;
        isDecided ||= decides[index] && next[index] > before;
        begins[index].push(next[index] > before ? 1 : 0);
        entries[index].push(own[next[index] - 1]);
        nextShare = Math.min(nextShare, shares[next[index]] ?? Infinity);
      });
      const part = starts.push(grid.positionIn(frame, share)) - 1;
      if (part >= LIMITS.splitParts) throw new Fault(tooManySplitParts(), track.select.span);
      if (!isDecided && entries[0][part] !== Control.rest) entries[0][part] = Control.hold;
      frames.push(frame);
      ranks.push(isDecided ? ++rank : rank);
      share = nextShare;
    }
  }
  starts.push(grid.startOf(length));

  const [select, ...others] = rows.map((row, index) => ({
    ...row,
    entries: entries[index],
    begins: Uint8Array.from(begins[index]),
  }));
  const cutGrid = { startOf: (part: number): number => starts[part] };
  return { track, select, rows: others, frames: frames.length, grid: cutGrid, length, parts: { frames, ranks } };
}
