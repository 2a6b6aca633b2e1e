// Evaluates a block's matrices at the start of a pass.

import type { CheckedClass, Entries, Expression, Matrix, Track } from "../analysis/program.js";
import { matrixCode } from "../analysis/walk.js";
import { Fault, required } from "../runtime/fault.js";
import type { Instance } from "../runtime/instance.js";
import { entriesToShare, entryAt, share } from "../runtime/lists.js";
import { memoised } from "../runtime/memo.js";
import { bytesOfValues, LIST_BYTES } from "../runtime/memory.js";
import { notRenderedYet } from "../runtime/messages/evaluation.js";
import { identical } from "../runtime/operators.js";
import { expressionRoutine, type Routine } from "../runtime/routines.js";
import { List, type Value, Wave } from "../runtime/values.js";
import { badSubdivision, emptySubdivision } from "./messages.js";
import { ExactSum } from "./samples.js";

export type RowEntries = readonly (Value | undefined)[];

/** Where a matrix's frames start, in whole notes from the start of the pass. */
export class Grid {
  /** For each subdivision, and then for the end of the last. */
  private readonly starts: number[] = [0];

  constructor(sizes: RowEntries, { span }: Expression) {
    if (sizes.length === 0) throw new Fault(emptySubdivision(), span);
    const list = new List(sizes as (Value | undefined)[]);
    const sum = new ExactSum();
    for (let index = 0; index < sizes.length; index++) {
      const size = required<number>(entryAt(list, index, span), span);
      if (!(size > 0 && size < Infinity)) throw new Fault(badSubdivision(size), span);
      sum.add(size);
      this.starts.push(sum.value);
    }
  }

  startOf(frame: number): number {
    const { starts } = this;
    const period = starts.length - 1;
    if (period === 1) return frame * starts[1];
    return Math.floor(frame / period) * starts[period] + starts[frame % period];
  }
}

export interface TrackContent {
  readonly track: Track;
  readonly select: RowEntries;
  /** One for each of `track.rows`. */
  readonly rows: readonly RowEntries[];
  readonly frames: number;
}

export interface MatrixContent {
  readonly grid: Grid;
  readonly tracks: readonly TrackContent[];
}

/** Passes whose expressions gave the same values share one. */
export interface PassContent {
  /** In the order of `matrixCode`. */
  readonly values: readonly Value[];
  readonly matrices: readonly MatrixContent[];
  /** In whole notes. */
  readonly length: number;
  /** The matrix with the longest track. */
  readonly longest: Matrix | undefined;
}

export interface Pass {
  readonly index: number;
  /** Of its start, in whole notes of its block. */
  readonly position: number;
  readonly content: PassContent;
}

const matrixRoutines: (target: CheckedClass) => readonly Routine[] = memoised((target) =>
  target.matrices.flatMap(matrixCode).map((expression) => expressionRoutine(target, expression)),
);

function entriesOf({ single }: Entries, value: Value): RowEntries {
  if (single) return [value];
  if (value instanceof List) return value.entries;
  return value instanceof Wave ? entriesToShare(value) : [value];
}

function contentOf(target: CheckedClass, values: readonly Value[]): PassContent {
  let next = 0;
  let length = 0;
  let longest: Matrix | undefined;
  const matrices = target.matrices.map((matrix) => {
    const unplayed = matrix.tempo ?? matrix.tracks.find(({ sends }) => sends.length > 0)?.sends[0];
    if (unplayed !== undefined) throw new Fault(notRenderedYet("this row"), unplayed.span);
    const grid = new Grid(entriesOf(matrix.subdivision, values[next++]), matrix.subdivision.value);
    const tracks = matrix.tracks.map((track) => {
      const select = entriesOf(track.select, values[next++]);
      const rows = track.rows.map((row) => entriesOf(row, values[next++]));
      const frames = rows.reduce((most, row) => Math.max(most, row.length), select.length);
      if (grid.startOf(frames) > length) {
        length = grid.startOf(frames);
        longest = matrix;
      }
      return { track, select, rows, frames };
    });
    return { grid, tracks };
  });
  return { values, matrices, length, longest };
}

/** Gives `previous` itself if nothing has changed. */
export function evaluatePass(target: CheckedClass, instance: Instance, previous?: PassContent): PassContent {
  const values = matrixRoutines(target).map((routine) => share(instance.execute(routine)));
  const isSame = previous !== undefined && values.every((value, index) => identical(value, previous.values[index]));
  return isSame ? previous : contentOf(target, values);
}

/** Lists that are in `counted` are free. */
export function bytesOfContent({ values }: PassContent, counted: Set<object>): number {
  return 2 * LIST_BYTES * (values.length + 1) + bytesOfValues(values, counted);
}
