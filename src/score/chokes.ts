// Choke groups: a note fades out when the next of its group starts.
import type { Curve } from "../runtime/curve.js";
import { withGain } from "./levels.js";
import type { NoteTable } from "./noteTable.js";
import type { NoteSetup } from "./score.js";

const FADE_SECONDS = 0.005;

/** With the fade in its own motion and in that of each send. */
function choked(setup: NoteSetup, at: number, sampleRate: number): NoteSetup {
  const fade: Curve = {
    kind: "slide",
    from: 1,
    to: 0,
    isExponential: false,
    start: at,
    length: FADE_SECONDS * sampleRate,
  };
  const { motion } = withGain({ left: 1, right: 1, motion: setup.motion }, fade);
  const sends = setup.sends.map((send) => ({ ...withGain(send, fade), bus: send.bus }));
  return { ...setup, motion, sends, chokedAt: at };
}

/** `groups` has the group of each note that has one, by its number as written. */
export function applyChokes(notes: NoteTable, groups: ReadonlyMap<number, number>, sampleRate: number): void {
  if (groups.size === 0) return;
  const { order, starts, ends } = notes;
  const latest = new Map<number, number[]>();
  for (let index = 0; index < notes.count; index++) {
    const group = groups.get(order[index]);
    if (group === undefined) continue;
    const together = latest.get(group) ?? [];
    const start = starts[index];
    if (starts[together[0]] === start) together.push(index);
    else {
      for (const earlier of together)
        if (start < ends[earlier]) notes.replaceSetup(earlier, choked(notes.setupOf(earlier), start, sampleRate));
      latest.set(group, [index]);
    }
  }
}
