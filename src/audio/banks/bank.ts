// What SoundFonts and SFZ files have in common. A preset has zones; a zone that a note strikes gives a voice.
import { AudioFileError } from "../error.js";
import type { LoopPoints } from "../readers/sound.js";
import type { Curve } from "./curves.js";

export interface Bank {
  /** By bank, then by number. */
  readonly presets: readonly Preset[];
  /** Where the controllers stand until a song moves them, by number. Others are at 0. */
  readonly controllers: ReadonlyMap<number, number>;
  readonly warnings: readonly string[];
}

export interface Preset {
  readonly bank: number;
  readonly number: number;
  readonly name: string;
  readonly zones: readonly Zone[];
  /** The keys that choose an articulation, and the one in force at first. */
  readonly switches?: { readonly keys: ReadonlySet<number>; readonly first: number };
}

/** Both ends count. */
export type Range = readonly [low: number, high: number];

export function isIn(value: number, range: Range): boolean {
  return value >= range[0] && value <= range[1];
}

export interface Zone {
  readonly keys: Range;
  readonly velocities: Range;
  readonly conditions?: Conditions;
  readonly choke?: Choke;
  /** Shares of the sound, from 0 to 1, that the bank would send to these effects. */
  readonly sends?: Sends;
  voice(strike: Strike): Voice;
}

export interface Sends {
  readonly reverb: number;
  readonly chorus: number;
}

/** What else decides whether a zone sounds. */
export interface Conditions {
  /** `first` and `legato` ask whether another key is down. */
  readonly trigger: "attack" | "release" | "first" | "legato";
  /** A round robin: it sounds on this turn, counted from 0, of every `turns`. */
  readonly turn: number;
  readonly turns: number;
  /** The note's draw must be at least the first and below the second. */
  readonly draws: Range;
  readonly controllers: ReadonlyMap<number, Range>;
  readonly lastSwitch?: Range;
  readonly previousKey?: number;
}

export interface Choke {
  readonly group: number;
  /** A later note of this group stops the voice. */
  readonly by?: number;
  /** How long it then takes to fall silent. Without it, the voice is released. */
  readonly seconds?: number;
  /** The most notes of the group that sound at once, in all and on one key. */
  readonly mostNotes?: number;
  readonly mostOnKey?: number;
}

/** A note's start, in MIDI's terms. */
export interface Strike {
  readonly key: number;
  readonly velocity: number;
  /** From 0 to 127, by a controller's number, `PRESSURE` or `WHEEL`. */
  controller(number: number): number;
  /** The next of the note's random numbers, from 0 to 1. */
  draw(): number;
  heldSeconds(): number;
}

export const MODULATION = 1;
export const VOLUME = 7;
export const BALANCE = 10;
export const EXPRESSION = 11;
export const WHEEL = 128;
export const PRESSURE = 129;
/** The wheel stands at 64 and moves this far for a semitone, past its ends too. */
export const WHEEL_PER_SEMITONE = 32;

/** The controllers that may move during a note, in the order in which the voice player takes them. */
export const MOVING_CONTROLLERS: readonly number[] = [MODULATION, VOLUME, BALANCE, EXPRESSION, PRESSURE, WHEEL];

export type Loop = LoopPoints;

export interface SampleOutline {
  readonly sampleRate: number;
  readonly length: number;
  /** False only if the sample is known to have no loop of its own. */
  readonly mayLoop: boolean;
  /** A key, which may have a fraction. Known only of a sample that has been decoded. */
  readonly root?: number;
}

export interface SampleData {
  readonly sampleRate: number;
  /** One or two. Full scale is 32768 for integers. */
  readonly channels: readonly (Int16Array | Float32Array)[];
  readonly loop?: Loop;
}

/** Both functions may throw an `AudioFileError`. */
export interface BankSample {
  readonly name: string;
  /** Reads no more than headers. */
  outline(): SampleOutline;
  load(mostSamples: number): Promise<SampleData>;
}

/** Times are in seconds and levels from 0 to 1. `decay` and `release` are the times of a fall from 1 to 0. */
export interface Envelope {
  readonly delay: number;
  readonly start: number;
  readonly attack: number;
  readonly hold: number;
  readonly decay: number;
  readonly sustain: number;
  readonly release: number;
}

