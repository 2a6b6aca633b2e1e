// Choke groups: a note fades out when the next of its group starts.
import type { Curve } from "../runtime/curve.js";
import { withGain } from "./levels.js";
import type { Note } from "./score.js";

const FADE_SECONDS = 0.005;

export interface GroupedNote {
  readonly group: number;
  readonly start: number;
  /** Includes the tail. */
  readonly end: number;
}

/** Takes the notes that have a group by rising start. Calls `choke` for each that is still sounding when it is choked. */
export function findChokes<Grouped extends GroupedNote>(
  notes: Iterable<Grouped>,
  choke: (note: Grouped, at: number) => void,
): void {
  const latest = new Map<number, Grouped[]>();
  for (const note of notes) {
    const together = latest.get(note.group);
    if (together?.[0].start === note.start) together.push(note);
    else {
      for (const earlier of together ?? []) if (note.start < earlier.end) choke(earlier, note.start);
      latest.set(note.group, [note]);
    }
  }
}

/** The note with its fade in its own level and in that of each send. */
export function choked(note: Note, at: number, sampleRate: number): Note {
  const fade: Curve = {
    kind: "slide",
    from: 1,
    to: 0,
    isExponential: false,
    start: at,
    length: FADE_SECONDS * sampleRate,
  };
  const sends = note.sends.map((send) => ({ ...withGain(send, fade), bus: send.bus }));
  return { ...note, ...withGain(note, fade), sends, chokedAt: at };
}
