// An expression keeps its author's line breaks. Only its lists are wrapped and lined up.
import { syntaxChildren } from "../../syntax/children.js";
import type { Expression, SyntaxNode } from "../../syntax/tree.js";
import { widthsWithBeats } from "./beats.js";
import {
  BAR_LINE_WIDTH,
  frameList,
  type GridRow,
  gridRow,
  gutterOf,
  hasLeadingBarLine,
  type List,
  type PlacedList,
  USUAL_BAR,
  wrapAlike,
} from "./grid.js";
import type { Split } from "./splits.js";
import { FURTHEST_ALIGNMENT, INDENT, WIDEST_CELL } from "./style.js";
import type { Writer } from "./writer.js";

type WriteEntry = (writer: Writer, entry: Expression) => void;

/** Makes lists share their columns when they come to be written. What they hold starts at `start`. */
export function lineUp(writer: Writer, rows: readonly GridRow[], start: number): void {
  const widths = widthsWithBeats(writer.ruler, rows, start);
  const gutter = gutterOf(rows);
  for (const row of rows) writer.placed.set(row.list, { row, widths, start: start + gutter, gutter });
}

function writeSplit(writer: Writer, split: Split, offsets: readonly number[]): void {
  const { column } = writer;
  writer.token();
  split.entries.forEach((entry, place) => {
    writer.join(column + offsets[place]);
    writeFlat(writer, entry);
  });
  writer.join();
  writer.upTo(split.end);
}

/** Writes those that come next, the first of them at `column`. */
function writeBarLines(writer: Writer, column: number, startsLine: boolean): void {
  for (let isFirst = true; writer.next.text === "|"; isFirst = false) {
    writer.gap({ startsLine: startsLine && isFirst, indent: column, column });
    writer.token();
  }
}

/** Writes a list's opening bracket and its entries, and returns the column after the last. */
function writeEntries(writer: Writer, { row, widths, start }: PlacedList, writeEntry: WriteEntry): number {
  const { list, cells, breaks, splits } = row;
  let [column, place] = [start, 0];
  writer.token();
  writer.continueAt(start);
  list.entries.forEach((entry, frame) => {
    const [startsLine, isLed] = [breaks.has(frame), hasLeadingBarLine(row, frame)];
    writeBarLines(writer, (isLed ? start : column) - BAR_LINE_WIDTH, startsLine && isLed);
    writer.upTo(entry.start);
    if (startsLine) [column, place] = [start, 0];
    writer.gap({ startsLine: startsLine && !isLed, indent: column, column });
    const offsets = entry.kind === "split" ? splits?.get(entry) : undefined;
    if (entry.kind === "split" && offsets !== undefined) writeSplit(writer, entry, offsets);
    else writeEntry(writer, entry);
    column += Math.max(cells[frame], widths[place++]) + 1;
  });
  writeBarLines(writer, column - BAR_LINE_WIDTH, false);
  writer.upTo(list.end - 1);
  return column;
}

/** With its first entry after the bracket, and the closing one after its last. */
function writePlaced(writer: Writer, placed: PlacedList, writeEntry: WriteEntry): void {
  const { ruler, column } = writer;
  const end = writeEntries(writer, placed, writeEntry);
  const isChord = ruler.isTight(ruler.indexAt(placed.row.list.end) - 1);
  const indent = Math.min(column, placed.start);
  writer.gap({ startsLine: false, indent, innerIndent: placed.start, column: isChord ? 0 : end });
  writer.token();
}

function alone({ ruler }: Writer, row: GridRow, start: number): PlacedList {
  const gutter = gutterOf([row]);
  return { row, widths: widthsWithBeats(ruler, [row], start), start: start + gutter, gutter };
}

function firstEntryColumn({ ruler, column }: Writer, list: List): number {
  return column + (ruler.isTight(ruler.indexAt(list.start) + 1) ? 1 : 2);
}

/** Writes what was on one line, and stays so. */
export function writeFlat(writer: Writer, node: SyntaxNode): void {
  if (node.kind === "list" && node.entries.length > 0) {
    writer.upTo(node.start);
    writer.keepGap();
    const placed =
      writer.placed.get(node) ?? alone(writer, gridRow(writer.ruler, node), firstEntryColumn(writer, node));
    writePlaced(writer, placed, writeFlat);
  } else for (const child of syntaxChildren(node)) writeFlat(writer, child);
  writer.upTo(node.end);
}

function writeList(writer: Writer, list: List): void {
  const { ruler, lineIndent, column } = writer;
  const isShort = ruler.isOneLine(list) && (ruler.width(list) <= WIDEST_CELL || list.entries.length < 2);
  if (list.entries.length === 0 || isShort || writer.fits(list)) {
    writeFlat(writer, list);
    return;
  }
  const hangs = ruler.linesBefore(ruler.indexAt(list.start) + 1) > 0 || column > FURTHEST_ALIGNMENT;
  const start = hangs ? lineIndent + INDENT : firstEntryColumn(writer, list);
  const placed = alone(writer, wrapAlike(ruler, [gridRow(ruler, list)], start, USUAL_BAR)[0], start);
  if (!hangs) {
    writePlaced(writer, placed, writeExpression);
    return;
  }
  writeEntries(
    writer,
    { ...placed, row: { ...placed.row, breaks: new Set([0, ...placed.row.breaks]) } },
    writeExpression,
  );
  writer.gap({ startsLine: true, indent: lineIndent, innerIndent: start });
  writer.token();
}

/** In `[ a b ] + [ c d ]`, a second list that is lined up with the first stands under it, with its `+` hanging out. */
function placeJoinedList(writer: Writer, right: Expression): void {
  const list = frameList(right);
  const placed = list && writer.placed.get(list);
  if (placed === undefined) return;
  writer.gap({ startsLine: true, indent: placed.start - placed.gutter - "+ [ ".length });
  writer.token();
  writer.join();
}

/** Writes up to the end of an expression, or of any node that holds no statements. */
export function writeExpression(writer: Writer, node: SyntaxNode): void {
  if (node.kind === "list") {
    writer.upTo(node.start);
    writer.keepGap();
    const placed = writer.placed.get(node);
    if (placed === undefined) writeList(writer, node);
    else writePlaced(writer, placed, writeExpression);
  } else if (node.kind === "binary") {
    writeExpression(writer, node.left);
    if (node.operator.text === "+") placeJoinedList(writer, node.right);
    writeExpression(writer, node.right);
  } else for (const child of syntaxChildren(node)) writeExpression(writer, child);
  writer.upTo(node.end);
}
