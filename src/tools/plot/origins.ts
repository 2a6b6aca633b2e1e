// Leads from a track and a frame back to the text that made a note or a block.
import type { CheckedClass, Expression, Row, Track, Variable } from "../../analysis/program.js";
import { forEachNode } from "../../analysis/walk.js";
import type { SourceFile, Span } from "../../diagnostics/source.js";
import type { HeldFrame } from "../../score/score.js";
import type { TextRange } from "../editor/answers.js";

/** Where the entries of a list were written. A repeat stays folded, so this is no larger than the text. */
type Written = { readonly length: number } & (
  | { readonly kind: "entries"; readonly ranges: readonly TextRange[]; readonly lastValue?: TextRange }
  | { readonly kind: "join"; readonly left: Written; readonly right: Written }
  | { readonly kind: "repeat"; readonly list: Written }
);

interface RowOrigin {
  readonly name: string;
  readonly whole: TextRange;
  /** Absent if the entries are computed. */
  readonly written?: Written;
}

/**
 * A track's `select` and `pitch` rows and those that vary, the one that says most about a frame first.
 * Empty if the track is in another file.
 */
export type TrackOrigin = readonly RowOrigin[];

/** Bounds the walk through names and joins, which a song can chain without end. */
const MOST_STEPS: number = 2000;
const MOST_TELLING_ROWS: readonly string[] = ["pitch", "wave", "select", "velocity"];

/** The variables of a block that one plain assignment sets, and nothing else changes. */
function settledVariables(block: CheckedClass): Map<Variable, Expression | undefined> {
  const settled = new Map<Variable, Expression | undefined>();
  for (const { variable } of block.parameters) settled.set(variable, undefined);
  forEachNode([...block.init, ...block.run], (node) => {
    if (node.kind === "forRange" || node.kind === "forEach") settled.set(node.variable, undefined);
    if (node.kind !== "assign") return;
    const isPlain = node.operator === undefined && node.subscripts.length === 0 && !settled.has(node.variable);
    settled.set(node.variable, isPlain ? node.value : undefined);
  });
  return settled;
}

const rangeOf = ({ start, end }: Span): TextRange => ({ start, end });

export class OriginTracer {
  private readonly settledByBlock: Map<CheckedClass, Map<Variable, Expression | undefined>> = new Map();
  private settled: Map<Variable, Expression | undefined> = new Map();
  private steps: number = 0;

  constructor(private readonly song: SourceFile) {}

  trace(track: Track, block: CheckedClass): TrackOrigin {
    if (track.select.span.source !== this.song) return [];
    this.settled = this.settledByBlock.get(block) ?? settledVariables(block);
    this.settledByBlock.set(block, this.settled);
    const varies = ({ written }: RowOrigin): boolean => written === undefined || written.length > 1;
    const rank = (row: RowOrigin): number => {
      const place = MOST_TELLING_ROWS.includes(row.name) ? MOST_TELLING_ROWS.indexOf(row.name) : 9;
      return varies(row) ? place : 10 + place;
    };
    const rows = [...track.rows, ...track.sends]
      .map((row) => this.traceRow(row))
      .filter((row) => varies(row) || row.name === "pitch");
    return [this.traceRow(track.select), ...rows].sort((a, b) => rank(a) - rank(b));
  }

  private traceRow({ name, span, value, single }: Row): RowOrigin {
    this.steps = 0;
    const whole = { start: span.start, end: Math.max(span.end, value.span.end) };
    return { name, whole, written: single ? this.entries([value]) : this.list(value) };
  }

  private entries(entries: readonly Expression[]): Written | undefined {
    if (entries.some(({ span }) => span.source !== this.song)) return undefined;
    const last = entries.findLast(({ kind }) => kind !== "control");
    const ranges = entries.map(({ span }) => rangeOf(span));
    return { kind: "entries", length: ranges.length, ranges, lastValue: last && rangeOf(last.span) };
  }

  private behindNames(expression: Expression): Expression | undefined {
    let current: Expression | undefined = expression;
    while (this.steps++ < MOST_STEPS) {
      if (current?.kind === "variable") current = this.settled.get(current.variable);
      else if (current?.kind === "constant") current = current.constant.value;
      else if (current?.kind === "chords") current = current.list;
      else return current;
    }
    return undefined;
  }

  private list(named: Expression): Written | undefined {
    const expression = this.behindNames(named);
    if (expression?.kind === "list") return this.entries(expression.entries);
    if (expression?.kind === "join") {
      const left = this.list(expression.left);
      const right = left && Number.isFinite(left.length) ? this.list(expression.right) : undefined;
      return left && right && { kind: "join", length: left.length + right.length, left, right };
    }
    if (expression?.kind !== "repeat") return undefined;
    const list = this.list(expression.list);
    if (list === undefined || list.length === 0) return list;
    // However often a list is repeated, its entries come in the same order.
    const count = this.behindNames(expression.count);
    const times = count?.kind === "literal" ? Math.round(Number(count.value)) : Number.POSITIVE_INFINITY;
    return { kind: "repeat", length: times === 0 ? 0 : list.length * times, list };
  }
}

function entryAt(written: Written, index: number): TextRange {
  if (written.kind === "entries") return written.ranges[index];
  if (written.kind === "repeat") return entryAt(written.list, index % written.list.length);
  const { left, right } = written;
  return index < left.length ? entryAt(left, index) : entryAt(right, index - left.length);
}

function lastValueOf(written: Written): TextRange | undefined {
  if (written.length === 0) return undefined;
  if (written.kind === "entries") return written.lastValue;
  if (written.kind === "repeat") return lastValueOf(written.list);
  return lastValueOf(written.right) ?? lastValueOf(written.left);
}

/**
 * Each row's entry for a frame, or for the last of the `held` frames that gave it a new one; or the whole row where
 * that can't be told. The first is the one to select.
 */
export function rangesAt(origin: TrackOrigin, first: number, held: readonly HeldFrame[] = []): TextRange[] {
  return origin.map(({ name, whole, written }) => {
    const frame = held.findLast(({ row }) => row === name)?.frame ?? first;
    if (written === undefined || written.length === 0) return whole;
    if (name === "select" && frame >= written.length) return lastValueOf(written) ?? whole;
    return entryAt(written, frame % written.length);
  });
}
