// Lists whose entries stand in columns, on one line or several.
import type { Expression, OfKind } from "../../syntax/tree.js";
import { entryWidth, type SplitColumns } from "./splits.js";
import { LINE_WIDTH, WIDEST_CELL } from "./style.js";
import type { TokenRuler } from "./tokenRuler.js";

export type List = OfKind<Expression, "list">;

export interface GridRow {
  readonly list: List;
  /** Of each entry with its comma. */
  readonly cells: readonly number[];
  /** The frames that start a line, the first aside. */
  readonly breaks: ReadonlySet<number>;
  /** By the frame that follows each `|`: whether it was written at the start of a line. */
  readonly barLines: ReadonlyMap<number, boolean>;
  readonly splits?: SplitColumns;
}

export interface PlacedList {
  readonly row: GridRow;
  readonly widths: readonly number[];
  /** The column of its first entry. */
  readonly start: number;
  /** The room before that for a bar line. */
  readonly gutter: number;
}

const MOST_FRAMES_IN_LINE = 64;
export const USUAL_BAR = 16;
export const BAR_LINE_WIDTH: number = "| ".length;

/** The list that a value starts with, as in `[ a b ] * 2`. A lone entry stands for every frame, so in no column. */
export function frameList(value: Expression): List | undefined {
  if (value.kind === "binary") return frameList(value.left);
  return value.kind === "list" && value.entries.length > 1 ? value : undefined;
}

/** The indexes of a frame's first token, and of the bar lines before it, in order. */
function leadIn(ruler: TokenRuler, list: List, frame: number): number[] {
  const indexes = [ruler.indexAt(list.entries[frame].start)];
  while (ruler.tokens[indexes[0] - 1].text === "|") indexes.unshift(indexes[0] - 1);
  return indexes;
}

/** A row with the line breaks that it was written with. */
export function gridRow(ruler: TokenRuler, list: List, splits?: SplitColumns): GridRow {
  const breaks = new Set<number>();
  const cells = list.entries.map((entry, frame) => {
    if (frame > 0 && leadIn(ruler, list, frame).some((index) => ruler.linesBefore(index) > 0)) breaks.add(frame);
    return entryWidth(ruler, entry, splits) + (ruler.tokens[ruler.indexAt(entry.end)].text === "," ? 1 : 0);
  });
  const barLines = new Map<number, boolean>();
  for (const { before, start } of list.barLines ?? []) {
    if (!barLines.has(before)) barLines.set(before, ruler.linesBefore(ruler.indexAt(start)) > 0);
  }
  return { list, cells, breaks, barLines, splits };
}

/** Whether a `|` stands left of this frame's line. Any other ends the column of the entry before it. */
export function hasLeadingBarLine({ barLines, breaks, cells }: GridRow, frame: number): boolean {
  if (frame === 0) return barLines.has(0);
  return frame < cells.length && breaks.has(frame) && barLines.get(frame) === true;
}

/** The room that rows leave for a `|` right after their opening bracket. */
export function gutterOf(rows: readonly GridRow[]): number {
  return rows.some(({ barLines }) => barLines.has(0)) ? BAR_LINE_WIDTH : 0;
}

/** Columns go by place in the line, so that the lines of a wrapped row line up with each other too. */
function forEachCell(rows: readonly GridRow[], action: (row: GridRow, frame: number, place: number) => void): void {
  for (const row of rows) {
    for (let frame = 0, place = 0; frame < row.cells.length; frame++, place++) {
      if (row.breaks.has(frame)) place = 0;
      action(row, frame, place);
    }
  }
}

/** The columns that end in a `|` in some row. */
export function barLineColumns(rows: readonly GridRow[]): Set<number> {
  const places = new Set<number>();
  forEachCell(rows, (row, frame, place) => {
    if (row.barLines.has(frame + 1) && !hasLeadingBarLine(row, frame + 1)) places.add(place);
  });
  return places;
}

export function columnWidths(rows: readonly GridRow[]): number[] {
  const widths: number[] = [];
  forEachCell(rows, ({ cells }, frame, place) => {
    widths[place] = Math.max(widths[place] ?? 0, cells[frame] > WIDEST_CELL ? 0 : cells[frame]);
  });
  for (const place of barLineColumns(rows)) widths[place] += BAR_LINE_WIDTH;
  return widths;
}

/** Of a row's longest line, from its first entry to where a closing bracket would end. */
export function rowWidth({ cells, breaks }: GridRow, widths: readonly number[]): number {
  let [widest, width, place] = [0, 0, 0];
  cells.forEach((cell, frame) => {
    if (breaks.has(frame)) [width, place] = [0, 0];
    width += Math.max(cell, widths[place++]) + 1;
    widest = Math.max(widest, width);
  });
  return widest + 1;
}

export function fitsFrom(
  column: number,
  rows: readonly GridRow[],
  widths: readonly number[] = columnWidths(rows),
): boolean {
  const start = column + gutterOf(rows);
  return rows.every((row) => start + rowWidth(row, widths) <= LINE_WIDTH);
}

/** Frames to a line, most first: whole bars in phrases of 1, 2, 4…, then even parts of a bar. */
function lineLengths(bar: number): number[] {
  const counts = Array.from({ length: MOST_FRAMES_IN_LINE }, (_, index) => MOST_FRAMES_IN_LINE - index);
  return counts.filter((count) => bar % count === 0 || (count > bar && Number.isInteger(Math.log2(count / bar))));
}

/** A comment or a blank line holds these breaks in place. */
function fixedBreaks(ruler: TokenRuler, row: GridRow): number[] {
  return [...row.breaks].filter((frame) => {
    const indexes = leadIn(ruler, row.list, frame);
    const first = indexes[hasLeadingBarLine(row, frame) ? 0 : indexes.length - 1];
    return ruler.linesBefore(first) > 1 || indexes.some((index) => ruler.commentsBefore(index).length > 0);
  });
}

/**
 * Breaks all the rows at the same frames: where the author broke the row of the most lines or, if that leaves a
 * line too long, at bars. Their first entries stand at `column`.
 */
export function wrapAlike(ruler: TokenRuler, rows: readonly GridRow[], column: number, bar: number): GridRow[] {
  if (rows.length === 0) return [];
  const fixed = rows.flatMap((row) => fixedBreaks(ruler, row));
  const brokenAt = (frames: Iterable<number>): GridRow[] => {
    const breaks = new Set([...fixed, ...frames]);
    return rows.map((row) => ({ ...row, breaks }));
  };
  let wrapped = brokenAt(rows.reduce((most, row) => (row.breaks.size > most.breaks.size ? row : most)).breaks);
  if (fitsFrom(column, wrapped)) return wrapped;
  const frames = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  for (const length of lineLengths(bar)) {
    wrapped = brokenAt(Array.from({ length: Math.ceil(frames / length) - 1 }, (_, line) => (line + 1) * length));
    if (fitsFrom(column, wrapped)) break;
  }
  return wrapped;
}
