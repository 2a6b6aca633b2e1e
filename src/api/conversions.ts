// The options and results of the library's functions for importing, and for writing MIDI.

import type { Bytes } from "../audio/bytes.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { RenderOptions, ScoreOptions } from "./options.js";

/** Lays a song's text out. The entry points hand it in, since the tools are built on the library. */
export type Formatter = (text: string, path: string) => Promise<string>;

export interface ImportOptions extends Pick<ScoreOptions, "path" | "readFile" | "soundfont"> {
  /** The length of a Sample Generator program's sound. Default: a second's worth. */
  readonly samples?: number;
  /** The way to the original's folder from where the text will be saved. It goes before the names of sound files. */
  readonly folder?: string;
  /** How the text names `soundfont`. Default: as it is given, after `folder`. */
  readonly soundfontInText?: string;
}

export interface ImportResult {
  /** Formatted DIMHCS. */
  readonly text: string;
  /** Warnings, such as what was left out. */
  readonly diagnostics: readonly Diagnostic[];
  /** The files that the original includes. */
  readonly files: readonly string[];
}

export type MidiOptions = ScoreOptions & Pick<RenderOptions, "from" | "to" | "solo" | "mute">;

export interface MidiResult {
  /** A standard MIDI file of format 1. */
  readonly bytes: Bytes;
  readonly noteCount: number;
  /** The instruments, in the order of their tracks. */
  readonly tracks: readonly string[];
  readonly seed: number;
  readonly diagnostics: readonly Diagnostic[];
  readonly files: readonly string[];
}
