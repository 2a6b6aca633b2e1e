// A bus while the score is being made: it grows to fit what feeds it, and then its effects are timed.
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { parameterIndex } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { branch } from "../runtime/random.js";
import type { Route } from "../runtime/routes.js";
import { type ClassValue, MovingValue } from "../runtime/values.js";
import type { World } from "../runtime/world.js";
import type { BlockEntry } from "./blockEntry.js";
import type { Budget } from "./budget.js";
import { channelsAfter, channelUse } from "./channels.js";
import type { Clock } from "./clock.js";
import { tied } from "./curves.js";
import { chainKey } from "./keys.js";
import type { Lanes } from "./lanes.js";
import { narrowedLevel } from "./levels.js";
import { pieceTooLong } from "./messages/limits.js";
import { noKey } from "./messages/mixing.js";
import { settleMoving } from "./movingSettings.js";
import { NO_MOVING, NO_SENDS } from "./noteSetups.js";
import type { Patches } from "./patches.js";
import type { Destination } from "./scope.js";
import type { Bus, Effect, Level, MovingSetting, Send } from "./score.js";
import { noticeMovingArguments } from "./startValues.js";
import { effectTail } from "./tails.js";
import type { Warnings } from "./warnings.js";

/** The time from `start` to `end` must lie within the limit, and be no longer than it. */
export function requireWithinPiece(start: number, end: number, world: World, span: Span): void {
  const limit = LIMITS.pieceSamples;
  if (!(start >= -limit && end <= limit && end - start <= limit)) throw new Fault(pieceTooLong(world.sampleRate), span);
}

/** For a sound from `start` up to `end`. A silent send to a side-chain stays, since it can close a circle. */
export function sendsOf(destinations: readonly Destination[], start: number, end: number): readonly Send[] {
  const sends = destinations.flatMap(({ mix, level }) => {
    const { left, right, motion } = narrowedLevel(level, start, end - 1);
    const isSilent = left === 0 && right === 0 && motion === undefined;
    return isSilent && mix.role === "bus" ? [] : { bus: mix.index, left, right, motion };
  });
  return sends.length === 0 ? NO_SENDS : sends;
}

interface Context {
  readonly world: World;
  readonly patches: Patches;
  readonly budget: Budget;
  readonly lanes: Lanes;
  readonly warnings: Warnings;
}

/** A child of such an effect may make its own key. */
function lacksKey({ target, given }: ClassValue): boolean {
  return target.span.source.isPrelude === true && parameterIndex(target, "by") !== undefined && !given.has("by");
}

/** A slide that is a DSP's argument spans the frames of its block. */
function settingsOfEffect(
  dsp: ClassValue,
  block: BlockEntry,
  clock: Clock,
  span: Span,
  patches: Patches,
): Pick<Effect, "patch" | "moving"> {
  const moving: MovingSetting[] = [];
  const parameters = patches.settingsOf(dsp).map((given, index) => {
    const value = given instanceof MovingValue ? tied(given, block.start, block.end, clock) : given;
    if (!(value instanceof MovingValue)) return value;
    moving.push({ target: index, curve: value.curve });
    return patches.defaultOf(dsp.target, index);
  });
  return { patch: patches.intern(dsp.target, parameters, span), moving: moving.length === 0 ? NO_MOVING : moving };
}

export class Mix implements Bus {
  channels: 1 | 2 = 1;
  left: number = 1;
  right: number = 1;
  motion: Level["motion"];
  sends: readonly Send[] = NO_SENDS;
  readonly effects: Effect[] = [];
  /** Of all that has fed it, while that is nothing. */
  start: number = Infinity;
  end: number = -Infinity;
  /** An instance has been sent to it, at whatever level. */
  hasSenders: boolean = false;

  constructor(
    readonly index: number,
    readonly role: Bus["role"],
    readonly parent: number,
    readonly block: number,
    readonly name?: string,
  ) {}

  hear(start: number, end: number, isStereo: boolean): void {
    if (start < this.start) this.start = start;
    if (end > this.end) this.end = end;
    if (isStereo) this.channels = 2;
  }

  receive(start: number, end: number, isStereo: boolean): void {
    this.hasSenders = true;
    this.hear(start, end, isStereo && this.role !== "sidechain");
  }

  /** Once all that feeds it has been heard. Gives how many channels leave it. */
  addEffects({ chain, spans }: Route, block: BlockEntry, clock: Clock, context: Context): 1 | 2 {
    const { world, patches, budget, lanes } = context;
    // Without DSPs it only passes on what it hears, and lasts no longer than that.
    if (chain.length > 0) this.hear(block.start, block.end, false);
    const { start } = this;
    const length = block.end - block.start;
    const key = chainKey(block.key, this.name);
    let { channels } = this;
    chain.forEach((dsp, index) => {
      const { target } = dsp;
      const span = spans[index];
      budget.spend("blockInstances", index === 0 && this.role === "route" ? 0 : 1, span);
      const settings = settingsOfEffect(dsp, block, clock, span, patches);
      if (settings.moving.length > 0) {
        lanes.addArguments(dsp, span, block.start, block.end, clock);
        noticeMovingArguments(dsp, span, context.warnings);
      }
      if (lacksKey(dsp)) context.warnings.add(span, noKey(target.name));
      let effect = { ...settings, length, tempo: clock.tempoAt(start), key: branch(key, index), span };
      const tailOf = (channel: number): number => effectTail(effect, start, this.end, channel, clock, context);
      this.end += channels === 1 || channelUse(target).hearsBoth ? tailOf(0) : Math.max(tailOf(0), tailOf(1));
      requireWithinPiece(start, this.end, world, span);
      if (effect.moving.length > 0) {
        const { moving, parameters } = settleMoving(effect.patch, effect.moving, start, this.end, patches);
        effect = { ...effect, moving, patch: patches.intern(target, parameters, span) };
        for (const { curve } of moving) budget.holdCurve(curve, span);
      }
      this.effects.push({ ...effect, end: this.end });
      channels = channelsAfter(target, channels);
    });
    return channels;
  }

  /** Hands what leaves it to the mix that hears it, if any does, and to those that it is sent to. */
  close(block: BlockEntry, channels: 1 | 2, heard: Destination | undefined, sends: readonly Destination[]): void {
    heard?.mix.hear(this.start, this.end, channels === 2);
    for (const { mix, isPanned } of sends) mix.receive(this.start, this.end, channels === 2 || isPanned);
    if (this.start > this.end) this.start = this.end = block.start;
    if (sends.length > 0) this.sends = sendsOf(sends, this.start, this.end);
    if (heard !== undefined) Object.assign(this, narrowedLevel(heard.level, this.start, this.end - 1));
  }
}
