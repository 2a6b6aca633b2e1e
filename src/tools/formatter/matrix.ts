// A matrix as a grid: a row to a line or, where no track has two rows to line up, a track to a line.
import { isRow } from "../../syntax/children.js";
import type { Expression, Matrix, Row } from "../../syntax/tree.js";
import { lineUp, writeExpression, writeFlat } from "./expressions.js";
import { fitsFrom, frameList, type GridRow, gridRow, type List, rowWidth, USUAL_BAR, wrapAlike } from "./grid.js";
import { splitColumns } from "./splits.js";
import { INDENT, LINE_WIDTH, WIDEST_CELL } from "./style.js";
import type { TokenRuler } from "./tokenRuler.js";
import type { Writer } from "./writer.js";

type Track = readonly Row[];

interface PlacedRow {
  readonly row: Row;
  /** Absent if the row starts a line. */
  readonly nameColumn?: number;
  readonly valueColumn: number;
}

/** Every usual count of frames to a whole note divides this: 2, 3 and 5 are its only factors. */
const USUAL_DIVISIONS = 5760;

/** A tempo row that stands between tracks counts as one. */
export function tracksOf({ rows }: Matrix): Track[] {
  const tracks: Row[][] = [];
  rows.forEach((row, index) => {
    const next = rows[index + 1];
    const isApart = isRow(row, "tempo") && (next === undefined || isRow(next, "select"));
    if (isRow(row, "select") || isApart || tracks.length === 0) tracks.push([]);
    tracks[tracks.length - 1].push(row);
  });
  return tracks;
}

/** The list that a value starts with, and those that a `+` at the start of a line joins to it. */
function listsOf(ruler: TokenRuler, value: Expression): List[] {
  const joined: List[] = [];
  for (let sum = value; sum.kind === "binary"; sum = sum.left) {
    const startsLine = sum.operator.text === "+" && ruler.linesBefore(ruler.indexAt(sum.operator.start)) > 0;
    const list = startsLine ? frameList(sum.right) : undefined;
    if (list !== undefined) joined.push(list);
  }
  return [frameList(value) ?? [], joined.reverse()].flat();
}

function framesOf(ruler: TokenRuler, rows: readonly Row[]): GridRow[] {
  const lists = rows.flatMap(({ value }) => listsOf(ruler, value));
  const splits = splitColumns(ruler, lists);
  return lists.map((list) => gridRow(ruler, list, splits));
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

function framesInBar({ subdivision, rows }: Matrix): number {
  const marked = rows.flatMap(({ value }) => frameList(value)?.barLines ?? []).find(({ before }) => before > 0);
  if (marked !== undefined) return marked.before;
  const frames = Number((1 / frameLength(subdivision)).toFixed(6));
  return frames > 0 && Number.isInteger(frames) && USUAL_DIVISIONS % frames === 0 ? frames : USUAL_BAR;
}

function nameWidth(ruler: TokenRuler, rows: readonly Row[]): number {
  const widths = rows.map(({ start, name }) => ruler.width({ start, end: name.end }));
  return widths.reduce((widest, width) => (width > WIDEST_CELL ? widest : Math.max(widest, width)), 0);
}

/** A row to a line. All tracks share their columns if there is room, since their frames sound together. */
function stacked(writer: Writer, matrix: Matrix, indent: number): PlacedRow[] {
  const { ruler } = writer;
  const valueColumn = indent + nameWidth(ruler, matrix.rows) + 1;
  const start = valueColumn + 2;
  const bar = framesInBar(matrix);
  const grids = tracksOf(matrix).map((track) => wrapAlike(ruler, framesOf(ruler, track), start, bar));
  for (const grid of fitsFrom(start, grids.flat()) ? [grids.flat()] : grids) lineUp(writer, grid, start);
  return matrix.rows.map((row) => ({ row, valueColumn }));
}

function mayShareLine(ruler: TokenRuler, track: Track): boolean {
  const range = { start: track[0].start, end: track[track.length - 1].end };
  const hasGrid = track.filter(({ value }) => frameList(value) !== undefined).length > 1;
  return !hasGrid && ruler.isOneLine(range) && ruler.width(range) <= LINE_WIDTH;
}

function paddedWidth({ ruler, placed }: Writer, value: Expression): number {
  const list = frameList(value);
  const { row, widths = [], gutter = 0 } = (list && placed.get(list)) ?? {};
  return ruler.width(value) + (row === undefined ? 0 : 2 + gutter + rowWidth(row, widths) - ruler.width(row.list));
}

/** A track to a line, with their nth rows under one another. Undefined if that is not how they were written. */
function tabled(writer: Writer, matrix: Matrix, indent: number): PlacedRow[] | undefined {
  const { ruler } = writer;
  let tracks = tracksOf(matrix);
  if (tracks.length === matrix.rows.length || !tracks.every((track) => mayShareLine(ruler, track))) return undefined;
  const placed: PlacedRow[] = [];
  for (let nth = 0, column = indent; tracks.length > 0; nth++) {
    const rows = tracks.map((track) => track[nth]);
    const valueColumn = column + nameWidth(ruler, rows) + 1;
    const nameColumn = nth === 0 ? undefined : column;
    lineUp(writer, framesOf(ruler, rows), valueColumn + 2);
    for (const track of tracks) {
      const [row, next] = [track[nth], track[nth + 1]];
      const end = valueColumn + paddedWidth(writer, row.value);
      if (end > LINE_WIDTH) return undefined;
      if (next !== undefined) column = Math.max(column, end + ruler.spacesBefore(ruler.indexAt(next.start)));
      placed.push({ row, nameColumn, valueColumn });
    }
    tracks = tracks.filter((track) => track.length > nth + 1);
  }
  return placed.sort((a, b) => a.row.start - b.row.start);
}

export function writeMatrix(writer: Writer, matrix: Matrix, indent: number): void {
  const tracks = tracksOf(matrix);
  if (tracks.length === 1 && mayShareLine(writer.ruler, tracks[0]) && writer.fits(matrix)) {
    writeFlat(writer, matrix);
    return;
  }
  writeExpression(writer, matrix.subdivision);
  writer.inBraces(indent, matrix.end, () => {
    const inner = indent + INDENT;
    const table = tabled(writer, matrix, inner);
    for (const { row, nameColumn, valueColumn } of table ?? stacked(writer, matrix, inner)) {
      if (nameColumn === undefined) writer.startLine(inner);
      else writer.join(nameColumn);
      if (row.isSend) {
        writer.token();
        writer.join();
      }
      writer.token();
      writer.continueAt(valueColumn);
      writer.join(valueColumn);
      (table ? writeFlat : writeExpression)(writer, row.value);
    }
  });
}
