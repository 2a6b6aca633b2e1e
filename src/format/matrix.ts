// A matrix as a grid: a row to a line or, where no track has two rows to line up, a track to a line.
import type { Expression, Matrix, Row } from "../syntax/tree.js";
import { writeExpression, writeGridRow } from "./expressions.js";
import { columnWidths, fitsFrom, type GridRow, gridRow, type List, rowWidth, USUAL_BAR, wrapAlike } from "./grid.js";
import { INDENT, LINE_WIDTH, WIDEST_CELL } from "./style.js";
import type { TokenRuler } from "./tokenRuler.js";
import type { Writer } from "./writer.js";

type Track = readonly Row[];

interface PlacedRow {
  readonly row: Row;
  /** Absent if the row starts a line. */
  readonly nameColumn?: number;
  readonly valueColumn: number;
  readonly frames?: GridRow;
  readonly widths: readonly number[];
}

/** Every usual count of frames to a whole note divides this: 2, 3 and 5 are its only factors. */
const USUAL_DIVISIONS = 5760;

export function tracksOf({ rows }: Matrix): Track[] {
  const tracks: Row[][] = [];
  for (const row of rows) {
    if (row.name.name === "select" || tracks.length === 0) tracks.push([]);
    tracks[tracks.length - 1].push(row);
  }
  return tracks;
}

/** The list that a row's value starts with, as in `[ a b ] * 2`. A lone entry stands for every frame, so in no column. */
function frameList(value: Expression): List | undefined {
  if (value.kind === "binary") return frameList(value.left);
  return value.kind === "list" && value.entries.length > 1 ? value : undefined;
}

function framesOf(ruler: TokenRuler, rows: readonly Row[]): GridRow[] {
  return rows.flatMap(({ value }) => frameList(value) ?? []).map((list) => gridRow(ruler, list));
}

/** The mean length of a frame, where the text shows it. */
function frameLength(subdivision: Expression): number {
  if (subdivision.kind === "number") return subdivision.value;
  if (subdivision.kind === "list") {
    return subdivision.entries.reduce((sum, entry) => sum + frameLength(entry), 0) / subdivision.entries.length;
  }
  const isFraction = subdivision.kind === "binary" && subdivision.operator.text === "/";
  return isFraction ? frameLength(subdivision.left) / frameLength(subdivision.right) : Number.NaN;
}

function framesInBar({ subdivision }: Matrix): number {
  const frames = Number((1 / frameLength(subdivision)).toFixed(6));
  return frames > 0 && Number.isInteger(frames) && USUAL_DIVISIONS % frames === 0 ? frames : USUAL_BAR;
}

function nameWidth(ruler: TokenRuler, rows: readonly Row[]): number {
  const widths = rows.map(({ name }) => ruler.width(name));
  return widths.reduce((widest, width) => (width > WIDEST_CELL ? widest : Math.max(widest, width)), 0);
}

function place(rows: readonly Row[], grid: readonly GridRow[], at: Omit<PlacedRow, "row" | "frames">): PlacedRow[] {
  const byList = new Map<List | undefined, GridRow>(grid.map((frames) => [frames.list, frames]));
  return rows.map((row) => ({ row, frames: byList.get(frameList(row.value)), ...at }));
}

/** A row to a line. All tracks share their columns if there is room, since their frames sound together. */
function stacked(ruler: TokenRuler, matrix: Matrix, indent: number): PlacedRow[] {
  const valueColumn = indent + nameWidth(ruler, matrix.rows) + 1;
  const bar = framesInBar(matrix);
  const tracks = tracksOf(matrix);
  const grids = tracks.map((track) => wrapAlike(ruler, framesOf(ruler, track), valueColumn + 2, bar));
  const shared = fitsFrom(valueColumn + 2, grids.flat()) ? columnWidths(grids.flat()) : undefined;
  return tracks.flatMap((track, index) =>
    place(track, grids[index], { valueColumn, widths: shared ?? columnWidths(grids[index]) }),
  );
}

function mayShareLine(ruler: TokenRuler, track: Track): boolean {
  const range = { start: track[0].start, end: track[track.length - 1].end };
  const hasGrid = track.filter(({ value }) => frameList(value) !== undefined).length > 1;
  return !hasGrid && ruler.isOneLine(range) && ruler.width(range) <= LINE_WIDTH;
}

/** A track to a line, with their nth rows under one another. Undefined if that is not how they were written. */
function tabled(ruler: TokenRuler, matrix: Matrix, indent: number): PlacedRow[] | undefined {
  let tracks = tracksOf(matrix);
  if (!tracks.every((track) => mayShareLine(ruler, track))) return undefined;
  const placed: PlacedRow[] = [];
  for (let nth = 0, column = indent; tracks.length > 0; nth++) {
    const rows = tracks.map((track) => track[nth]);
    const grid = framesOf(ruler, rows);
    const widths = columnWidths(grid);
    const valueColumn = column + nameWidth(ruler, rows) + 1;
    const nameColumn = nth === 0 ? undefined : column;
    for (const [index, cell] of place(rows, grid, { nameColumn, valueColumn, widths }).entries()) {
      const { row, frames } = cell;
      const padding = frames === undefined ? 0 : 2 + rowWidth(frames, widths) - ruler.width(frames.list);
      const end = valueColumn + ruler.width(row.value) + padding;
      if (end > LINE_WIDTH) return undefined;
      if (tracks[index].length > nth + 1) column = Math.max(column, end + 1);
      placed.push(cell);
    }
    tracks = tracks.filter((track) => track.length > nth + 1);
  }
  return placed.sort((a, b) => a.row.start - b.row.start);
}

export function writeMatrix(writer: Writer, matrix: Matrix, indent: number): void {
  const { ruler } = writer;
  const tracks = tracksOf(matrix);
  if (tracks.length === 1 && mayShareLine(ruler, tracks[0]) && writer.fits(matrix)) {
    writer.upTo(matrix.end);
    return;
  }
  writeExpression(writer, matrix.subdivision);
  writer.inBraces(indent, matrix.end, () => {
    const inner = indent + INDENT;
    const rows = tabled(ruler, matrix, inner) ?? stacked(ruler, matrix, inner);
    for (const { row, nameColumn, valueColumn, frames, widths } of rows) {
      if (nameColumn === undefined) writer.startLine(inner);
      else writer.join(nameColumn);
      writer.token();
      writer.continueAt(valueColumn);
      writer.join(valueColumn);
      if (frames !== undefined) writeGridRow(writer, frames, widths, valueColumn + 2);
      writeExpression(writer, row.value);
    }
  });
}
