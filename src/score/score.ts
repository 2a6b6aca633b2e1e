// The score: every instance of a piece, with its times in samples. It needs no audio to be made.

import type { CheckedClass, Track } from "../analysis/program.js";
import type { NoteVoices } from "../audio/banks/openBank.js";
import type { Span } from "../diagnostics/source.js";
import type { Curve, MakeUp, Moving } from "../runtime/curve.js";
import type { Meter } from "../runtime/groove.js";
import type { RandomKey } from "../runtime/random.js";
import type { Value, Wave } from "../runtime/values.js";
import type { World } from "../runtime/world.js";
import type { NoteTable } from "./noteTable.js";

/** A class with its parameters settled. Instances whose settings are equal share one object. */
export interface Patch {
  readonly target: CheckedClass;
  /** One for each of `target.parameters`, never written to. An instrument's or DSP's hold no control, split or moving value. */
  readonly parameters: readonly Value[];
  /** `selected_wave`. Present exactly if the instrument reads it. */
  readonly wave?: Wave;
  /** Of a note that plays a bank: the zones that it sounds, and when other notes choke them. */
  readonly voices?: NoteVoices;
}

/** A new value for a playing note, from the cycle whose `lifetime` is `at`. */
export interface LegatoChange {
  /** Above 0. It is below the note's length unless a gate has shortened that, and always below the tail's end. */
  readonly at: number;
  /** An index into the class's parameters, or the selected pitch. */
  readonly target: number | "pitch";
  readonly value: Value;
}

/** Factors for the two channels: `gain` and `pan` rows, those of unrouted blocks above included. */
export interface Level {
  readonly left: number;
  readonly right: number;
  /** What moves, if anything does: further factors, a choke's fade included. Without a pan, both are one object. */
  readonly motion?: { readonly left: Curve; readonly right: Curve };
}

/** Sound that also goes to a bus or side-chain. Its level is all that applies on the way there. */
export interface Send extends Level {
  /** An index into the score's `buses`. */
  readonly bus: number;
}

/** A parameter or pitch that is set before every cycle. The patch's own value for it counts for nothing. */
export interface MovingSetting {
  /** An index into the class's parameters, or the selected pitch. */
  readonly target: number | "pitch";
  readonly curve: Curve;
}

/** A held frame in which a row has a new entry. */
export interface HeldFrame {
  readonly row: string;
  readonly frame: number;
  /** Of the piece. */
  readonly sample: number;
}

/** The part of a note that many others may share. */
export interface NoteSetup extends Pick<Level, "motion"> {
  readonly patch: Patch;
  /** The track that started it. Absent for a lone note. */
  readonly track?: Track;
  /** An index into the score's `buses`. */
  readonly bus: number;
  /** In order of time. */
  readonly changes: readonly LegatoChange[];
  /** The pitch first, then by rising index. None has a target that is also among `changes`. */
  readonly moving: readonly MovingSetting[];
  readonly sends: readonly Send[];
  /** In order of time. They change no sound, and lead from it back to the text. */
  readonly heldFrames?: readonly HeldFrame[];
  /** The sample on which its choke group begins to fade it out. The fade is in `motion`, and in that of each send. */
  readonly chokedAt?: number;
}

export interface Note extends NoteSetup, Level {
  /** May be below 0. */
  readonly start: number;
  /** Above 0. The note sounds for `length + tail` samples. */
  readonly length: number;
  readonly tail: number;
  readonly pitch: number;
  readonly velocity: number;
  readonly tempo: number;
  readonly key: RandomKey;
  /** An index into the score's `blocks`. */
  readonly block: number;
  /** Of its track. */
  readonly frame: number;
}

/** Notes of one unrouted block instance, all heard in one bus, that other instances play too. */
export interface Repeat {
  /** Repeats with the same number have the same notes at the same distances. */
  readonly sound: number;
  readonly bus: number;
  /** Of its notes, tails included. */
  readonly start: number;
  readonly end: number;
}

export interface Repeats {
  readonly all: readonly Repeat[];
  /** For each note: an index into `all`, or -1. A note that has one is plain. */
  readonly ofNotes: Int32Array;
}

