// The nodes of the mix graph. A bus is a sum, and then one node for each of its DSPs.
import type { Effect, Level, Repeat } from "../../score/score.js";

export const UNITY: Level = { left: 1, right: 1 };

export interface Edge {
  readonly to: SumNode;
  readonly level: Level;
}

interface Node {
  /** Its index in the graph's `nodes`. */
  order: number;
  /** An index into the score's `buses`; -1 for an output. */
  readonly bus: number;
  /** A sum adds its groups of notes first, and then nodes by rising rank. */
  readonly rank: number;
  /** Those of its bus, effects' tails included. */
  readonly start: number;
  readonly end: number;
  /** The time from which it is computed. A DSP that is still running has heard everything since its start. */
  readonly neededFrom: number;
  /** Of what leaves it. */
  readonly channels: 1 | 2;
  /** The next DSP of its bus, which works on its sound where that lies. Only the last node of a bus has edges. */
  next: EffectNode | undefined;
  edges: readonly Edge[];
  /** It is what `sidechain:name` reads. */
  isSidechain: boolean;
}

export interface SumNode extends Node {
  readonly kind: "sum";
  /** Present if it sums only one repeat's notes, on their way to its bus. */
  readonly repeat?: Repeat;
  /** The nodes of the repeats that feed it, by their index in the score. */
  repeats?: Map<number, SumNode>;
}

export interface EffectNode extends Node {
  readonly kind: "effect";
  readonly effect: Effect;
  readonly input: MixNode;
}

export type MixNode = SumNode | EffectNode;
