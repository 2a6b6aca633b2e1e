// What the page and its render workers say to each other.
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Arrangement } from "../../tools/plot/arrangement.js";

export const SAMPLE_RATE: number = 44_100;
/** Sound travels and is kept in segments of this many samples, counted from the start of the piece. */
export const SEGMENT_LENGTH: number = 16_384;

export type SettingValue = number | boolean | string;

export interface SongText {
  readonly path: string;
  readonly text: string;
  /** Changes whenever an include or a sample does. */
  readonly filesVersion: number;
}

/** A name that the song doesn't have, or no longer has, is ignored. */
export interface SongRequest extends SongText {
  readonly seed: number;
  /** Each holds only while the parameter still has the default that it had when it was set. */
  readonly settings: readonly Setting[];
  readonly solo: readonly string[];
  readonly mute: readonly string[];
}

/** One of `main`'s parameters. */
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

export interface Setting extends Pick<Knob, "name" | "initial"> {
  readonly value: SettingValue;
}

export interface OpenedSong {
  readonly arrangement: Arrangement;
  /** The names asked for that the song or the prelude has, whether or not they play. */
  readonly solo: readonly string[];
  /** For each note, 1 unless solo or mute silences it. */
  readonly heard: Uint8Array;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Segment {
  readonly index: number;
  readonly channels: readonly Float32Array[];
}

export interface NoteRequest {
  readonly instrument: string;
  readonly pitch: number;
  readonly velocity: number;
  readonly samples: number;
}

export type DownloadFormat = "wav" | "flac" | "mp3";

/** What any worker may ask of the page. */
export interface PageService {
  /** Rejects with the code `ENOENT` if there is no such file. */
  readFile(path: string, filesVersion: number): Promise<Blob>;
  /** Tells how far a download has come, from 0 to 1. */
  encoded(fraction: number): void;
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