/** The levels of a volume envelope's decay, sustain and release span this many decibels. */
export const ENVELOPE_DECIBELS = 96;

/** What a source adds at its full level: cents, cents and decibels. */
export interface Depths {
  readonly toPitch: number;
  readonly toCutoff: number;
  readonly toVolume: number;
}

export interface ModulationEnvelope extends Envelope, Depths {
  /** Bends the attack, which is otherwise straight. */
  readonly attackCurve?: Curve;
}

/** A triangle from -1 to 1 that starts upwards from 0. */
export interface Lfo extends Depths {
  readonly delay: number;
  readonly fade: number;
  /** In absolute cents, where 6900 is 440 Hz. */
  readonly frequency: number;
}

export type FilterKind = "lowpass" | "highpass" | "bandpass" | "notch" | "gentleLowpass" | "gentleHighpass";

export type ModulationTarget =
  | { readonly of: "voice"; readonly field: "pitch" | "attenuation" | "pan" | "cutoff" | "resonance" }
  | { readonly of: "envelope"; readonly index: number; readonly field: keyof Depths }
  | { readonly of: "lfo"; readonly index: number; readonly field: keyof Depths | "frequency" };

/** Adds `amount` times the product of one or two moving controllers, each through its curve. */
export interface Modulator {
  readonly target: ModulationTarget;
  readonly amount: number;
  readonly sources: readonly { readonly controller: number; readonly curve: Curve }[];
}

export interface Voice {
  readonly sample: BankSample;
  /** The part of the sample that is played. */
  readonly start: number;
  readonly end: number;
  /** `ifAny` is `always` for a sample that has a loop. `oneShot` has none, and takes no notice of the note's end. */
  readonly looping: "never" | "always" | "whileHeld" | "ifAny" | "oneShot";
  /** In place of the sample's own points. */
  readonly loop: Partial<Loop>;
  /** Seconds until the voice starts, from the note's start or, for a release trigger, its end. */
  readonly delay: number;
  /** In cents above the recorded speed. */
  readonly pitch: number;
  /** In decibels. Modulators can't bring it below `leastAttenuation`. */
  readonly attenuation: number;
  readonly leastAttenuation: number;
  /** A factor, beside the pan law's, which is 0.707 in the middle. */
  readonly gain: number;
  /** From -1 to 1. */
  readonly pan: number;
  /** Of a stereo sample: 1 leaves it, 0 makes it mono, -1 swaps its sides. */
  readonly width: number;
  readonly filter: FilterKind;
  /** In absolute cents. A lowpass at `OPEN_CUTOFF` with no resonance is left out. */
  readonly cutoff: number;
  /** In decibels above a flat response. */
  readonly resonance: number;
  /** Whether the level falls by half of the resonance. */
  readonly evensResonance: boolean;
  readonly volumeEnvelope: Envelope;
  readonly envelopes: readonly ModulationEnvelope[];
  readonly lfos: readonly Lfo[];
  readonly modulators: readonly Modulator[];
}

export const OPEN_CUTOFF = 13_500;

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** The mean of the zones that a note strikes, since an effect is fed by whole notes. Nothing if it strikes none. */
export function sendsOf(preset: Preset, key: number, velocity: number): Sends | undefined {
  try {
    const zones = preset.zones.filter((zone) => isIn(key, zone.keys) && isIn(velocity, zone.velocities));
    const mean = (effect: keyof Sends): number =>
      zones.reduce((sum, { sends }) => sum + (sends?.[effect] ?? 0), 0) / zones.length;
    return zones.length === 0 ? undefined : { reverb: mean("reverb"), chorus: mean("chorus") };
  } catch (error) {
    // The note that plays a damaged preset reports it.
    if (error instanceof AudioFileError) return undefined;
    throw error;
  }
}

/** The same error, with the name of the sample that it is about. */
export function inSample(name: string, error: unknown): unknown {
  return error instanceof AudioFileError ? new AudioFileError(`in its sample \`${name}\`, ${error.message}`) : error;
}
