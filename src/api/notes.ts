// The score as plain data.
import { barAndBeat } from "../score/bars.js";
import type { Note, Score } from "../score/score.js";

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
  /** Its start as the meter counts it. Both are from 1, and the beat has a fraction. */
  readonly bar: number;
  readonly beat: number;
  /** What moves while it sounds: `pitch`, parameters by name, and `level` for gain, pan or a choke. */
  readonly moving: readonly string[];
  /** The buses and side-chains that its own track sends it to. */
  readonly sends: readonly string[];
  /** The blocks above it, outermost first. */
  readonly blocks: readonly string[];
}

export function blocksAbove({ blocks }: Score, block: number): string[] {
  const names: string[] = [];
  for (let index = block; index >= 0; index = blocks[index].parent) names.push(blocks[index].target.name);
  return names.reverse();
}

function movingIn({ patch, moving, motion }: Note): string[] {
  const names = moving.map(({ target }) => (target === "pitch" ? target : patch.target.parameters[target].name));
  return motion === undefined ? names : [...names, "level"];
}

/** By rising start. */
export function* listNotes(score: Score): Generator<ScoreNote> {
  for (let index = 0; index < score.notes.count; index++) {
    const note = score.notes.get(index);
    const { patch, start, length, pitch, velocity, tail, block } = note;
    const position = score.timeline.wholeNotesAt(start);
    yield {
      instrument: patch.target.name,
      start,
      length,
      pitch,
      velocity,
      tail,
      position,
      ...barAndBeat(score.bars, start),
      moving: movingIn(note),
      sends: note.sends.map(({ bus }) => score.buses[bus].name as string),
      blocks: blocksAbove(score, block),
    };
  }
}
