// The notes that one part starts in one bar, as matrices: an even grid if they fit one, else frames of their own lengths.
import { formatPitch } from "../../syntax/pitch.js";
import { type Body, type Expression, literal, matrix, type Statement } from "../writer/code.js";
import type { Helper, Helpers } from "../writer/helpers.js";
import { fraction, HOLD, inLanes, onePeriod, REST, row } from "./rows.js";

/** Times are in ticks from the start of its bar. */
export interface BarNote {
  readonly voice: string;
  /** Absent for a drum. */
  readonly pitch?: number;
  readonly start: number;
  readonly end: number;
  /** Its entries in the rows `velocity`, `gain` and `pan`. */
  readonly values: readonly number[];
  /** How many ticks its start, and its end, may move to meet a grid. */
  readonly slack: readonly [number, number];
}

export interface Bar {
  readonly matrices: Body;
  /** Where its last note ends. */
  readonly ticks: number;
}

interface Chord extends Omit<BarNote, "pitch"> {
  readonly pitches: number[];
}

const VALUE_ROWS: readonly (readonly [name: string, usual: number])[] = [
  ["velocity", 1],
  ["gain", 1],
  ["pan", 0],
];
/** Frames to a whole note. */
const GRIDS: readonly number[] = [1, 2, 4, 3, 8, 6, 16, 12, 5, 10, 32, 24, 20, 7, 14, 28, 48, 64];
const MOST_FRAMES = 96;
/** More than the error of arithmetic on ticks, and far less than one. */
export const ROUNDING = 1e-4;
/** A drum rings for as long as it will, so on a grid it needs no finer frames than these for its note to end on. */
const FINEST_DRUM_GRID = 32;

function chordsOf(notes: readonly BarNote[]): Chord[] {
  const chords = new Map<string, Chord>();
  for (const [index, { pitch, ...note }] of notes.entries()) {
    const key = pitch === undefined ? `${index}` : `${note.voice} ${note.start} ${note.end} ${note.values}`;
    const chord = chords.get(key) ?? { ...note, pitches: [] };
    if (pitch !== undefined) chord.pitches.push(pitch);
    chords.set(key, chord);
  }
  for (const { pitches } of chords.values()) pitches.sort((a, b) => a - b);
  return [...chords.values()].sort((a, b) => a.start - b.start || (b.pitches.at(-1) ?? 0) - (a.pitches.at(-1) ?? 0));
}

function lanesOf(notes: readonly BarNote[]): Chord[][] {
  const byVoice = new Map<string, BarNote[]>();
  for (const note of notes) {
    if (!byVoice.has(note.voice)) byVoice.set(note.voice, []);
    byVoice.get(note.voice)?.push(note);
  }
  return [...byVoice.keys()].sort().flatMap((voice) => inLanes(chordsOf(byVoice.get(voice) ?? [])));
}

function pitchEntry({ pitches }: Chord): string {
  const names = pitches.map((pitch) => formatPitch(pitch));
  return names.length === 1 ? names[0] : `[${names.join(" ")}]`;
}

function trackOf(frames: readonly (Chord | string)[]): Record<string, Expression> {
  const chords = frames.filter((frame) => typeof frame !== "string");
  const entries = (entryOf: (chord: Chord) => string): Expression =>
    row(frames.map((frame) => (typeof frame === "string" ? frame : entryOf(frame))));
  const [{ voice, pitches, values }] = chords;
  const track: Record<string, Expression> =
    pitches.length === 0 ? { select: entries(() => voice) } : { select: row([voice]), pitch: entries(pitchEntry) };
  for (const [index, [name, usual]] of VALUE_ROWS.entries()) {
    if (chords.some((chord) => chord.values[index] !== values[index]))
      track[name] = entries((chord) => `${chord.values[index]}`);
    else if (values[index] !== usual) track[name] = row([`${values[index]}`]);
  }
  return track;
}

export class BarWriter {
  private readonly inTicks: Helper;

  constructor(
    private readonly ticksPerWhole: number,
    private readonly helpers: Helpers,
    /** In most files a drum's length is arbitrary. In an exported song it was chosen. */
    private readonly keepsDrumLengths: boolean,
  ) {
    this.inTicks = {
      name: "ticks",
      parameters: "counts",
      purpose: `Lengths in MIDI ticks, ${ticksPerWhole} to the whole note, as a matrix's frames.`,
      run: ["frames = [ ];", `for (count in counts) frames += { count / ${ticksPerWhole} };`, "return frames;"],
    };
  }

  /** The notes with their times counted in frames, if all of them meet the grid. */
  private snapped(notes: readonly BarNote[], grid: number, lengthensDrums: boolean): BarNote[] | undefined {
    const step = this.ticksPerWhole / grid;
    const result: BarNote[] = [];
    for (const note of notes) {
      const [start, end] = [Math.round(note.start / step), Math.round(note.end / step)];
      const endFits = end > start && Math.abs(end * step - note.end) <= note.slack[1];
      if (Math.abs(start * step - note.start) > note.slack[0] || end > MOST_FRAMES) return undefined;
      if (!endFits && !(lengthensDrums && note.pitch === undefined)) return undefined;
      result.push({ ...note, start, end: endFits ? end : start + 1 });
    }
    return result;
  }

  private even(notes: readonly BarNote[]): Bar | undefined {
    const isDrums = notes[0].pitch === undefined && !this.keepsDrumLengths;
    for (const lengthensDrums of isDrums ? [false, true] : [false]) {
      for (const grid of GRIDS.filter((own) => !isDrums || (lengthensDrums ? own >= 8 : own <= FINEST_DRUM_GRID))) {
        const framed = this.snapped(notes, grid, lengthensDrums);
        if (framed === undefined) continue;
        const tracks = lanesOf(framed).map((lane) => {
          const frames: (Chord | string)[] = Array(lane[lane.length - 1].end).fill(REST);
          for (const chord of lane) frames.fill(HOLD, chord.start, chord.end)[chord.start] = chord;
          return trackOf(frames);
        });
        const last = framed.reduce((latest, { end }) => Math.max(latest, end), 0);
        return { matrices: [matrix(literal(fraction(1, grid)), tracks)], ticks: (last * this.ticksPerWhole) / grid };
      }
    }
    return undefined;
  }

  private uneven(lane: readonly Chord[]): Statement {
    const frames: (Chord | string)[] = [];
    const lengths: number[] = [];
    for (const [index, chord] of lane.entries()) {
      const gap = chord.start - (lane[index - 1]?.end ?? 0);
      frames.push(...(gap > 0 ? [REST, chord] : [chord]));
      lengths.push(...(gap > 0 ? [gap] : []), chord.end - chord.start);
    }
    const period = onePeriod(lengths.map(String));
    const fractions = period.map((ticks) => fraction(Number(ticks), this.ticksPerWhole));
    const isPlain = fractions.every((text) => text.length <= 4);
    const subdivision = isPlain ? row(fractions) : this.helpers.call(this.inTicks, [row(period)]);
    return matrix(subdivision, [trackOf(frames)]);
  }

  /** `room` is the ticks that are left of the piece. */
  write(notes: readonly BarNote[], room: number): Bar {
    const ticks = notes.reduce((latest, { end }) => Math.max(latest, end), 0);
    const even = this.even(notes);
    return even && even.ticks <= room + ROUNDING
      ? even
      : { matrices: lanesOf(notes).map((lane) => this.uneven(lane)), ticks };
  }
}
