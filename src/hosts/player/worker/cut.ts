// A score that is left at some sample: the notes that are held there end, and no others start.
import { NoteTable } from "../../../score/noteTable.js";
import type { Bus, Note, Score } from "../../../score/score.js";

const LONGEST_RING_SECONDS: number = 30;

function* notesBefore(notes: NoteTable, cut: number): Generator<Note> {
  for (let index = 0; index < notes.count && notes.startOf(index) < cut; index++) {
    const note = notes.get(index);
    const length = cut - note.start;
    yield note.length <= length ? note : { ...note, length, changes: note.changes.filter(({ at }) => at < length) };
  }
}

/** No way through the mix rings for longer than the longest tail of each kind of DSP, one after another. */
function longestRing(buses: readonly Bus[]): number {
  const tails = new Map<string, number>();
  for (const { start, role, effects } of buses) {
    for (const [place, { patch, length, end }] of effects.entries()) {
      const kind = `${role} ${place} ${patch.target.name}`;
      tails.set(kind, Math.max(tails.get(kind) ?? 0, end - start - length));
    }
  }
  return [...tails.values()].reduce((sum, tail) => sum + tail, 0);
}

export function cutAt(score: Score, cut: number): Score {
  const notes = NoteTable.of(notesBefore(score.notes, cut));
  let end = cut;
  for (let index = 0; index < notes.count; index++) end = Math.max(end, notes.endOf(index));
  const limit = cut + LONGEST_RING_SECONDS * score.world.sampleRate;
  return { ...score, notes, length: Math.min(end + longestRing(score.buses), limit, score.length) };
}
