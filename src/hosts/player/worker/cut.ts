// A score that is left at some sample: the notes that are held there end, and no others start.
import { lastPassing } from "../../../runtime/search.js";
import type { Bus, LegatoChange, Note, NoteTable, Score } from "../../../score/score.js";

const LONGEST_RING_SECONDS: number = 30;

function notesBefore(notes: NoteTable, cut: number): NoteTable {
  const changesOf = (index: number): LegatoChange[] =>
    notes.changesOf(index).filter(({ at }) => notes.startOf(index) + at < cut);
  function get(index: number): Note {
    const note = notes.get(index);
    return note.start + note.length <= cut ? note : { ...note, length: cut - note.start, changes: changesOf(index) };
  }
  function endOf(index: number): number {
    if (notes.endOf(index) <= cut) return notes.endOf(index);
    const { start, length, tail } = get(index);
    return start + length + tail;
  }
  return {
    count: lastPassing(notes.count + 1, (count) => count === 0 || notes.startOf(count - 1) < cut),
    get,
    endOf,
    changesOf: (index) => (notes.endOf(index) <= cut ? notes.changesOf(index) : get(index).changes),
    startOf: (index) => notes.startOf(index),
    busOf: (index) => notes.busOf(index),
    patchOf: (index) => notes.patchOf(index),
    isPlain: (index) => notes.isPlain(index),
  };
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
  const notes = notesBefore(score.notes, cut);
  let end = cut;
  for (let index = 0; index < notes.count; index++) end = Math.max(end, notes.endOf(index));
  const limit = cut + LONGEST_RING_SECONDS * score.world.sampleRate;
  return { ...score, notes, length: Math.min(end + longestRing(score.buses), limit, score.length) };
}
