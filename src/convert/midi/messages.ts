// Errors and warnings of MIDI files, and what is lost on the way in or out.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, grouped, quoted, warning } from "../../diagnostics/message.js";

export function notMidi(): Message {
  return error("not-midi", "this is not a MIDI file: it doesn't start with `MThd`");
}

export function damagedMidi(offset: number, problem: string): Message {
  return error("bad-midi", `this MIDI file is damaged at byte ${grouped(offset)}: ${problem}`);
}

export function tracksMissing(promised: number, found: number): Message {
  return warning("midi-tracks", `this MIDI file says that it has ${promised} tracks, but holds ${found}`);
}

export function noNotes(): Message {
  return error("no-notes", "this MIDI file holds no notes");
}

export function midiTooLarge(what: string, limit: number): Message {
  return error("midi-limit", `this MIDI file has more than the limit of ${grouped(limit)} ${what}`);
}

function inWords(things: readonly string[]): string {
  return things.length < 2 ? things.join("") : `${things.slice(0, -1).join(", ")} and ${things.at(-1)}`;
}

export function leftOutOfImport(things: readonly string[]): Message {
  return warning("left-out", `left out: ${inWords(things)}`);
}

const MOST_REPLACED = 8;

/** `replaced` has what the file asks for, and the name of the preset that plays it. */
export function presetsReplaced(bank: string, replaced: ReadonlyMap<string, string>): Message {
  const all = [...replaced].map(([wanted, preset]) => `${wanted} (played by ${quoted(preset)})`);
  const shown =
    all.length > MOST_REPLACED ? [...all.slice(0, MOST_REPLACED), `${all.length - MOST_REPLACED} more`] : all;
  return warning("preset-replaced", `${quoted(bank)} lacks ${inWords(shown)}`, "a General MIDI bank has them all");
}

export function changedForMidi(things: readonly string[]): Message {
  return warning("midi-range", `MIDI can't hold all of this song: ${inWords(things)}`);
}

export function needsPorts(channels: number): Message {
  return warning(
    "midi-ports",
    `this song needs ${grouped(channels)} MIDI channels, so it uses more than one port, which not every player follows`,
    "`--solo` writes some instruments at a time",
  );
}

export function nothingToExport(): Message {
  return error("no-notes", "there are no notes to write to a MIDI file");
}
