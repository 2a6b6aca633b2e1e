// Evaluates a block's matrices at the start of a pass.
import type { CheckedClass, Entries, Expression, Matrix, Row, Track } from "../analysis/program.js";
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
  /** Of each expression's value among a pass's values. */
  readonly indexes: ReadonlyMap<Expression, number>;
  readonly subdivisions: readonly number[];
}

const planOf: (target: CheckedClass) => MatrixPlan = memoised((target) => {
  const expressions = target.matrices.flatMap(matrixCode);
  const indexes = new Map(expressions.map((expression, index) => [expression, index]));
  return {
    routines: expressions.map((expression) => expressionRoutine(target, expression)),
    indexes,
    subdivisions: target.matrices.map(({ subdivision }) => indexes.get(subdivision.value) as number),
  };
});

export function hasTempoRow({ matrices }: CheckedClass): boolean {
  return matrices.some(({ tempo }) => tempo !== undefined);
}

function trackContentOf(track: Track, grid: Grid, contentOfRow: (row: Row) => RowContent): TrackContent {
  const select = contentOfRow(track.select);
  const rows = (track.sends.length === 0 ? track.rows : [...track.rows, ...track.sends]).map(contentOfRow);
  const length = rows.reduce((most, row) => Math.max(most, row.length), select.length);
  const content = { track, select, rows, frames: length, grid, length, parts: undefined };
  return hasSplits(select) || rows.some(hasSplits) ? cutBySplits(content, grid) : content;
}

function contentOf(target: CheckedClass, values: readonly Value[], { indexes }: MatrixPlan): PassContent {
  const valueOfRow = ({ value }: Entries): Value => values[indexes.get(value) as number];
  const contentOfRow = (row: Row): RowContent => {
    const value = valueOfRow(row);
    requireSplitOfEntries(row, value);
    return rowContentOf(row, value);
  };
  let length = 0;
  let addedEntries = 0;
  let longest: Matrix | undefined;
  let tempo: [RowContent, Grid] | undefined;
  const matrices = target.matrices.map((matrix) => {
    const grid = new Grid(entriesOf(matrix.subdivision, valueOfRow(matrix.subdivision)), matrix.subdivision.value);
    const tracks = matrix.tracks.map((track) => trackContentOf(track, grid, contentOfRow));
    let frames = 0;
    for (const track of tracks) {
      frames = Math.max(frames, track.length);
      if (track.parts !== undefined) addedEntries += track.frames * (track.rows.length + 3);
    }
    if (matrix.tempo !== undefined) {
      tempo = [contentOfRow(matrix.tempo), grid];
      frames = Math.max(frames, tempo[0].length);
    }
    if (grid.startOf(frames) > length) {
      length = grid.startOf(frames);
      longest = matrix;
    }
    return { grid, tracks };
  });
  const tempoChanges = tempo && tempoChangesOf(...tempo, length);
  addedEntries += ENTRIES_IN_A_TEMPO_CHANGE * (tempoChanges?.length ?? 0);
  return { values, matrices, tempoChanges, length, longest, addedEntries };
}

/** A subdivision is a use that takes one value. */
function stillSubdivision(value: Value, { value: { span } }: Entries, instance: Instance): Value {
  if (value instanceof MovingValue) return instance.valueInPass(value, span);
  if (!(value instanceof List && movesOrSplits(value.entries))) return value;
  return new List(value.entries.map((size) => (size instanceof MovingValue ? instance.valueInPass(size, span) : size)));
}

/** Gives `previous` itself if nothing has changed. */
export function evaluatePass(target: CheckedClass, instance: Instance, previous?: PassContent): PassContent {
  const plan = planOf(target);
  const values = plan.routines.map((routine) => share(instance.execute(routine)));
  plan.subdivisions.forEach((index, matrix) => {
    values[index] = stillSubdivision(values[index], target.matrices[matrix].subdivision, instance);
  });
  if (previous !== undefined && values.every((value, index) => identical(value, previous.values[index])))
    return previous;
  const content = contentOf(target, values, plan);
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
