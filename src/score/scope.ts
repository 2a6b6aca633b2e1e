// What a block instance hands down to all that it starts.
import type { Meter, Swing } from "../runtime/groove.js";
import type { Quantity } from "../runtime/moving.js";
import type { BlockEntry } from "./blockEntry.js";
import type { Clock } from "./clock.js";
import type { Mix } from "./mix.js";
import type { Level } from "./score.js";

/** A bus or side-chain, and what applies on the way to it. */
export interface Destination {
  readonly mix: Mix;
  readonly level: Level;
  /** A track on the way has a `pan` row. */
  readonly isPanned: boolean;
}

export interface Groove {
  /** Absent if it is straight. */
  readonly swing: Swing | undefined;
  /** The whole notes from the start of the swing's grid to the start of the block. */
  readonly swingOrigin: number;
  readonly meter: Meter;
}

export interface Surroundings {
  /** Where its sound is heard, and at what level. */
  readonly mix: Mix;
  readonly level: Level;
  /** The nearest bus or side-chain of each name. */
  readonly destinations: ReadonlyMap<string, Destination>;
  readonly transposition: Quantity;
  readonly groove: Groove;
  /** Of the block itself: `main` is 1. */
  readonly depth: number;
}

/** A block instance that has run, while its passes are turned into instances. */
export interface Scope extends Surroundings {
  readonly entry: BlockEntry;
  readonly index: number;
  readonly clock: Clock;
}
