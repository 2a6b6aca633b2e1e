// The instances of a score, each ready to be run again by the evaluator.
import type { CheckedClass } from "../../analysis/program.js";
import { formatTime } from "../../diagnostics/runtimeFault.js";
import { orderBuses, targetsOf } from "../../render/graph/busOrder.js";
import { sidechainsIn } from "../../render/graph/streams.js";
import { EditCursor } from "../../runtime/edits.js";
import { branch } from "../../runtime/random.js";
import { channelsAfter, channelUse } from "../../score/channels.js";
import type { MovingSetting, Note, Score } from "../../score/score.js";
import { blockCycles, type Channel, type Cycles, effectCycles, type MixReader, noteCycles } from "./cycles.js";
import { type DebuggedSong, idOf, type Scored } from "./song.js";

/** What tells an instance from the others of its class. */
export interface Whereabouts {
  /** The blocks above it, from the top down. */
  readonly blocks: readonly string[];
  /** Its samples, with its tail. */
  readonly start: number;
  readonly end: number;
  /** Of a DSP that runs once for each channel. */
  readonly channel?: Channel;
  /** Of a DSP that is not in a route: `bus hall` or `side-chain kicks`. */
  readonly on?: string;
}

export interface Subject extends Omit<Whereabouts, "blocks"> {
  readonly id: string;
  readonly target: CheckedClass;
  /** An index into the score's `blocks`: the one that selected or routed it. */
  readonly block: number;
  /** Its turn on a sample. Earlier numbers decide first. */
  readonly order: readonly number[];
  readonly moving: readonly MovingSetting[];
  /** The buses whose sound depends on it directly. */
  readonly feeds: readonly number[];
  readonly note?: Note;
  open(): Cycles;
}

/** On one sample, these take their turns in this order. The last follow the sound's way through the buses. */
const BLOCKS = 0;
const NOTES = 1;
const FED = 2;

export function compareOrder({ order: a }: Subject, { order: b }: Subject): number {
  return a.map((part, index) => part - b[index]).find((difference) => difference !== 0) ?? 0;
}

/** Its descendants count too, since they run its code. */
export function isKindOf(target: CheckedClass, ancestor: CheckedClass): boolean {
  return target === ancestor || (target.kind === ancestor.kind && target.ancestorNames.includes(ancestor.name));
}

export function busName({ role, name }: Score["buses"][number]): string | undefined {
  return name === undefined ? undefined : `${role === "bus" ? "bus" : "side-chain"} ${name}`;
}

/** `instrument lead, in main > verse, from 0:01.000 to 0:02.000` */
export function describeInstance(title: string, where: Whereabouts, sampleRate: number): string {
  const { channel, on, blocks, start, end } = where;
  const until = end === Infinity ? "" : ` to ${formatTime(end / sampleRate)}`;
  const parts = [channel && `${channel} channel`, on && `on ${on}`, blocks.length > 0 && `in ${blocks.join(" > ")}`];
  return [title, ...parts.filter(Boolean), `from ${formatTime(start / sampleRate)}${until}`].join(", ");
}

export class Subjects {
  /** By bus: its place in the order that sound flows. */
  private readonly ranks: number[] = [];

  constructor(
    private readonly song: DebuggedSong,
    private readonly scored: Scored,
    private readonly around: MixReader | undefined,
  ) {
    if (scored.score) for (const [rank, bus] of orderBuses(scored.score).order.entries()) this.ranks[bus] = rank;
  }

  /** All that have samples, by rising start. Notes are made as they are asked for. */
  *byStart(): Generator<Subject, undefined> {
    const effects = (this.scored.score?.buses ?? []).flatMap((bus, index) =>
      bus.effects.flatMap((_, effect) => this.effect(index, effect)),
    );
    const others = [...this.scored.blocks.map((_, index) => this.block(index)), ...effects]
      .filter(({ start, end }) => end > start)
      .sort((a, b) => a.start - b.start);
    const notes = this.scored.score?.notes;
    let next = 0;
    for (let index = 0; notes !== undefined && index < notes.count; index++) {
      while (next < others.length && others[next].start <= notes.startOf(index)) yield others[next++];
      yield this.note(index);
    }
    yield* others.slice(next);
  }

  whereabouts({ start, end, channel, on, block }: Subject): Whereabouts {
    const { blocks: all } = this.scored;
    const blocks: string[] = [];
    for (let index = block; index >= 0; index = all[index].parent) blocks.unshift(all[index].target.name);
    return { blocks, start, end, channel, on };
  }

  note(index: number): Subject {
    const around = this.around as MixReader;
    const note = around.score.notes.get(index);
    const { patch, key, start, length, tail, block, moving } = note;
    const feeds = targetsOf(note).map(({ bus }) => bus);
    const isSteered = moving.some(({ curve }) => sidechainsIn(curve).length > 0);
    const order = isSteered ? [FED, Math.min(...feeds.map((bus) => this.ranks[bus])), -1, index] : [NOTES, index];
    const { target } = patch;
    const subject = { id: idOf(target, key), target, start, end: start + length + tail, block, order, moving, feeds };
    return this.edited({ ...subject, note }, () => noteCycles(around, note));
  }

  /** One instance, or one for each channel. */
  effect(bus: number, index: number): Subject[] {
    const around = this.around as MixReader;
    const mix = around.score.buses[bus];
    const { patch, key, end, moving } = mix.effects[index];
    const { target } = patch;
    const heard = mix.effects
      .slice(0, index)
      .reduce((count, each) => channelsAfter(each.patch.target, count), mix.channels);
    const channels = heard === 2 && !channelUse(target).hearsBoth ? (["left", "right"] as const) : [undefined];
    const shared = { target, start: mix.start, end, block: mix.block, on: busName(mix), moving, feeds: [bus] };
    return channels.map((channel, side) => {
      const own = { id: idOf(target, branch(key, side)), channel, order: [FED, this.ranks[bus], index, side] };
      return this.edited({ ...shared, ...own }, () => effectCycles(around, bus, index, channel));
    });
  }

  private block(index: number): Subject {
    const entry = this.scored.blocks[index];
    const { target, key, start, end, parent } = entry;
    const subject = { id: idOf(target, key), target, start, end, block: parent, order: [BLOCKS, index] };
    return this.edited({ ...subject, moving: [], feeds: [] }, () => blockCycles(this.song.world, entry));
  }

  /** It opens quiet, and makes the changes that the debugger has made in it. */
  private edited(subject: Omit<Subject, "open">, open: () => Cycles): Subject {
    return {
      ...subject,
      open: () => {
        const cycles = open();
        const edits = this.song.edits.get(subject.id);
        if (edits !== undefined) cycles.instance.edits = new EditCursor(edits);
        cycles.instance.isQuiet = true;
        return cycles;
      },
    };
  }
}
