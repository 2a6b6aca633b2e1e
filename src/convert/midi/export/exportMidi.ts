// A piece's notes as a standard MIDI file: a track for the tempo, and one for each instrument.
import { type MidiEvent, type MidiHeader, writeMidi } from "midi-file";
import type { CheckedClass } from "../../../analysis/program.js";
import { type Diagnostic, DimhcsError, diagnoseFile } from "../../../diagnostics/diagnostic.js";
import type { Level, Note, Score } from "../../../score/score.js";
import { LOWEST_C, USUAL_VOLUME } from "../channel.js";
import { drumKeyOf, programOf } from "../generalMidi.js";
import { changedForMidi, nothingToExport } from "../messages.js";
import { SIGNATURE } from "../performance.js";
import { type Clock, createClock } from "./clock.js";
import { type ExportNote, type ExportPart, inTrack, TrackWriter, textEvent } from "./tracks.js";

/** Which notes to write. Times are in samples, and `to` is not included. */
export interface Selection {
  readonly from: number;
  readonly to: number;
  readonly hearsNote?: (index: number) => boolean;
}

export interface ExportedMidi {
  readonly bytes: Uint8Array;
  readonly noteCount: number;
  readonly tracks: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

const MELODIC_TOM = 117;

/** A note's own level, through the buses above it. */
function levelOf(note: Note, { buses }: Score): Level {
  let { left, right } = note;
  for (let bus = note.bus; bus > 0; bus = buses[bus].parent)
    [left, right] = [left * buses[bus].left, right * buses[bus].right];
  return { left: Math.abs(left), right: Math.abs(right) };
}

function panOf({ left, right }: Level): number {
  if (left === right) return 0;
  return (Math.acos(Math.min(left, right) / Math.max(left, right)) / (Math.PI / 2)) * (left > right ? -1 : 1);
}

/** What an instrument has from itself or its nearest ancestor. */
function inherited(target: CheckedClass, lookUp: (instrument: string) => number | undefined): number | undefined {
  return [...target.ancestorNames, target.name].map(lookUp).findLast((found) => found !== undefined);
}

class Converter {
  readonly changed: Set<string> = new Set();

  constructor(
    private readonly score: Score,
    private readonly clock: Clock,
    private readonly from: number,
    private readonly to: number,
    private readonly loudest: number,
  ) {}

  private within(value: number, least: number, most: number, remark: string): number {
    if (!(value >= least && value <= most)) this.changed.add(remark);
    return Math.min(Math.max(value || 0, least), most);
  }

  note(note: Note): ExportNote {
    const { clock } = this;
    const start = clock.tickAt(Math.max(note.start, this.from));
    const end = Math.max(start + 1, clock.tickAt(Math.min(note.start + note.length, this.to)));
    const slides = note.changes.filter(({ target }) => target === "pitch");
    // A drum that is retuned keeps its pitch, and so needs a channel that has pitches.
    const drumKey = note.pitch === 0 && slides.length === 0 ? inherited(note.patch.target, drumKeyOf) : undefined;
    const nearest = Math.round(note.pitch) + LOWEST_C;
    const key = drumKey ?? this.within(nearest, 0, 127, "pitches beyond its 128 keys are moved to the nearest");
    const pitches = [{ at: 0, value: note.pitch }, ...slides].map(({ at, value }) => ({
      tick: at === 0 ? start : Math.max(start, clock.tickAt(note.start + at)),
      value: drumKey === undefined && key === nearest ? Number(value) + LOWEST_C - key || 0 : 0,
    }));
    const level = levelOf(note, this.score);
    return {
      ...{ start, end, key, isDrum: drumKey !== undefined, bends: pitches.filter(({ tick }) => tick < end) },
      velocity: this.within(Math.round(127 * note.velocity), 1, 127, "velocities are kept above 0 and up to 1"),
      volume: Math.round(USUAL_VOLUME * Math.sqrt(Math.max(level.left, level.right) / this.loudest)) || 0,
      pan: 64 + (Math.round(63 * panOf(level)) || 0),
    };
  }
}

export function exportMidi(score: Score, { from, to, hearsNote }: Selection): ExportedMidi {
  const { path } = score.world.program.sources[0];
  const notes: Note[] = [];
  for (let index = 0; index < score.notes.count; index++) {
    const note = (hearsNote?.(index) ?? true) ? score.notes.get(index) : undefined;
    if (note && note.start < to && note.start + note.length > from) notes.push(note);
  }
  if (notes.length === 0) throw new DimhcsError([diagnoseFile(nothingToExport(), path)]);
  const times = notes.flatMap(({ start, length }) => [Math.max(start, from), Math.min(start + length, to)]);
  const clock = createClock(score.timeline, score.world.sampleRate, from, to, times);
  const loudest = notes.reduce((most, note) => Math.max(most, ...Object.values(levelOf(note, score))), 1);
  const converter = new Converter(score, clock, from, to, loudest);

  const byInstrument = new Map<CheckedClass, ExportNote[]>();
  for (const note of notes) {
    const { target } = note.patch;
    if (!byInstrument.has(target)) byInstrument.set(target, []);
    byInstrument.get(target)?.push(converter.note(note));
  }
  const parts = [...byInstrument].map(([target, own]): ExportPart => {
    const program = inherited(target, programOf) ?? (inherited(target, drumKeyOf) === undefined ? 0 : MELODIC_TOM);
    return { name: target.name, program, notes: own.sort((a, b) => a.start - b.start || a.end - b.end) };
  });

  const end = clock.tickAt(Math.max(from, Math.min(score.passLength, to)));
  const tempos = clock.tempos.map(({ tick, value }) => ({
    tick,
    event: { deltaTime: 0, type: "setTempo", microsecondsPerBeat: value } satisfies MidiEvent,
  }));
  const writer = new TrackWriter();
  const title = textEvent("trackName", path.replace(/^.*[\\/]|\.[^.]*$/g, ""));
  const tracks = [
    inTrack([title, textEvent("text", SIGNATURE), ...tempos], end),
    ...parts.flatMap((part) => writer.tracksOf(part, end)),
  ];
  if (writer.isCrowded) converter.changed.add("it has too few channels for all the notes that sound at once");
  const diagnostics = converter.changed.size > 0 ? [diagnoseFile(changedForMidi([...converter.changed]), path)] : [];
  const header = { format: 1, numTracks: tracks.length, ticksPerBeat: clock.ticksPerBeat } as const;
  return { bytes: joined(header, tracks), noteCount: notes.length, tracks: parts.map(({ name }) => name), diagnostics };
}

/** midi-file copies all that it has written for each track and each long pause, so it is given a little at a time. */
function joined(header: MidiHeader, tracks: readonly MidiEvent[][]): Uint8Array {
  const [HEADER_BYTES, CHUNK_HEAD, BATCH] = [14, 8, 200];
  const chunks = [writeMidi({ header, tracks: tracks.map(() => []) }).slice(0, HEADER_BYTES)];
  for (const events of tracks) {
    const batches = Array.from({ length: Math.ceil(events.length / BATCH) }, (_, index) =>
      writeMidi({ header, tracks: [events.slice(index * BATCH, (index + 1) * BATCH)] }).slice(HEADER_BYTES),
    );
    const length = batches.reduce((sum, batch) => sum + batch.length - CHUNK_HEAD, 0);
    chunks.push([...batches[0].slice(0, 4), ...[24, 16, 8, 0].map((shift) => (length >>> shift) & 0xff)]);
    for (const batch of batches) chunks.push(batch.slice(CHUNK_HEAD));
  }
  return Uint8Array.from(chunks.flat());
}
