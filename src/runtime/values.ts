// The values that the evaluator computes with, and that the score hands to the kernels.

import type { CheckedClass, ControlName } from "../analysis/program.js";
import type { OpenBank } from "../audio/banks/openBank.js";
import type { SoundLoop } from "../audio/read.js";
import type { Curve } from "./curve.js";

/** A pitch is a number of semitones above C0. */
export type Value = number | boolean | string | Control | List | Wave | ClassValue | MovingValue | Split;

export class Control {
  static readonly rest: Control = new Control("rest");
  static readonly hold: Control = new Control("hold");
  static readonly keep: Control = new Control("keep");

  private constructor(readonly name: ControlName) {}
}

/** Assignment copies a list, lazily: one that is `shared` is copied before it is written to. */
export class List {
  shared: boolean = false;

  /** An entry that was never assigned is `undefined`. */
  constructor(readonly entries: (Value | undefined)[]) {}

  get length(): number {
    return this.entries.length;
  }
}

/** What a wave's file says. */
export interface WaveFacts {
  /** As the song has it. */
  readonly path?: string;
  readonly sampleRate?: number;
  /** A pitch. */
  readonly root?: number;
  /** In the wave's own samples. */
  readonly loop?: SoundLoop;
  /** A bank is a wave of no length. */
  readonly bank?: OpenBank;
}

/** A list of numbers that can't be assigned to, and that reads as 0 outside its length. */
export class Wave {
  private sides: readonly Wave[] | undefined;

  constructor(
    /** At least one channel, all of one length. */
    readonly channels: readonly (Float32Array | Float64Array)[],
    /** What it was converted from. A loop is a whole number of samples only there. */
    readonly original?: { readonly wave: Wave; readonly sampleRate: number },
    readonly facts: WaveFacts = {},
  ) {}

  get length(): number {
    return this.channels[0].length;
  }

  /** The mean of the channels at a whole index. */
  at(index: number): number {
    if (!(index >= 0 && index < this.length)) return 0;
    let sum = this.channels[0][index];
    for (let channel = 1; channel < this.channels.length; channel++) sum += this.channels[channel][index];
    return sum / this.channels.length;
  }

  side(which: "left" | "right"): Wave {
    if (this.channels.length === 1) return this;
    this.sides ??= this.channels.slice(0, 2).map((channel) => new Wave([channel], undefined, this.facts));
    return this.sides[which === "left" ? 0 : 1];
  }
}

/** An instrument, block or DSP, with the arguments it has been given. */
export class ClassValue {
  constructor(
    readonly target: CheckedClass,
    readonly given: ReadonlyMap<string, Value> = new Map(),
  ) {}
}

/** A number or a pitch that is a function of the sample. Only blocks and constants hold one. */
export class MovingValue {
  constructor(
    readonly curve: Curve,
    /** Its slides and operations, each counted once for every use. */
    readonly size: number,
    /** It is fit for a score: each slide in it has a span, and each side-chain a bus. */
    readonly isTied: boolean,
    readonly readsSidechain: boolean,
  ) {}
}

/** One entry of a row that divides its frame evenly among its own. It is never written to. */
export class Split {
  /** How many entries it has, with those of the splits in it counted in their place. */
  readonly parts: number;

  constructor(readonly entries: readonly Value[]) {
    this.parts = entries.reduce((sum: number, entry) => sum + (entry instanceof Split ? entry.parts : 1), 0);
  }
}
