// Lists whose entries stand in columns, on one line or several.
import type { Expression, OfKind } from "../../syntax/tree.js";
import { LINE_WIDTH, WIDEST_CELL } from "./style.js";
import type { TokenRuler } from "./tokenRuler.js";

export type List = OfKind<Expression, "list">;

export interface GridRow {
  readonly list: List;
  /** Of each entry with its comma. */
  readonly cells: readonly number[];
  /** The frames that start a line, the first aside. */
  readonly breaks: ReadonlySet<number>;
}

export interface PlacedList {
  readonly row: GridRow;
  readonly widths: readonly number[];
  /** The column of its first entry. */
  readonly start: number;
}

const MOST_FRAMES_IN_LINE = 64;
export const USUAL_BAR = 16;

/** The list that a value starts with, as in `[ a b ] * 2`. A lone entry stands for every frame, so in no column. */
export function frameList(value: Expression): List | undefined {
  if (value.kind === "binary") return frameList(value.left);
  return value.kind === "list" && value.entries.length > 1 ? value : undefined;
}

/** A row with the line breaks that it was written with. */
export function gridRow(ruler: TokenRuler, list: List): GridRow {
  const breaks = new Set<number>();
  const cells = list.entries.map((entry, frame) => {
    if (frame > 0 && ruler.linesBefore(ruler.indexAt(entry.start)) > 0) breaks.add(frame);
    return ruler.width(entry) + (ruler.tokens[ruler.indexAt(entry.end)].text === "," ? 1 : 0);
  });
  return { list, cells, breaks };
}

/** By place in the line, so that the lines of a wrapped row line up with each other too. */
export function columnWidths(rows: readonly GridRow[]): number[] {
  const widths: number[] = [];
  for (const { cells, breaks } of rows) {
    let place = 0;
    cells.forEach((cell, frame) => {
      if (breaks.has(frame)) place = 0;
      widths[place] = Math.max(widths[place] ?? 0, cell > WIDEST_CELL ? 0 : cell);
      place++;
    });
  }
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
  return rows.every((row) => column + rowWidth(row, widths) <= LINE_WIDTH);
}

/** Frames to a line, most first: whole bars in phrases of 1, 2, 4…, then even parts of a bar. */
function lineLengths(bar: number): number[] {
  const counts = Array.from({ length: MOST_FRAMES_IN_LINE }, (_, index) => MOST_FRAMES_IN_LINE - index);
  return counts.filter((count) => bar % count === 0 || (count > bar && Number.isInteger(Math.log2(count / bar))));
}

/** A comment or a blank line holds these breaks in place. */
function fixedBreaks(ruler: TokenRuler, { list, breaks }: GridRow): number[] {
  return [...breaks].filter((frame) => {
    const index = ruler.indexAt(list.entries[frame].start);
    return ruler.linesBefore(index) > 1 || ruler.commentsBefore(index).length > 0;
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
