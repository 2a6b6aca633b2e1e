// A MIDI file becomes: its sounds, the block `main`, a block for each part, and a block for each different bar.
import { DimhcsError, diagnoseFile, type Message } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import type { ImportRequest, Translated } from "../request.js";
import * as messages from "./messages.js";
import { barLinesOf } from "./meters.js";
import { perform } from "./performance.js";
import { readMidiFile } from "./readFile.js";
import { SongWriter } from "./songWriter.js";

export function translate({ content, path }: ImportRequest): Translated {
  const refusal = (message: Message): DimhcsError => new DimhcsError([diagnoseFile(message, path)]);
  if (typeof content === "string") throw refusal(messages.notMidi());
  const file = readMidiFile(content, path);
  const performance = perform(file);
  const { notes, ticksPerWhole } = performance;
  if (notes.length === 0) throw refusal(messages.noNotes());
  if (notes.length > LIMITS.midiNotes) throw refusal(messages.midiTooLarge("notes", LIMITS.midiNotes));
  let lastEnd = 0;
  for (const note of notes) {
    note.end = Math.max(note.end, note.start + (note.end > note.start ? 1 : Math.ceil(ticksPerWhole / 128)));
    lastEnd = Math.max(lastEnd, note.end);
  }
  // Silence after the last note counts, as far as a loop might want it.
  const barLines = barLinesOf(performance, Math.max(lastEnd, Math.min(performance.end, lastEnd + 4 * ticksPerWhole)));
  if (barLines === undefined) throw refusal(messages.midiTooLarge("bars", LIMITS.midiBars));
  const writer = new SongWriter(performance, barLines);
  const code = writer.write();
  const remarks = [
    ...(file.tracks.length < file.promisedTracks
      ? [messages.tracksMissing(file.promisedTracks, file.tracks.length)]
      : []),
    ...(writer.leftOut.size > 0 ? [messages.leftOutOfImport([...writer.leftOut])] : []),
  ];
  return { code, diagnostics: remarks.map((remark) => diagnoseFile(remark, path)) };
}
