// A piece's notes as a standard MIDI file: a track for the tempo and meter, and one for each instrument.

import type { MidiEvent } from "midi-file";
import type { CheckedClass } from "../../../analysis/program.js";
import type { Bytes } from "../../../audio/bytes.js";
import { type Diagnostic, DimhcsError, diagnoseFile } from "../../../diagnostics/diagnostic.js";
import type { Note, Score } from "../../../score/score.js";
import { drumKeyOf, programOf } from "../generalMidi.js";
import { changedForMidi, needsPorts, nothingToExport } from "../messages.js";
import {
  addChange,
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
import { meterEvents } from "./meters.js";
import { levelsOf, pitchesOf, type Sides, type Step } from "./sampling.js";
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

/** The part of a note that is in the file. Times are in samples. */
interface Played {
  readonly note: Note;
  readonly start: number;
  /** The sample after the last that may be heard. */
  readonly silentFrom: number;
  readonly pitches: readonly Step<number>[];
  readonly levels: readonly Step<Sides>[];
  /** A drum that is retuned has none: it keeps its pitch, and so needs a channel that has pitches. */
  readonly drumKey: number | undefined;
}

/** What an instrument has from itself or its nearest ancestor. */
function inherited(target: CheckedClass, lookUp: (instrument: string) => number | undefined): number | undefined {
  return [...target.ancestorNames, target.name].map(lookUp).findLast((found) => found !== undefined);
}

function playedOf(note: Note, score: Score, from: number, to: number): Played {
  const start = Math.max(note.start, from);
  // A choked note is over, so its fade needs no volume of its own.
  const after = (tail: number): number =>
    Math.max(start + 1, Math.min(note.start + note.length + tail, note.chokedAt ?? to, to));
  const pitches = pitchesOf(note, start, after(note.tail) - 1, score);
  const drumKey = pitches.every(({ value }) => value === 0) ? inherited(note.patch.target, drumKeyOf) : undefined;
  const silentFrom = after(Math.max(note.tail, drumKey === undefined ? 0 : DRUM_TAIL * score.world.sampleRate));
  return { note, start, silentFrom, pitches, drumKey, levels: levelsOf(note, start, silentFrom - 1, score) };
}

class Converter {
  readonly changed: Set<string> = new Set();

  constructor(
    private readonly sampleRate: number,
    private readonly clock: Clock,
    private readonly loudest: number,
  ) {}

  private within(value: number, least: number, most: number, remark: string): number {
    if (!(value >= least && value <= most)) this.changed.add(remark);
    return Math.min(Math.max(value || 0, least), most);
  }

  private changes<Value>(steps: readonly Step<Value>[], settingOf: (value: Value) => number): Change[] {
    const changes: Change[] = [];
    for (const { sample, value } of steps) addChange(changes, this.clock.tickAt(sample), settingOf(value) || 0);
    return changes;
  }

  note({ note, pitches, levels, drumKey, ...times }: Played, part: ExportPart): ExportNote {
    const start = this.clock.tickAt(times.start);
    const after = (tail: number): number =>
      Math.max(start + 1, this.clock.tickAt(Math.min(note.start + note.length + tail, times.silentFrom)));
    const nearest = Math.round(note.pitch) + LOWEST_C;
    const key = drumKey ?? this.within(nearest, 0, 127, "pitches beyond its 128 keys are moved to the nearest");
    const bend = this.changes(pitches, (pitch) => {
      const semitones = drumKey === undefined && key === nearest ? pitch + LOWEST_C - key : 0;
      return Math.max(-FULL_BEND, Math.min(FULL_BEND - 1, Math.round((semitones / part.bendRange) * FULL_BEND)));
    });
    // A synthesiser squares both the velocity and the volume.
    const volume = this.changes(levels, ({ left, right }) =>
      Math.round(USUAL_VOLUME * Math.sqrt(panOfSides(left, right).gain / this.loudest)),
    );
    const pan = this.changes(levels, ({ left, right }) => panOfSides(left, right).setting);
    const velocity = Math.round(127 * Math.sqrt(note.velocity));
    return {
      ...{ part, start, end: after(0), key, isDrum: drumKey !== undefined },
      silentFrom: after(Number.POSITIVE_INFINITY),
      quietFrom: after(Math.min(note.tail, LOUD_TAIL * this.sampleRate)),
      velocity: this.within(velocity, 1, 127, "velocities are kept above 0 and up to 1"),
      controls: { bend, volume, pan },
    };
  }
}

function partsOf(played: readonly Played[]): Map<CheckedClass, ExportPart> {
  const widest = new Map<CheckedClass, number>();
  for (const { note, pitches } of played) {
    const { target } = note.patch;
    const further = (most: number, { value }: Step<number>): number =>
      Math.max(most, Math.abs(value - Math.round(note.pitch)) || 0);
    widest.set(target, pitches.reduce(further, widest.get(target) ?? 0));
  }
  const partOf = (target: CheckedClass, bend: number): ExportPart => ({
    name: target.name,
    program: inherited(target, programOf) ?? (inherited(target, drumKeyOf) === undefined ? 0 : MELODIC_TOM),
    bendRange: Math.min(127, Math.max(USUAL_BEND_RANGE, Math.floor(bend) + 1)),
  });
  return new Map([...widest].map(([target, bend]) => [target, partOf(target, bend)]));
}

function loudestOf(played: readonly Played[]): number {
  let loudest = 1;
  for (const { levels } of played)
    for (const { value } of levels) loudest = Math.max(loudest, value.left || 0, value.right || 0);
  return loudest;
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
  const played = notes.map((note) => playedOf(note, score, from, to));
  const converter = new Converter(score.world.sampleRate, clock, loudestOf(played));

  const partsByClass = partsOf(played);
  const parts = [...partsByClass.values()];
  const { channels, isCrowded } = allocate(
    played.map((own) => converter.note(own, partsByClass.get(own.note.patch.target) ?? parts[0])),
  );

  const end = clock.tickAt(Math.max(from, Math.min(score.passLength, to)));
  const tempos = clock.tempos.map(({ tick, value }) => ({
    tick,
    event: { deltaTime: 0, type: "setTempo", microsecondsPerBeat: value } satisfies MidiEvent,
  }));
  const meters = meterEvents(
    score.bars,
    from,
    Math.max(from + 1, Math.min(score.passLength, to)),
    clock,
    converter.changed,
  );
  const title = textEvent("trackName", path.replace(/^.*[\\/]|\.[^.]*$/g, ""));
  const tracks = [
    inTrack([title, textEvent("text", SIGNATURE), ...drumSetUp(channels, 0), ...meters, ...tempos], end),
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
