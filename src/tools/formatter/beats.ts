// Musicians mark beats or bars with a wider gap, as in `[ a - - b  - - c - ]`. Where such gaps come at even steps they stay.
import { barLineColumns, columnWidths, fitsFrom, type GridRow } from "./grid.js";
import { WIDEST_CELL } from "./style.js";
import type { TokenRuler } from "./tokenRuler.js";

const FEWEST_COLUMNS = 6;
const SHORTEST_BEAT = 3;
/** The share of a line's gaps that may be wide though they end no beat. */
const MOST_STRAYS = 1 / 4;

/** Whether every entry will stand in its column. If not, the written gaps say nothing. */
function isRegular(ruler: TokenRuler, { list, cells }: GridRow): boolean {
  return list.entries.every((entry, frame) => {
    const hasAside = ruler.commentsBefore(ruler.indexAt(entry.start)).some(({ text }) => text.startsWith("/*"));
    const next = ruler.indexAt(entry.end);
    const hidesComma = ruler.tokens[next].text === "," && ruler.commentsBefore(next).length > 0;
    return cells[frame] <= WIDEST_CELL && ruler.isOneLine(entry) && !hasAside && !hidesComma;
  });
}

/** For each column, how much room was written after its widest entry. */
function writtenGaps(ruler: TokenRuler, rows: readonly GridRow[], widths: readonly number[]): number[] {
  const gaps = widths.map(() => Number.NEGATIVE_INFINITY);
  for (const { list, cells, breaks } of rows) {
    for (let frame = 1, place = 0; frame < cells.length; frame++) {
      const index = ruler.indexAt(list.entries[frame].start);
      const gap = ruler.tokens[index].start - ruler.tokens[index - 1].end + cells[frame - 1] - widths[place];
      if (!breaks.has(frame) && ruler.linesBefore(index) === 0) gaps[place] = Math.max(gaps[place], gap);
      place = breaks.has(frame) ? 0 : place + 1;
    }
  }
  return gaps.slice(0, -1);
}

/** The columns' widths, and one more at the end of each beat if there is room. The first column is at `start`. */
export function widthsWithBeats(ruler: TokenRuler, rows: readonly GridRow[], start: number): number[] {
  const widths = columnWidths(rows);
  if (widths.length < FEWEST_COLUMNS || !rows.every((row) => isRegular(ruler, row))) return widths;
  // A bar line parts beats by itself.
  const barred = barLineColumns(rows);
  const gaps = writtenGaps(ruler, rows, widths).map((gap, place) => (barred.has(place) ? 1 : gap));
  for (let beat = SHORTEST_BEAT; 2 * beat <= widths.length; beat++) {
    if (widths.length % beat !== 0) continue;
    const endsBeat = (place: number): boolean => place < gaps.length && (place + 1) % beat === 0 && !barred.has(place);
    const strays = gaps.filter((gap, place) => !endsBeat(place) && gap > 1).length;
    if (strays > MOST_STRAYS * gaps.length || gaps.some((gap, place) => endsBeat(place) && gap <= 1)) continue;
    if (!gaps.some((_, place) => endsBeat(place))) continue;
    const wider = widths.map((width, place) => width + Number(endsBeat(place)));
    return fitsFrom(start, rows, wider) ? wider : widths;
  }
  return widths;
}
