// Gives each note the level, pan and tuning that it starts with.
import type { MidiNote } from "./channel.js";
import { type ControlName, stepsOf } from "./controls.js";

export interface PlayedNote extends MidiNote {
  readonly gain: number;
  readonly pan: number;
  readonly bend: number;
}

/** In semitones: a bend that moves by less isn't missed. */
const STEADY_BEND = 0.05;
const UNUSED: readonly (readonly [ControlName, string])[] = [
  ["modulation", "modulation"],
  ["reverb", "reverb sends"],
  ["chorus", "chorus sends"],
];

export function playedNote(note: MidiNote, leftOut: Set<string>): PlayedNote {
  const [gains, pans, bends] = [stepsOf(note, "gain"), stepsOf(note, "pan"), stepsOf(note, "bend")];
  const [{ value: bend }] = bends;
  if (bends.some(({ value }) => Math.abs(value - (note.isDrum ? 0 : bend)) > STEADY_BEND))
    leftOut.add(note.isDrum ? "pitch bend on drums" : "pitch bend within a note");
  if (gains.length > 1 || pans.length > 1) leftOut.add("changes of volume or pan within a note");
  for (const [name, what] of UNUSED) if (stepsOf(note, name).some(({ value }) => value > 0)) leftOut.add(what);
  if (note.bank > 0 && !note.isDrum) leftOut.add("bank select");
  // A note that begins in silence takes the first level that can be heard.
  return {
    ...note,
    gain: gains[gains[0].value === 0 ? 1 : 0]?.value ?? 0,
    pan: pans[0].value,
    bend: bend + note.detune,
  };
}
