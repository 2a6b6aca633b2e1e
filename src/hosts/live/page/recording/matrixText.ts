// Writes played notes as a matrix.
import { formatPitch } from "../../../../syntax/pitch.js";
import { formatNumber } from "../../../player/numberText.js";

/** Times are in whole notes, from the bar line at which the matrix starts. */
export interface PlayedNote {
  readonly start: number;
  readonly end: number;
  readonly instrument: string;
  readonly pitch: number;
  readonly velocity: number;
}

export interface MatrixForm {
  /** Frames in a whole note. */
  readonly division: number;
  /** In whole notes. The matrix is a whole number of bars long. */
  readonly barLength: number;
  /** For an `offset` row, unless it is 0. */
  readonly offset: number;
}

/** Times are in frames. */
interface Chord {
  readonly start: number;
  end: number;
  readonly notes: PlayedNote[];
}

const INDENT: string = "    ";
const FRAMES_IN_LINE: number = 16;

/** Keys that go down in one frame, and come up within a frame of each other, are one chord. */
function chordsOf(notes: readonly PlayedNote[], division: number): Chord[] {
  const chords: Chord[] = [];
  for (const note of notes.toSorted((a, b) => a.start - b.start)) {
    const start = Math.max(Math.round(note.start * division), 0);
    const end = Math.max(Math.round(note.end * division), start + 1);
    const fits = (chord: Chord): boolean =>
      chord.start === start &&
      Math.abs(chord.end - end) <= 1 &&
      chord.notes.every(({ instrument, pitch }) => instrument === note.instrument && pitch !== note.pitch);
    const chord = chords.findLast(fits);
    if (chord === undefined) chords.push({ start, end, notes: [note] });
    else Object.assign(chord, { end: Math.max(chord.end, end), notes: [...chord.notes, note] });
  }
  return chords;
}

/** A track plays one chord at a time, so those that overlap go to further tracks. */
function tracksOf(chords: readonly Chord[]): Chord[][] {
  const tracks: Chord[][] = [];
  for (const chord of chords) {
    const free = tracks.find(
      (track) =>
        track[0].notes[0].instrument === chord.notes[0].instrument && track[track.length - 1].end <= chord.start,
    );
    if (free === undefined) tracks.push([chord]);
    else free.push(chord);
  }
  return tracks;
}

function pitchText({ notes }: Chord): string {
  const names = notes.toSorted((a, b) => a.pitch - b.pitch).map(({ pitch }) => formatPitch(pitch));
  return names.length === 1 ? names[0] : `[${names.join(" ")}]`;
}

function velocityText({ notes }: Chord): string {
  return `${Number((notes.reduce((sum, { velocity }) => sum + velocity, 0) / notes.length).toFixed(2))}`;
}

function entriesOf(track: readonly Chord[], frames: number, write: (chord: Chord) => string): string[] {
  const entries: string[] = new Array(frames).fill(".");
  for (const chord of track) entries.fill("-", chord.start, chord.end)[chord.start] = write(chord);
  return entries;
}

function trackLines(track: readonly Chord[], frames: number, perLine: number, offset: number): string[] {
  const isEven = new Set(track.map(velocityText)).size === 1;
  const lists = [pitchText, ...(isEven ? [] : [velocityText])].map((write) => entriesOf(track, frames, write));
  const widths: number[] = new Array(perLine).fill(0);
  for (const entries of lists) {
    for (const [at, { length }] of entries.entries()) widths[at % perLine] = Math.max(widths[at % perLine], length);
  }
  const row = (name: string, value: string): string => `${name.padEnd("velocity".length)} ${value}`;
  const listRow = (name: string, entries: readonly string[]): string[] =>
    Array.from({ length: Math.ceil(frames / perLine) }, (_, line) => {
      const columns = entries.slice(line * perLine, (line + 1) * perLine).map((entry, at) => entry.padEnd(widths[at]));
      const text = line === 0 ? row(name, `[ ${columns.join(" ")}`) : row("", `  ${columns.join(" ")}`);
      return (line + 1) * perLine >= frames ? `${text} ]` : text.trimEnd();
    });
  return [
    row("select", track[0].notes[0].instrument),
    ...listRow("pitch", lists[0]),
    ...(isEven ? [row("velocity", velocityText(track[0]))] : listRow("velocity", lists[1])),
    ...(offset === 0 ? [] : [row("offset", formatNumber(offset))]),
  ];
}

export const indented = (lines: readonly string[]): string[] => lines.map((line) => line && INDENT + line);

/** Each note starts and ends on its nearest frame, and lasts at least one. */
export function matrixLines(notes: readonly PlayedNote[], { division, barLength, offset }: MatrixForm): string[] {
  const chords = chordsOf(notes, division);
  const bar = barLength * division;
  const last = chords.reduce((latest, { end }) => Math.max(latest, end), 1);
  const frames = Math.max(Math.round(Math.ceil(last / bar - 1e-9) * bar), last);
  const perLine = Number.isInteger(bar) ? bar * Math.max(Math.floor(FRAMES_IN_LINE / bar), 1) : FRAMES_IN_LINE;
  const rows = tracksOf(chords).flatMap((track) => ["", ...trackLines(track, frames, perLine, offset)]);
  return [`matrix 1/${division}`, "{", ...indented(rows.slice(1)), "}"];
}
