// An expression keeps its author's line breaks. Only its lists are wrapped and lined up.
import { syntaxChildren } from "../syntax/children.js";
import type { SyntaxNode } from "../syntax/tree.js";
import { columnWidths, type GridRow, gridRow, type List, USUAL_BAR, wrapAlike } from "./grid.js";
import { FURTHEST_ALIGNMENT, INDENT, WIDEST_CELL } from "./style.js";
import type { Writer } from "./writer.js";

/** Writes a row's entries in columns from `start` on, and returns the column after the last. */
function writeEntries(
  writer: Writer,
  { list, cells, breaks }: GridRow,
  widths: readonly number[],
  start: number,
): number {
  let [column, place] = [start, 0];
  list.entries.forEach((entry, frame) => {
    writer.upTo(entry.start);
    if (breaks.has(frame)) [column, place] = [start, 0];
    writer.gap({ startsLine: breaks.has(frame), indent: column, column });
    writeExpression(writer, entry);
    column += Math.max(cells[frame], widths[place++]) + 1;
  });
  writer.upTo(list.end - 1);
  return column;
}

/** Writes a list whose gap has been written. Its first entry follows the bracket, and so does the closing one its last. */
export function writeGridRow(writer: Writer, row: GridRow, widths: readonly number[], start: number): void {
  const { ruler, column } = writer;
  writer.token();
  writer.continueAt(start);
  const end = writeEntries(writer, row, widths, start);
  const isChord = ruler.isTight(ruler.indexAt(row.list.end) - 1);
  writer.gap({ startsLine: false, indent: Math.min(column, start), innerIndent: start, column: isChord ? 0 : end });
  writer.token();
}

function writeList(writer: Writer, list: List): void {
  const { ruler } = writer;
  writer.upTo(list.start);
  writer.keepGap();
  const isShort = ruler.isOneLine(list) && (ruler.width(list) <= WIDEST_CELL || list.entries.length < 2);
  if (list.entries.length === 0 || isShort || writer.fits(list)) {
    writer.upTo(list.end);
    return;
  }
  const { lineIndent, column } = writer;
  const first = ruler.indexAt(list.start) + 1;
  const hangs = ruler.linesBefore(first) > 0 || column > FURTHEST_ALIGNMENT;
  const start = hangs ? lineIndent + INDENT : column + (ruler.isTight(first) ? 1 : 2);
  const [row] = wrapAlike(ruler, [gridRow(ruler, list)], start, USUAL_BAR);
  if (!hangs) {
    writeGridRow(writer, row, columnWidths([row]), start);
    return;
  }
  writer.token();
  writer.continueAt(start);
  writeEntries(writer, { ...row, breaks: new Set([0, ...row.breaks]) }, columnWidths([row]), start);
  writer.gap({ startsLine: true, indent: lineIndent, innerIndent: start });
  writer.token();
}

/** Writes up to the end of an expression, or of any node that holds no statements. */
export function writeExpression(writer: Writer, node: SyntaxNode): void {
  if (writer.hasWritten(node)) return;
  if (node.kind === "list") writeList(writer, node);
  else for (const child of syntaxChildren(node)) writeExpression(writer, child);
  writer.upTo(node.end);
}