/** One DSP of a route. It runs from its bus's start up to `end`, and is silent after that. */
export interface Effect {
  readonly patch: Patch;
  /** What the DSP reads as `length`. */
  readonly length: number;
  /** Includes its tail. */
  readonly end: number;
  readonly tempo: number;
  /** A DSP that runs once for each channel draws from `branch(key, channel)`; any other from `branch(key, 0)`. */
  readonly key: RandomKey;
  /** By rising index. */
  readonly moving: readonly MovingSetting[];
  readonly span: Span;
}

/**
 * Where notes and other buses are summed, and go through effects. Its level and its sends follow its effects.
 * A block instance has a `route` if it has DSPs there or its track sends, and a `bus` or `sidechain` for each that it
 * declares. One to which nothing is sent has no length.
 */
export interface Bus extends Level {
  readonly role: "file" | "route" | "bus" | "sidechain";
  /** Of a `bus` or `sidechain`. */
  readonly name?: string;
  /** Where it is heard: a lower index. -1 for a side-chain, and for bus 0, which is the file and has no effects. */
  readonly parent: number;
  readonly sends: readonly Send[];
  /** May be below 0. Nothing that feeds the bus starts before `start` or ends after the first effect's end. */
  readonly start: number;
  readonly end: number;
  /** Of the sum that enters the first effect. */
  readonly channels: 1 | 2;
  readonly effects: readonly Effect[];
  /** An index into `blocks`; -1 for bus 0. */
  readonly block: number;
}

export interface BlockInstance {
  readonly target: CheckedClass;
  /** A lower index; -1 for the block being rendered. */
  readonly parent: number;
  /** Its frames, after cuts and offsets. */
  readonly start: number;
  readonly end: number;
  /** The track and frame that started it. Absent for the block being rendered. */
  readonly track?: Track;
  readonly frame: number;
  readonly heldFrames?: readonly HeldFrame[];
}

/** Converts between samples and whole notes of a block. Neither is rounded. */
export interface Timeline {
  sampleAt(wholeNotes: number): number;
  wholeNotesAt(sample: number): number;
  tempoAt(sample: number): number;
  /** Whether one tempo holds at all the samples from `first` to `last`. */
  isSteady(first: number, last: number): boolean;
  readonly makeUp?: MakeUp;
}

/** A time with one meter. It lasts until the next begins, and its last bar may be cut short. */
export interface MeterSection {
  /** A sample, not rounded. A bar begins here. */
  readonly start: number;
  /** That bar's number. Bars count from 0 through the whole piece. */
  readonly firstBar: number;
  readonly meter: Meter;
  /** Of the block whose meter it is: a bar is `beats / unit` of these whole notes. */
  readonly clock: Timeline;
}

/** Converts between samples and bars, with their fractions. The first and last sections extend outwards. */
export interface Bars {
  /** At least one, by rising start. */
  readonly sections: readonly MeterSection[];
  sectionAt(sample: number): MeterSection;
  barAt(sample: number): number;
  sampleAt(bar: number): number;
}

/** A time for which a lane has a value. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  /** It reads no side-chain. */
  readonly value: Moving;
}

/** A row or an argument that moves, at the place where its slides get their spans, or a tempo that changes. */
export interface Lane {
  /** The row's or the parameter's. A send's is as in `-> hall`. */
  readonly name: string;
  /** The names of the classes that it is given to. */
  readonly owners: readonly string[];
  readonly span: Span;
  readonly isPitch: boolean;
  /** At least one, by rising start. They overlap where instances do. */
  readonly stretches: readonly Stretch[];
}

export interface Score {
  readonly world: World;
  /** Of the file, tails included. */
  readonly length: number;
  /** Of the one pass that is the piece. */
  readonly passLength: number;
  readonly channels: 1 | 2;
  readonly notes: NoteTable;
  readonly buses: readonly Bus[];
  /** Empty for a lone note, whose `block` is -1. */
  readonly blocks: readonly BlockInstance[];
  /** Of the block being rendered. */
  readonly timeline: Timeline;
  readonly bars: Bars;
  /** By rising start. */
  readonly lanes: readonly Lane[];
  /** What the notes and DSPs of a block instance read as `position`. For -1 it is `timeline`. */
  clockOf(block: number): Timeline;
}
