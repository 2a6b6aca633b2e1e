// The options of the public functions. docs/library.md describes them for users.
import type { ByteSink } from "../audio/meteredEncoder.js";
import type { Encoding } from "../audio/writers/encoder.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";

export type FileContent = string | Uint8Array | ArrayBuffer;

/** Gives `undefined`, or throws, for a file that isn't there. */
export type ReadFile = (path: string) => FileContent | undefined | Promise<FileContent | undefined>;

/** Seconds, or text: `"12.5"`, `"1:30"`, or `"8w"` for whole notes. */
export type Time = number | string;

export interface Progress {
  /** From 0 to 1, over all the passes that the render needs. */
  readonly fraction: number;
}

export interface ScoreOptions {
  /** Names the song in diagnostics, and anchors the files that it reads. Default: `song.dim`. */
  readonly path?: string;
  /** Replaces the file system. */
  readonly readFile?: ReadFile;
  readonly signal?: AbortSignal;
  /** Told of each file that the song reads, or fails to. */
  readonly onFile?: (path: string) => void;
  /** Takes each line that `print` writes, as it is written. */
  readonly onPrint?: (line: Diagnostic) => void;
  /** Default: 44100. */
  readonly sampleRate?: number;
  /** Default: 0. */
  readonly seed?: number | "random";
  /** Takes this block instead of `main`. */
  readonly block?: string;
  /** Takes one note of this instrument instead of `main`. */
  readonly instrument?: string;
  /** The note's pitch: a name, or semitones above C0. Default: `"A3"`. */
  readonly pitch?: string | number;
  /** The note's velocity. Default: 1. */
  readonly velocity?: number;
  /** The note's length. Default: a second's worth. */
  readonly samples?: number;
  /** The SoundFont or SFZ that plays a MIDI file. Like the files that a song names, it is found from `path`. */
  readonly soundfont?: string;
  /** Parameters of the block or instrument that is taken. */
  readonly set?: Readonly<Record<string, number | boolean | string>>;
}

export interface RenderOptions extends ScoreOptions {
  readonly from?: Time;
  readonly to?: Time;
  /** Instruments or blocks, of which only these are heard. */
  readonly solo?: string | readonly string[];
  readonly mute?: string | readonly string[];
  /** Folds what rings past the end onto the start, for a seamless loop one pass long. */
  readonly loop?: boolean;
  /** One pass, then its part from here on once more, as it sounds when it repeats. That second time is the loop. */
  readonly loopFrom?: Time;
  /** Scales the peak to this level in dBFS; `true` is -1. */
  readonly normalize?: boolean | number;
  /** Brings the integrated loudness to this level in LUFS, through a true-peak limiter. */
  readonly lufs?: number;
  /** That limiter's ceiling in dBTP. Default: -1. Without `lufs`, it only limits. */
  readonly truePeak?: number;
  /** Drops the end that stays below -80 dBFS. */
  readonly trim?: boolean;
  /** Also gives `tracks`: what the rendered block's route hears, by the classes that its rows select and by its buses. */
  readonly multitrack?: boolean;
  /** The most threads to use. Default: every core. */
  readonly threads?: number;
  /** Whether identical instances are computed once. Default: true. */
  readonly reuse?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

export interface StreamOptions extends RenderOptions {
  /** Saves a copy: each chunk is then valid only until the next is asked for, and must not be written to. */
  readonly borrowChunks?: boolean;
}

export interface PrepareOptions extends StreamOptions {
  /** How much sound is kept, for later renders and edits to play again. Default: 512. */
  readonly cacheMegabytes?: number;
}

export interface AudioOptions extends RenderOptions, Partial<Encoding> {
  /** Takes a file's bytes as they are made, so that they aren't held. The mix has no name; a track has. */
  readonly openFile?: (track: string | undefined) => ByteSink;
}

export const DEFAULTS = {
  path: "song.dim",
  sampleRate: 44_100,
  seed: 0,
  block: "main",
  pitch: "A3",
  velocity: 1,
  normalize: -1,
  cacheMegabytes: 512,
  truePeak: -1,
} as const;

/** Short enough to type again. */
export function randomSeed(): number {
  return Math.floor(Math.random() * 1e9);
}
