// A bus while the score is being made: it grows to fit what feeds it, and then its effects are timed.

import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { Fault } from "../runtime/fault.js";
import type { Route } from "../runtime/instance.js";
import { branch } from "../runtime/random.js";
import type { World } from "../runtime/world.js";
import type { BlockEntry } from "./blockEntry.js";
import type { Budget } from "./budget.js";
import { channelsAfter, channelUse } from "./channels.js";
import type { Clock } from "./clock.js";
import { effectInstance } from "./evaluatedInstance.js";
import { pieceTooLong } from "./messages.js";
import type { Patches } from "./patches.js";
import type { Bus, Effect, Send } from "./score.js";
import { measureTail } from "./tails.js";

/** Below an instance's key, its own draws count from 0 upwards. These lead to what it starts. */
export const CHILDREN_BRANCH = -1;
const EFFECTS_BRANCH = -2;

/** The side away from `pan`. At the very edge it is silent, which the cosine just misses. */
export function farSideLevel(pan: number): number {
  return Math.abs(pan) >= 1 ? 0 : Math.cos((Math.abs(pan) * Math.PI) / 2);
}

/** The time from `start` to `end` must lie within the limit, and be no longer than it. */
export function requireWithinPiece(start: number, end: number, world: World, span: Span): void {
  const limit = LIMITS.pieceSamples;
  if (!(start >= -limit && end <= limit && end - start <= limit)) throw new Fault(pieceTooLong(world.sampleRate), span);
}

export class Mix implements Bus {
  channels: 1 | 2 = 1;
  readonly effects: Effect[] = [];
  readonly sends: Send[] = [];

  get role(): Bus["role"] {
    return this.index === 0 ? "file" : "route";
  }

  constructor(
    readonly index: number,
    readonly parent: number,
    readonly block: number,
    public start: number,
    public end: number,
    readonly left: number,
    readonly right: number,
  ) {}

  hear(start: number, end: number, isStereo: boolean): void {
    if (start < this.start) this.start = start;
    if (end > this.end) this.end = end;
    if (isStereo) this.channels = 2;
  }

  /** Once all that feeds it has been heard. Gives how many channels leave it. */
  addEffects(
    { chain, spans }: Route,
    block: BlockEntry,
    clock: Clock,
    { world, patches, budget }: { world: World; patches: Patches; budget: Budget },
  ): 1 | 2 {
    const length = block.end - block.start;
    const tempo = clock.tempoAt(this.start);
    let { channels } = this;
    chain.forEach((dsp, index) => {
      const { target } = dsp;
      const span = spans[index];
      budget.spend("blockInstances", index === 0 ? 0 : 1, span);
      const patch = patches.intern(target, patches.settingsOf(dsp), span);
      const effect = { patch, length, tempo, key: branch(branch(block.key, EFFECTS_BRANCH), index), moving: [], span };
      const tailOf = (channel: number): number =>
        measureTail(target, effectInstance(world, effect, this.start, channel), budget);
      this.end += channels === 1 || channelUse(target).hearsBoth ? tailOf(0) : Math.max(tailOf(0), tailOf(1));
      requireWithinPiece(this.start, this.end, world, span);
      this.effects.push({ ...effect, end: this.end });
      channels = channelsAfter(target, channels);
    });
    return channels;
  }
}
