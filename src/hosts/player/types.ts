// The player as its users see it. docs/player.md describes it.
import type { FileContent } from "../../api/options.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";

export type ParameterValue = number | boolean | string;

export type FileAnswer = FileContent | Blob | Response | undefined;

export interface PlayerOptions {
  /** Names the song in diagnostics, and anchors the files that it reads. Default: `song.dim`. */
  readonly path?: string;
  /** Gives includes, samples and banks: `(path) => fetch(path)`, say. Each is asked for once. */
  readonly readFile?: (path: string) => FileAnswer | Promise<FileAnswer>;
  /** Default: 0. */
  readonly seed?: number | "random";
  /** Plays this block instead of `main`. */
  readonly block?: string;
  readonly set?: Readonly<Record<string, ParameterValue>>;
  readonly solo?: string | readonly string[];
  readonly mute?: string | readonly string[];
  readonly loop?: boolean;
  /** Where `node` is connected. Default: the context's destination. `null` leaves that to you. */
  readonly destination?: AudioNode | null;
  /** The sound that each worker keeps, so that a change computes only what it changed. Default: 64. */
  readonly cacheMegabytes?: number;
  /** The address of a copy of `dimhcs/player/worker`, for a page whose policy allows no `blob:` workers. */
  readonly workerUrl?: string | URL;
}

export interface TriggerOptions {
  /** A name, or semitones above C0. Default: `"A3"`. */
  readonly pitch?: string | number;
  /** Default: 1. */
  readonly velocity?: number;
  /** The note's length. Without it, the note is held until it is released. */
  readonly seconds?: number;
  /** Parameters of the instrument. */
  readonly set?: Readonly<Record<string, ParameterValue>>;
}

export interface TriggeredNote {
  /** When it starts, on the context's clock. */
  readonly time: number;
  /** Ends the note, whose tail rings on. */
  release(): Promise<void>;
}

export interface Parameter {
  readonly name: string;
  readonly kind: "number" | "pitch" | "boolean" | "class" | "text";
  /** A pitch is a number of semitones above C0, and a class or a list is its text. */
  readonly default: ParameterValue;
  readonly value: ParameterValue;
}

interface TimedEvent {
  /** When it sounds, on the context's clock. */
  readonly time: number;
  /** In seconds from the start of the block. */
  readonly position: number;
  /** The block that is played. */
  readonly block: string;
}

export interface BarEvent extends TimedEvent {
  /** Counted from 1. */
  readonly bar: number;
  readonly seconds: number;
  /** The meter: 3 and 4 for 3/4. */
  readonly beats: number;
  readonly unit: number;
}

export interface NoteEvent extends TimedEvent {
  readonly instrument: string;
  /** In semitones above C0. Absent for a note whose track has no `pitch` row. */
  readonly pitch?: number;
  readonly velocity: number;
  readonly seconds: number;
}

export interface PlayerEvents {
  readonly bar: BarEvent;
  readonly note: NoteEvent;
  /** The block has played to its end. */
  readonly end: { readonly block: string };
  /** Something that was already playing has met a fault. */
  readonly error: Error & { readonly diagnostics: readonly Diagnostic[] };
}

/**
 * A change resolves to the time, on the context's clock, from which it is heard. If the song or a name is at fault it
 * rejects with a `DimhcsError`, and the music plays on as it was.
 */
export interface Player {
  /** All the sound comes out here, in stereo. */
  readonly node: GainNode;
  readonly isPlaying: boolean;
  /** In seconds. The duration includes the tails. */
  readonly position: number;
  readonly duration: number;
  readonly block: string;
  readonly parameters: readonly Parameter[];
  /** The song's warnings, and the lines that it has printed. */
  readonly diagnostics: readonly Diagnostic[];

  /** Resolves once sound is scheduled; in an offline context, all of it. */
  play(): Promise<void>;
  pause(): void;
  /** Pauses and rewinds. */
  stop(): void;
  /** Takes seconds, or text: `"1:30"`, or `"8w"` for whole notes. */
  seek(time: number | string): Promise<void>;
  /** Loops the whole block, whose tails ring on into its next pass; or a part of it; or nothing. */
  loop(what: boolean | { readonly from: number | string; readonly to: number | string }): Promise<void>;

  /** `undefined` gives a parameter its default again. */
  set(name: string, value: ParameterValue | undefined): Promise<number>;
  set(values: Readonly<Record<string, ParameterValue | undefined>>): Promise<number>;
  /** Each takes the whole list of instruments and blocks, so `[]` ends it. `mute` takes buses too. */
  solo(names: string | readonly string[]): Promise<number>;
  mute(names: string | readonly string[]): Promise<number>;
  /** Goes on with another version of the song, from the same bar and beat. */
  load(source: FileContent): Promise<number>;
  /** Plays another block from the next bar line. Resolves to nothing if a later call takes its place first. */
  queue(block: string, options?: Pick<PlayerOptions, "set" | "loop">): Promise<number | undefined>;

  /** Plays a note of an instrument of the song or the prelude, at once. */
  trigger(instrument: string, options?: TriggerOptions): Promise<TriggeredNote>;
  /** Compiles an instrument ahead, so that its first note is as prompt as the rest. */
  prepare(instrument: string, options?: TriggerOptions): Promise<void>;

  /** Returns a function that stops the listening. */
  on<Name extends keyof PlayerEvents>(name: Name, listener: (event: PlayerEvents[Name]) => void): () => void;
  /** Falls silent, and ends the workers. */
  close(): void;
}
