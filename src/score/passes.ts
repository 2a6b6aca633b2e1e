// Evaluates a block's matrices at the start of a pass.
import type { CheckedClass, Entries, Matrix, Row, Track } from "../analysis/program.js";
import { matrixCode } from "../analysis/walk.js";
import type { Meter, Swing } from "../runtime/groove.js";
import type { Instance } from "../runtime/instance.js";
import { share } from "../runtime/lists.js";
import { memoised } from "../runtime/memo.js";
import { bytesOfValues, ENTRY_BYTES, LIST_BYTES } from "../runtime/memory.js";
import { identical } from "../runtime/operators.js";
import { expressionRoutine, type Routine } from "../runtime/routines.js";
import { List, MovingValue, type Value } from "../runtime/values.js";
import { entriesOf, Grid, movesOrSplits, type RowContent, rowContentOf, type TrackContent } from "./rowContent.js";
import { cutBySplits, hasSplits, requireSplitOfEntries } from "./splits.js";
import { type TempoChange, tempoChangesOf } from "./tempoRow.js";

export interface MatrixContent {
  readonly grid: Grid;
  readonly tracks: readonly TrackContent[];
}

/** Passes whose expressions gave the same values share one. */
export interface PassContent {
  /** In the order of `matrixCode`. */
  readonly values: readonly Value[];
  readonly matrices: readonly MatrixContent[];
  /** Of the tempo row, if the block has one. */
  readonly tempoChanges: readonly TempoChange[] | undefined;
  /** In whole notes. */
  readonly length: number;
  /** The matrix with the longest track. */
  readonly longest: Matrix | undefined;
  /** The entries that were made for the tracks that splits cut, and for the tempo row. */
  readonly addedEntries: number;
}

export interface Pass {
  readonly index: number;
  /** Of its start, in whole notes of its block. */
  readonly position: number;
  readonly content: PassContent;
  /** What the block itself had set when its matrices were evaluated. */
  readonly swing: Swing | undefined;
  readonly meter: Meter | undefined;
  readonly hasOwnTempo: boolean;
}

const ENTRIES_IN_A_TEMPO_CHANGE = 8;

interface MatrixPlan {
  readonly routines: readonly Routine[];
  /** The index of each matrix's subdivision among a pass's values. */
  readonly subdivisions: readonly number[];
}

const planOf: (target: CheckedClass) => MatrixPlan = memoised((target) => {
  const expressions = target.matrices.flatMap(matrixCode);
  const indexes = new Map(expressions.map((expression, index) => [expression, index]));
  return {
    routines: expressions.map((expression) => expressionRoutine(target, expression)),
    subdivisions: target.matrices.map(({ subdivision }) => indexes.get(subdivision.value) as number),
  };
});

export function hasTempoRow({ matrices }: CheckedClass): boolean {
  return matrices.some(({ tempo }) => tempo !== undefined);
}

/** Builds a pass's content. It takes what it can from the previous pass's, where an expression gave the very same value. */
class ContentBuilder {
  /** Into `values`, which are in the order that the rows are met in. */
  private next: number = 0;

  constructor(
    private readonly values: readonly Value[],
    private readonly previous: PassContent | undefined,
  ) {}

  build({ matrices: written }: CheckedClass): PassContent {
    let length = 0;
    let addedEntries = 0;
    let longest: Matrix | undefined;
    let tempo: [RowContent, Grid] | undefined;
    const matrices = new Array<MatrixContent>(written.length);
    for (let index = 0; index < written.length; index++) {
      const matrix = written[index];
      const earlier = this.previous?.matrices[index];
      const grid = this.grid(matrix, earlier?.grid);
      const tracks = new Array<TrackContent>(matrix.tracks.length);
      let frames = 0;
      for (let at = 0; at < tracks.length; at++) {
        const track = this.track(matrix.tracks[at], grid, earlier?.tracks[at]);
        tracks[at] = track;
        frames = Math.max(frames, track.length);
        if (track.parts !== undefined) addedEntries += track.frames * (track.rows.length + 3);
      }
      if (matrix.tempo !== undefined) {
        tempo = [this.row(matrix.tempo, undefined), grid];
        frames = Math.max(frames, tempo[0].length);
      }
      if (grid.startOf(frames) > length) {
        length = grid.startOf(frames);
        longest = matrix;
      }
      matrices[index] = { grid, tracks };
    }
    const tempoChanges = tempo && tempoChangesOf(tempo[0], tempo[1], length);
    addedEntries += ENTRIES_IN_A_TEMPO_CHANGE * (tempoChanges?.length ?? 0);
    return { values: this.values, matrices, tempoChanges, length, longest, addedEntries };
  }

