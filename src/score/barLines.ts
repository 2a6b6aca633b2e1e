// Checks that each `|` in a list that is written directly in a row falls on a bar line.
import type { CheckedClass, Expression } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import type { Meter } from "../runtime/groove.js";
import { memoised } from "../runtime/memo.js";
import { barLineInsideBar } from "./messages/rows.js";
import type { PassContent } from "./passes.js";
import type { Warnings } from "./warnings.js";

interface BarredRow {
  readonly matrix: number;
  readonly lines: readonly { readonly before: number; readonly span: Span }[];
}

/** In bars: room for the last bits of a sum of thirds or fifths. */
const TOLERANCE = 1e-9;

function barLinesOf(value: Expression): BarredRow["lines"] {
  if (value.kind === "chords") return barLinesOf(value.list);
  return value.kind === "list" ? (value.barLines ?? []) : [];
}

const barredRows: (target: CheckedClass) => readonly BarredRow[] = memoised(({ matrices }) =>
  matrices.flatMap(({ tracks, tempo }, matrix) =>
    [
      ...(tempo === undefined ? [] : [tempo]),
      ...tracks.flatMap(({ select, rows, sends }) => [select, ...rows, ...sends]),
    ]
      .filter(({ single }) => !single)
      .map(({ value }) => ({ matrix, lines: barLinesOf(value) }))
      .filter(({ lines }) => lines.length > 0),
  ),
);

/** Only the first in a row is reported: one entry too many or too few moves all that follow. */
export function checkBarLines(target: CheckedClass, { matrices }: PassContent, meter: Meter, warnings: Warnings): void {
  for (const { matrix, lines } of barredRows(target)) {
    for (const { before, span } of lines) {
      const bars = (matrices[matrix].grid.startOf(before) * meter.unit) / meter.beats;
      if (Math.abs(bars - Math.round(bars)) <= TOLERANCE) continue;
      warnings.add(span, barLineInsideBar(bars, meter));
      break;
    }
  }
}
