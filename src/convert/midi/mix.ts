// How one part is mixed: what its channel's bend, volume, expression, pan, modulation and sends become.
import { type Buses, EFFECTS } from "./buses.js";
import type { MidiNote } from "./channel.js";
import { BANK_PARAMETERS, CONTROLS, type ControlName, stepsOf } from "./controls.js";
import { type Line, lineOf, soundingTimes, written } from "./movement.js";
import type { Performance } from "./performance.js";
import type { Sounds } from "./sounds.js";

export interface Mix {
  /** The part's highest level. Its `gain` line, if it has one, is a share of that. */
  readonly gain: number;
  /** By row. Those that would do nothing are left out. */
  readonly lines: Readonly<Record<string, Line>>;
  /** The rows among them that are parameters of the instrument, which the part's blocks hand on. */
  readonly parameters: readonly string[];
  /** What the note's own pitch has of the bend, in semitones. */
  bendOf(note: MidiNote): number;
}

export interface Desk {
  readonly performance: Performance;
  /** The end of the piece. */
  readonly end: number;
  readonly sounds: Sounds;
  readonly leftOut: Set<string>;
  readonly buses: Buses;
}

/** As the SoundFont standard has it, a controller at its top sends this share. */
const FULL_SEND = 0.2;
/** In semitones: a bend that moves by less isn't missed. */
const STEADY_BEND = 0.05;

const highest = (line: Line): number => line.reduce((most, { value }) => Math.max(most, value), 0);

/** Whether the bend needs a row, since a note's own pitch can't say it. */
function needsBendRow(note: MidiNote): boolean {
  const steps = stepsOf([note], "bend");
  return steps.some(({ value }) => Math.abs(value - (note.isDrum ? 0 : steps[0].value)) > STEADY_BEND);
}

export function mixOf(notes: readonly MidiNote[], { performance, end, sounds, leftOut, buses }: Desk): Mix {
  const times = soundingTimes(notes, performance, end);
  const lines: Record<string, Line> = {};
  const follow = (name: ControlName, scale?: (value: number) => number): Line | undefined => {
    const line = written(lineOf(times, name, performance), name, scale);
    return line.some(({ value }) => value !== CONTROLS[name].usual) ? line : undefined;
  };
  const add = (row: string, line: Line | undefined): void => {
    if (line) lines[row] = line;
  };

  const bent = sounds.isBank ? [] : notes.filter(needsBendRow);
  const hasBendRow = sounds.isBank || bent.some(({ isDrum }) => !isDrum);
  if (sounds.isBank) for (const name of BANK_PARAMETERS) add(name, follow(name));
  else {
    if (hasBendRow) add("transpose", follow("bend"));
    add("pan", follow("pan"));
    if (bent.some(({ isDrum }) => isDrum)) leftOut.add("pitch bend on drums");
    if (follow("pressure")) leftOut.add("aftertouch");
    if (follow("modulation")) leftOut.add("modulation");
  }

  const level = sounds.isBank ? "volume" : "level";
  const gain = highest(lineOf(times, level, performance));
  if (gain > 0)
    add(
      "gain",
      follow(level, (value) => value / gain),
    );
  for (const effect of EFFECTS) {
    const own = notes.reduce((sum, note) => sum + sounds.ownSendOf(note, effect), 0) / notes.length;
    const line = follow(effect, (share) => Math.min(1, own + FULL_SEND * share));
    if (line) add(buses.rowFor(effect), line);
  }
  return {
    gain,
    lines,
    parameters: BANK_PARAMETERS.filter((name) => name in lines),
    bendOf: ({ channel, start, track }) => (hasBendRow ? 0 : channel.bend.at(start, track)),
  };
}

/** A factor that leaves the densest moment room to sound. */
export function headroom(notes: readonly MidiNote[], { room }: Sounds): number {
  const changes = new Map<number, number>();
  for (const note of notes) {
    const power = ((note.velocity / 127) ** 2 * highest(stepsOf([note], "level"))) ** 2;
    changes.set(note.start, (changes.get(note.start) ?? 0) + power);
    changes.set(note.end, (changes.get(note.end) ?? 0) - power);
  }
  let [power, most] = [0, 0];
  for (const tick of Float64Array.from(changes.keys()).sort()) {
    power += changes.get(tick) as number;
    most = Math.max(most, power);
  }
  return Math.min(1, room / Math.sqrt(most));
}
