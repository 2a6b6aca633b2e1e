// The notes that one part starts in one bar, as matrices: an even grid if they fit one, else frames of their own lengths.
import { formatPitch } from "../../syntax/pitch.js";
import { type Body, type Expression, literal, matrix, type Statement } from "../writer/code.js";
import type { Frames } from "./frames.js";
import { type Entry, fraction, groupedBy, HOLD, inLanes, REST, row } from "./rows.js";
import { type Frame, inSplits } from "./splits.js";

type Rows = Readonly<Record<string, Expression>>;

/** What plays a note. Notes that have one object share their tracks. */
export interface Voice {
  readonly instrument: string;
  /** The constant that holds a drum's key, where the instrument is a whole kit. */
  readonly key?: string;
  /** Rows that all its tracks have. */
  readonly rows?: Rows;
}

/** Times are in ticks from the start of its bar. */
export interface BarNote {
  readonly voice: Voice;
  /** Absent for a drum. */
  readonly pitch?: number;
  readonly start: number;
  readonly end: number;
  readonly velocity: number;
  /** How many ticks its start, and its end, may move to meet a grid. */
  readonly slack: readonly [number, number];
}

export interface Bar {
  readonly matrices: Body;
  /** Where its last note ends. */
  readonly ticks: number;
}

interface Chord extends Omit<BarNote, "pitch" | "slack"> {
  readonly pitches: number[];
}

/** Frames to a whole note. The last few, where beats are divided in different ways, are written only as splits. */
const GRIDS: readonly number[] = [1, 2, 4, 3, 8, 6, 16, 12, 5, 10, 32, 24, 20, 7, 14, 28, 48, 64, 96, 240];
const FINEST_PLAIN_GRID = 64;
/** Drums are easiest to read on this grid, with no splits. */
const USUAL_DRUM_GRID = 16;
const MOST_FRAMES = 96;
/** In whole notes: how long notes may last, to be tried on a grid. */
const LONGEST_ON_GRID = 24;
/** More than the error of arithmetic on ticks, and far less than one. */
export const ROUNDING = 1e-4;
/** A drum rings for as long as it will, so on a grid it needs no finer frames than these for its note to end on. */
const FINEST_DRUM_GRID = 32;

function chordsOf(notes: readonly BarNote[]): Chord[] {
  const chords = new Map<string, Chord>();
  for (const [index, { voice, pitch, start, end, velocity }] of notes.entries()) {
    const key = pitch === undefined ? `${index}` : `${start} ${end} ${velocity}`;
    const chord = chords.get(key) ?? { voice, start, end, velocity, pitches: [] };
    if (pitch !== undefined) chord.pitches.push(pitch);
    chords.set(key, chord);
  }
  for (const { pitches } of chords.values()) pitches.sort((a, b) => a - b);
  return [...chords.values()].sort((a, b) => a.start - b.start || (b.pitches.at(-1) ?? 0) - (a.pitches.at(-1) ?? 0));
}

function lanesOf(notes: readonly BarNote[]): Chord[][] {
  const nameOf = ({ instrument, key }: Voice): string => key ?? instrument;
  return [...groupedBy(notes, ({ voice }) => voice)]
    .sort(([a], [b]) => (nameOf(a) < nameOf(b) ? -1 : 1))
    .flatMap(([, own]) => inLanes(chordsOf(own)));
}

function pitchEntry({ pitches }: Chord): string {
  const names = pitches.map((pitch) => formatPitch(pitch));
  return names.length === 1 ? names[0] : `[${names.join(" ")}]`;
}

function trackOf(frames: readonly (Frame<Chord> | readonly Frame<Chord>[])[], more: Rows): Rows {
  const chords = frames.flat().filter((frame) => typeof frame !== "string");
  const entries = (entryOf: (chord: Chord) => string): Expression => {
    const textOf = (frame: Frame<Chord>): string => (typeof frame === "string" ? frame : entryOf(frame));
    return row(frames.map((frame): Entry => (isSplit(frame) ? frame.map(textOf) : textOf(frame))));
  };
  const [{ voice, pitches, velocity }] = chords;
  const { instrument, key } = voice;
  const track: Record<string, Expression> =
    pitches.length === 0 && key === undefined
      ? { select: entries(() => instrument) }
      : { select: row([instrument]), pitch: entries((chord) => key ?? pitchEntry(chord)) };
  if (chords.some((chord) => chord.velocity !== velocity)) track.velocity = entries((chord) => `${chord.velocity}`);
  else if (velocity !== 1) track.velocity = row([`${velocity}`]);
  return { ...track, ...voice.rows, ...more };
}

