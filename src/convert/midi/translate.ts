// A MIDI file becomes: its sounds, the block `main`, a block for each part, and a block for each different bar.
import { DimhcsError, diagnoseFile, type Message } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import type { ImportRequest, Translated } from "../request.js";
import { Names } from "../writer/names.js";
import { BankSounds, playableBy } from "./bankSounds.js";
import { Buses } from "./buses.js";
import { STAND_INS } from "./generalMidi.js";
import * as messages from "./messages.js";
import { barLinesOf } from "./meters.js";
import { perform, wasExported } from "./performance.js";
import { PreludeSounds } from "./preludeSounds.js";
import { readMidiFile } from "./readFile.js";
import { SongWriter, USED_NAMES } from "./songWriter.js";

export function translate({ content, path, bank }: ImportRequest): Translated {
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
  const leftOut = new Set(performance.leftOut);
  const names = new Names([...USED_NAMES, ...(bank ? [] : STAND_INS)]);
  const playable = { ...performance, notes: bank ? playableBy(bank, notes, leftOut) : notes };
  const buses = new Buses(names);
  const bankSounds = bank && new BankSounds(bank, playable.notes, names, buses);
  const sounds =
    bankSounds ?? new PreludeSounds(names, leftOut, wasExported(performance) ? performance.trackNames : []);
  const code = new SongWriter(playable, barLines, names, sounds, buses, leftOut).write();
  const remarks = [
    ...(file.tracks.length < file.promisedTracks
      ? [messages.tracksMissing(file.promisedTracks, file.tracks.length)]
      : []),
    ...(bank && bankSounds?.replaced.size ? [messages.presetsReplaced(bank.path, bankSounds.replaced)] : []),
    ...(leftOut.size > 0 ? [messages.leftOutOfImport([...leftOut])] : []),
  ];
  return { code, diagnostics: remarks.map((remark) => diagnoseFile(remark, path)) };
}
