// A matrix's rows as one pass has evaluated them, and the grid that they lie on.
import type { Entries, Expression, Row, Track } from "../analysis/program.js";
import { Fault, required } from "../runtime/fault.js";
import { entriesToShare, entryAt } from "../runtime/lists.js";
import { memoised } from "../runtime/memo.js";
import { List, MovingValue, Split, type Value, Wave } from "../runtime/values.js";
import { badSubdivision, emptySubdivision } from "./messages/rows.js";
import { ExactSum } from "./samples.js";

export type RowEntries = readonly (Value | undefined)[];

export interface RowContent {
  readonly row: Row;
  readonly entries: RowEntries;
  /** It was one value, with no list around it. */
  readonly isWhole: boolean;
  /** Some entry moves or is a split, so that a value in a held frame takes over. */
  readonly moves: boolean;
  /** In a track that splits have cut: 1 where an entry begins, and 0 where that of the frame before goes on. */
  readonly begins: Uint8Array | undefined;
  /** How many entries it was written with. */
  readonly length: number;
}

/** Where frames start, in whole notes from the start of the pass. */
export interface FrameStarts {
  startOf(frame: number): number;
}

/** Where a track is cut by splits, each part is a frame here, and every row has one entry for each. */
export interface TrackContent {
  readonly track: Track;
  readonly select: RowContent;
  /** Those of `track.rows`, then those of `track.sends`. */
  readonly rows: readonly RowContent[];
  readonly frames: number;
  readonly grid: FrameStarts;
  /** How many frames it was written with. */
  readonly length: number;
  /** Of each part: the frame as written, and how many parts before it there could have started an instance. */
  readonly parts: { readonly frames: readonly number[]; readonly ranks: readonly number[] } | undefined;
}

export class Grid implements FrameStarts {
  /** For each subdivision, and then for the end of the last. */
  private readonly starts: number[] = [0];

  constructor(sizes: RowEntries, { span }: Expression) {
    if (sizes.length === 0) throw new Fault(emptySubdivision(), span);
    const list = new List(sizes as (Value | undefined)[]);
    const sum = new ExactSum();
    for (let index = 0; index < sizes.length; index++) {
      const size = required<number>(entryAt(list, index, span), span);
      if (!(size > 0 && size < Infinity)) throw new Fault(badSubdivision(size), span);
      sum.add(size);
      this.starts.push(sum.value);
    }
  }

  startOf(frame: number): number {
    const { starts } = this;
    const period = starts.length - 1;
    if (period === 1) return frame * starts[1];
    return Math.floor(frame / period) * starts[period] + starts[frame % period];
  }

  /** `share` goes from 0 at the frame's start to 1 at its end. */
  positionIn(frame: number, share: number): number {
    const { starts } = this;
    const index = frame % (starts.length - 1);
    return this.startOf(frame) + share * (starts[index + 1] - starts[index]);
  }
}

export function entriesOf({ single }: Entries, value: Value): RowEntries {
  if (single) return [value];
  if (value instanceof List) return value.entries;
  return value instanceof Wave ? entriesToShare(value) : [value];
}

/** A long row is mostly the same list from pass to pass, of which a cut may read only the first few entries. */
const LONGEST_SEARCHED_AGAIN = 64;

function search(entries: RowEntries): boolean {
  for (const entry of entries) {
    if (typeof entry === "object" && (entry instanceof MovingValue || entry instanceof Split)) return true;
  }
  return false;
}

const searchOnce: (entries: RowEntries) => boolean = memoised(search);

export function movesOrSplits(entries: RowEntries): boolean {
  return entries.length > LONGEST_SEARCHED_AGAIN ? searchOnce(entries) : search(entries);
}

export function rowContentOf(row: Row, value: Value): RowContent {
  const entries = entriesOf(row, value);
  const isWhole = entries[0] === value && !(value instanceof Split);
  return { row, entries, isWhole, moves: movesOrSplits(entries), begins: undefined, length: entries.length };
}