function isSplit(frame: Frame<Chord> | readonly Frame<Chord>[]): frame is readonly Frame<Chord>[] {
  return Array.isArray(frame);
}

function framesOf(lane: readonly Chord[]): Frame<Chord>[] {
  const frames: Frame<Chord>[] = Array(lane[lane.length - 1].end).fill(REST);
  for (const chord of lane) frames.fill(HOLD, chord.start, chord.end)[chord.start] = chord;
  return frames;
}

export class BarWriter {
  constructor(
    private readonly frames: Frames,
    /** In most files a drum's length is arbitrary. In an exported song it was chosen, and a bank's drums heed it. */
    private readonly keepsDrumLengths: boolean,
  ) {}

  /** The notes with their times counted in frames, if all of them meet the grid. */
  private snapped(notes: readonly BarNote[], grid: number, lengthensDrums: boolean): BarNote[] | undefined {
    const step = this.frames.ticksPerWhole / grid;
    const result: BarNote[] = [];
    for (const note of notes) {
      const [start, end] = [Math.round(note.start / step), Math.round(note.end / step)];
      const endFits = end > start && Math.abs(end * step - note.end) <= note.slack[1];
      if (Math.abs(start * step - note.start) > note.slack[0] || end > LONGEST_ON_GRID * grid) return undefined;
      if (!endFits && !(lengthensDrums && note.pitch === undefined)) return undefined;
      result.push({ ...note, start, end: endFits ? end : start + 1 });
    }
    return result;
  }

  private onGrid(framed: readonly BarNote[], grid: number, isDrums: boolean, more: Rows): Bar | undefined {
    const plain = lanesOf(framed).map(framesOf);
    const split = isDrums && grid <= USUAL_DRUM_GRID ? undefined : inSplits(plain, grid, !isDrums);
    if (split === undefined && grid > FINEST_PLAIN_GRID) return undefined;
    const { lanes, frames } = split ?? { lanes: plain, frames: grid };
    const longest = lanes.reduce((most, { length }) => Math.max(most, length), 0);
    if (longest > MOST_FRAMES) return undefined;
    return {
      matrices: [
        matrix(
          literal(fraction(1, frames)),
          lanes.map((lane) => trackOf(lane, more)),
        ),
      ],
      ticks: (longest * this.frames.ticksPerWhole) / frames,
    };
  }

  private even(notes: readonly BarNote[], more: Rows): Bar | undefined {
    const isDrums = notes.every(({ pitch }) => pitch === undefined) && !this.keepsDrumLengths;
    for (const lengthensDrums of isDrums ? [false, true] : [false]) {
      for (const grid of GRIDS.filter((own) => !isDrums || (lengthensDrums ? own >= 8 : own <= FINEST_DRUM_GRID))) {
        const framed = this.snapped(notes, grid, lengthensDrums);
        const bar = framed && this.onGrid(framed, grid, isDrums, more);
        if (bar) return bar;
      }
    }
    return undefined;
  }

  private uneven(lane: readonly Chord[], more: Rows): Statement {
    const frames: Frame<Chord>[] = [];
    const lengths: number[] = [];
    for (const [index, chord] of lane.entries()) {
      const gap = chord.start - (lane[index - 1]?.end ?? 0);
      frames.push(...(gap > 0 ? [REST, chord] : [chord]));
      lengths.push(...(gap > 0 ? [gap] : []), chord.end - chord.start);
    }
    return matrix(this.frames.subdivision(lengths), [trackOf(frames, more)]);
  }

  /** `room` is the ticks that are left of the piece. Every track gets the rows in `more`. */
  write(notes: readonly BarNote[], room: number, more: Rows): Bar {
    const ticks = notes.reduce((latest, { end }) => Math.max(latest, end), 0);
    const even = this.even(notes, more);
    return even && even.ticks <= room + ROUNDING
      ? even
      : { matrices: lanesOf(notes).map((lane) => this.uneven(lane, more)), ticks };
  }
}
