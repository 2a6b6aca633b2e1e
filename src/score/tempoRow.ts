// Reads a matrix's tempo row.
import { tempoRowStartsEmpty } from "../analysis/messages/movement.js";
import type { Span } from "../diagnostics/source.js";
import type { Slide } from "../runtime/curve.js";
import { Fault } from "../runtime/fault.js";
import { badTempo } from "../runtime/messages/evaluation.js";
import { entryNeverAssigned } from "../runtime/messages/runtime.js";
import { Control, MovingValue, type Value } from "../runtime/values.js";
import { tempoSlideNotPlain } from "./messages/rows.js";
import type { Grid, RowContent } from "./rowContent.js";
import { partsOfEntry } from "./splits.js";
import { TempoSlide } from "./tempoSlide.js";

/** Holds until the next. A slide is always followed by a change to its last tempo. */
export interface TempoChange {
  /** In whole notes from the start of the pass. */
  readonly position: number;
  readonly tempo: number;
  readonly slide: TempoSlide | undefined;
}

function requireTempo(tempo: number, span: Span): number {
  if (!(tempo > 0 && tempo < Infinity)) throw new Fault(badTempo(tempo), span);
  return tempo;
}

function plainSlide({ curve, isTied }: MovingValue, span: Span): Slide {
  if (curve.kind !== "slide" || isTied) throw new Fault(tempoSlideNotPlain(isTied), span);
  for (const end of [curve.from, curve.to]) requireTempo(end, span);
  return curve;
}

/** The row's entries, with those of its splits in their place. */
function placedEntries({ row, entries }: RowContent, grid: Grid): { position: number; entry: Value }[] {
  return Array.from(entries).flatMap((written, frame) => {
    if (written === undefined) throw new Fault(entryNeverAssigned(frame), row.value.span);
    const { shares, entries: parts } = partsOfEntry(written);
    return parts.map((entry, part) => ({ position: grid.positionIn(frame, shares[part]), entry }));
  });
}

export function tempoChangesOf(content: RowContent, grid: Grid, passLength: number): TempoChange[] {
  const { span } = content.row.value;
  const placed = placedEntries(content, grid);
  if (placed.length === 0 || placed[0].entry instanceof Control) throw new Fault(tempoRowStartsEmpty(), span);
  const rowEnd = content.isWhole && placed.length === 1 ? passLength : grid.startOf(content.entries.length);
  return placed.flatMap(({ position, entry }, index): TempoChange[] => {
    if (entry instanceof Control) return [];
    if (!(entry instanceof MovingValue))
      return [{ position, tempo: requireTempo(entry as number, span), slide: undefined }];
    const { from, to, isExponential } = plainSlide(entry, span);
    let after = index + 1;
    while (placed[after]?.entry === Control.hold || placed[after]?.entry === Control.keep) after++;
    const end = placed[after]?.position ?? rowEnd;
    const last = { position: end, tempo: to, slide: undefined };
    if (from === to || end <= position) return [{ ...last, position }];
    return [{ position, tempo: from, slide: new TempoSlide(from, to, end - position, isExponential) }, last];
  });
}
