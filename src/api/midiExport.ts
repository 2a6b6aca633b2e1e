import { type ExportedMidi, exportMidi } from "../convert/midi/export/exportMidi.js";
import type { Score } from "../score/score.js";
import type { MidiOptions } from "./conversions.js";
import { hearingOf } from "./hearing.js";
import { rangeOf } from "./range.js";

/** The notes that the options choose, as a MIDI file. */
export function midiOf(score: Score, options: MidiOptions): ExportedMidi {
  return exportMidi(score, { ...rangeOf(score, options), hearsNote: hearingOf(score, options).hearsNote });
}