  private isUnchanged(index: number): boolean {
    return Object.is(this.values[index], this.previous?.values[index]);
  }

  private grid({ subdivision }: Matrix, earlier: Grid | undefined): Grid {
    const index = this.next++;
    if (earlier !== undefined && this.isUnchanged(index)) return earlier;
    return new Grid(entriesOf(subdivision, this.values[index]), subdivision.value);
  }

  private row(row: Row, earlier: RowContent | undefined): RowContent {
    const index = this.next++;
    if (earlier !== undefined && earlier.begins === undefined && this.isUnchanged(index)) return earlier;
    requireSplitOfEntries(row, this.values[index]);
    return rowContentOf(row, this.values[index]);
  }

  private track(track: Track, grid: Grid, earlier: TrackContent | undefined): TrackContent {
    const select = this.row(track.select, earlier?.select);
    const rows = new Array<RowContent>(track.rows.length + track.sends.length);
    let { length } = select;
    let isSplit = hasSplits(select);
    for (let index = 0; index < rows.length; index++) {
      const written = index < track.rows.length ? track.rows[index] : track.sends[index - track.rows.length];
      rows[index] = this.row(written, earlier?.rows[index]);
      length = Math.max(length, rows[index].length);
      isSplit ||= hasSplits(rows[index]);
    }
    const content = { track, select, rows, frames: length, grid, length, parts: undefined };
    return isSplit ? cutBySplits(content, grid) : content;
  }
}

/** A subdivision is a use that takes one value. */
function stillSubdivision(value: Value, written: Entries, instance: Instance): Value {
  if (typeof value === "number") return value;
  const { span } = written.value;
  if (value instanceof MovingValue) return instance.valueInPass(value, span);
  if (!(value instanceof List && movesOrSplits(value.entries))) return value;
  return new List(value.entries.map((size) => (size instanceof MovingValue ? instance.valueInPass(size, span) : size)));
}

function areIdentical(values: readonly Value[], others: readonly Value[]): boolean {
  for (let index = 0; index < values.length; index++) if (!identical(values[index], others[index])) return false;
  return true;
}

/** One for each expression of the block's matrices, in the order in which a pass evaluates them. */
export function matrixRoutines(target: CheckedClass): readonly Routine[] {
  return planOf(target).routines;
}

/** Gives `previous` itself if nothing has changed. `given` is what the `matrixRoutines` gave, if they have been run. */
export function evaluatePass(
  target: CheckedClass,
  instance: Instance,
  previous?: PassContent,
  given?: readonly Value[],
): PassContent {
  const { routines, subdivisions } = planOf(target);
  const values = new Array<Value>(routines.length);
  for (let index = 0; index < values.length; index++)
    values[index] = given?.[index] ?? share(instance.execute(routines[index]));
  for (let matrix = 0; matrix < subdivisions.length; matrix++) {
    const index = subdivisions[matrix];
    values[index] = stillSubdivision(values[index], target.matrices[matrix].subdivision, instance);
  }
  if (previous !== undefined && areIdentical(values, previous.values)) return previous;
  const content = new ContentBuilder(values, previous).build(target);
  if (content.addedEntries > 0) instance.countWork(content.addedEntries, content.longest?.span ?? target.span);
  return content;
}

/** Lists that are in `counted` are free. */
export function bytesOfContent({ values, addedEntries }: PassContent, counted: Set<object>): number {
  return 2 * LIST_BYTES * (values.length + 1) + ENTRY_BYTES * addedEntries + bytesOfValues(values, counted);
}

/** The tempo with which the block's tempo row begins, if it has one. */
export function evaluateFirstTempo(target: CheckedClass, instance: Instance): number | undefined {
  const row = target.matrices.find(({ tempo }) => tempo !== undefined)?.tempo;
  if (row === undefined) return undefined;
  const content = rowContentOf(row, instance.execute(expressionRoutine(target, row.value)));
  return tempoChangesOf(content, new Grid([1], row.value), 1)[0].tempo;
}
