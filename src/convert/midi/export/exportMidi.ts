// A piece's notes as a standard MIDI file: a track for the tempo, and one for each instrument.

import type { MidiEvent } from "midi-file";
import type { CheckedClass } from "../../../analysis/program.js";
import type { Bytes } from "../../../audio/bytes.js";
import { type Diagnostic, DimhcsError, diagnoseFile } from "../../../diagnostics/diagnostic.js";
import type { Level, Note, Score } from "../../../score/score.js";
import { drumKeyOf, programOf } from "../generalMidi.js";
import { changedForMidi, needsPorts, nothingToExport } from "../messages.js";
import {
  type Change,
  FULL_BEND,
  LOWEST_C,
  panOfSides,
  SIGNATURE,
  USUAL_BEND_RANGE,
  USUAL_VOLUME,
} from "../standard.js";
import { allocate, type ExportNote, type ExportPart } from "./channels.js";
import { type Clock, createClock } from "./clock.js";
import { drumSetUp, fileOf, inTrack, textEvent, tracksOf } from "./tracks.js";

/** Which notes to write. Times are in samples, and `to` is not included. */
export interface Selection {
  readonly from: number;
  readonly to: number;
  readonly hearsNote?: (index: number) => boolean;
}

export interface ExportedMidi {
  readonly bytes: Bytes;
  readonly noteCount: number;
  readonly tracks: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

const MELODIC_TOM = 117;
/** How long a tail stays loud, in seconds. */
const LOUD_TAIL = 0.15;
/** Another synthesiser's drum may ring for this long, however short ours is. */
const DRUM_TAIL = 1;

/** A note's own level, through the buses above it. */
function levelOf(note: Note, { buses }: Score): Level {
  let { left, right } = note;
  for (let bus = note.bus; bus > 0; bus = buses[bus].parent)
    [left, right] = [left * buses[bus].left, right * buses[bus].right];
  return { left: Math.abs(left), right: Math.abs(right) };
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

  note(note: Note, part: ExportPart): ExportNote {
    const { clock, to } = this;
    const { sampleRate } = this.score.world;
    const start = clock.tickAt(Math.max(note.start, this.from));
    const after = (samples: number): number =>
      Math.max(start + 1, clock.tickAt(Math.min(note.start + note.length + samples, to)));
    const drumKey = drumKeyIn(note);
    const nearest = Math.round(note.pitch) + LOWEST_C;
    const key = drumKey ?? this.within(nearest, 0, 127, "pitches beyond its 128 keys are moved to the nearest");
    const bend = pitchesOf(note).map(({ at, value }): Change => {
      const semitones = drumKey === undefined && key === nearest ? value + LOWEST_C - key : 0;
      const amount = Math.round((semitones / part.bendRange) * FULL_BEND) || 0;
      const tick = at === 0 ? start : Math.max(start, clock.tickAt(note.start + at));
      return { tick, value: Math.max(-FULL_BEND, Math.min(FULL_BEND - 1, amount)) };
    });
    const { left, right } = levelOf(note, this.score);
    const { gain, setting } = panOfSides(left, right);
    // A synthesiser squares both the velocity and the volume.
    const volume = Math.round(USUAL_VOLUME * Math.sqrt(gain / this.loudest)) || 0;
    const velocity = Math.round(127 * Math.sqrt(note.velocity));
    return {
      ...{ part, start, end: after(0), key, isDrum: drumKey !== undefined },
      silentFrom: after(Math.max(note.tail, drumKey === undefined ? 0 : DRUM_TAIL * sampleRate)),
      quietFrom: after(Math.min(note.tail, LOUD_TAIL * sampleRate)),
      velocity: this.within(velocity, 1, 127, "velocities are kept above 0 and up to 1"),
      controls: { bend, volume: [{ tick: start, value: volume }], pan: [{ tick: start, value: setting }] },
    };
  }
}

function pitchesOf({ pitch, changes }: Note): { at: number; value: number }[] {
  const later = changes.filter(({ target }) => target === "pitch");
  return [{ at: 0, value: pitch }, ...later.map(({ at, value }) => ({ at, value: Number(value) }))];
}

/** A drum that is retuned keeps its pitch, and so needs a channel that has pitches. */
function drumKeyIn(note: Note): number | undefined {
  return pitchesOf(note).every(({ value }) => value === 0) ? inherited(note.patch.target, drumKeyOf) : undefined;
}

function partsOf(notes: readonly Note[]): Map<CheckedClass, ExportPart> {
  const widest = new Map<CheckedClass, number>();
  for (const note of notes) {
    const bends = pitchesOf(note).map(({ value }) => Math.abs(value - Math.round(note.pitch)) || 0);
    const { target } = note.patch;
    widest.set(
      target,
      bends.reduce((most, bend) => Math.max(most, bend), widest.get(target) ?? 0),
    );
  }
  const partOf = (target: CheckedClass, bend: number): ExportPart => ({
    name: target.name,
    program: inherited(target, programOf) ?? (inherited(target, drumKeyOf) === undefined ? 0 : MELODIC_TOM),
    bendRange: Math.min(127, Math.max(USUAL_BEND_RANGE, Math.floor(bend) + 1)),
  });
  return new Map([...widest].map(([target, bend]) => [target, partOf(target, bend)]));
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

  const partsByClass = partsOf(notes);
  const parts = [...partsByClass.values()];
  const { channels, isCrowded } = allocate(
    notes.map((note) => converter.note(note, partsByClass.get(note.patch.target) ?? parts[0])),
  );

  const end = clock.tickAt(Math.max(from, Math.min(score.passLength, to)));
  const tempos = clock.tempos.map(({ tick, value }) => ({
    tick,
    event: { deltaTime: 0, type: "setTempo", microsecondsPerBeat: value } satisfies MidiEvent,
  }));
  const title = textEvent("trackName", path.replace(/^.*[\\/]|\.[^.]*$/g, ""));
  const tracks = [
    inTrack([title, textEvent("text", SIGNATURE), ...drumSetUp(channels, 0), ...tempos], end),
    ...tracksOf(parts, channels, end),
  ];
  if (isCrowded) converter.changed.add("it has too few channels for all the notes that sound at once");
  const remarks = [
    ...(converter.changed.size > 0 ? [changedForMidi([...converter.changed])] : []),
    ...(channels.some(({ port }) => port > 0) ? [needsPorts(channels.length)] : []),
  ];
  return {
    bytes: fileOf({ format: 1, numTracks: tracks.length, ticksPerBeat: clock.ticksPerBeat }, tracks),
    noteCount: notes.length,
    tracks: parts.map(({ name }) => name),
    diagnostics: remarks.map((remark) => diagnoseFile(remark, path)),
  };
}
