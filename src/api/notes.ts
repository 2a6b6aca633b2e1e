// The score as plain data.
import type { Score } from "../score/score.js";

export interface ScoreNote {
  readonly instrument: string;
  /** In samples. Below 0 if an offset puts it before the piece. */
  readonly start: number;
  readonly length: number;
  /** Semitones above C0. */
  readonly pitch: number;
  readonly velocity: number;
  /** The samples for which it rings on after its length. */
  readonly tail: number;
  /** Its start in whole notes from 0, as `from` and `to` count them. */
  readonly position: number;
  /** The blocks above it, outermost first. */
  readonly blocks: readonly string[];
}

function blocksAbove({ blocks }: Score, block: number): string[] {
  const names: string[] = [];
  for (let index = block; index >= 0; index = blocks[index].parent) names.push(blocks[index].target.name);
  return names.reverse();
}

/** By rising start. */
export function* listNotes(score: Score): Generator<ScoreNote> {
  for (let index = 0; index < score.notes.count; index++) {
    const { patch, start, length, pitch, velocity, tail, block } = score.notes.get(index);
    const position = score.timeline.wholeNotesAt(start);
    yield {
      instrument: patch.target.name,
      start,
      length,
      pitch,
      velocity,
      tail,
      position,
      blocks: blocksAbove(score, block),
    };
  }
}
