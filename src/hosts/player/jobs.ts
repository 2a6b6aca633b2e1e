// What a page and its render workers say to each other.
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Arrangement } from "../../tools/plot/arrangement.js";

/** Sound travels and is kept in segments of this many samples, counted from the start of the piece. */
export const SEGMENT_LENGTH: number = 16_384;

export type SettingValue = number | boolean | string;

export interface SongText {
  readonly path: string;
  readonly text: string;
  /** Changes whenever an include or a sample does. */
  readonly filesVersion: number;
}

/** What to play of a song. A name that the song doesn't have, or no longer has, is ignored unless it is `required`. */
export interface SongRequest {
  readonly song: SongText;
  readonly sampleRate: number;
  /** Either takes the place of `main`. An instrument plays one note. */
  readonly block?: string;
  readonly instrument?: string;
  readonly seed: number;
  readonly settings: readonly Setting[];
  readonly solo: readonly string[];
  readonly mute: readonly string[];
  readonly required?: readonly string[];
  readonly isDrawn?: boolean;
}

/** One of the parameters of the block that is played. */
export interface Knob {
  readonly name: string;
  /** A pitch is a number of semitones, and a class, with its arguments, or a list is its text. */
  readonly initial: SettingValue;
  readonly kind: "number" | "pitch" | "boolean" | "class" | "text";
  /** For a class: those that could take its place. */
  readonly choices: readonly string[];
  /** The comment at the end of its line. */
  readonly remark: string;
  /** For a slider. */
  readonly range: readonly [low: number, high: number, step: number];
}

export interface Setting {
  readonly name: string;
  readonly value: SettingValue;
  /** With this, it holds only while that is the parameter's default. */
  readonly initial?: SettingValue;
}

export interface OpenedSong {
  readonly arrangement: Arrangement;
  /** The names asked for that the song or the prelude has, whether or not they play. */
  readonly solo: readonly string[];
  /** For each note, 1 unless solo or mute silences it. */
  readonly heard: Uint8Array;
  /** The names that `mute` takes for a bus. */
  readonly buses: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface Segment {
  readonly index: number;
  readonly channels: readonly Float32Array[];
}

export interface NoteRequest {
  readonly instrument: string;
  readonly pitch?: number | string;
  readonly velocity?: number;
  readonly set?: Readonly<Record<string, SettingValue>>;
  /** Without it, the note lasts until it is released. */
  readonly samples?: number;
}

/** What any worker may ask of the page. */
export interface PageService {
  /** Rejects with the code `ENOENT` if there is no such file. */
  readFile(path: string, filesVersion: number): Promise<Blob>;
}

export interface Instruments {
  /** Those that the song defines, includes or plays. */
  readonly own: readonly string[];
  readonly prelude: readonly string[];
}

/** What is known of a song once it has passed its checks, whatever becomes of its score. */
export interface LoadedSong {
  readonly instruments: Instruments;
  readonly knobs: readonly Knob[];
}
