// A piece with an introduction and a loop: its score, and a delayed copy of all that starts in the part that repeats.
import type { Curve, Moving } from "../../runtime/curve.js";
import { memoised } from "../../runtime/memo.js";
import { NoteTable } from "../../score/noteTable.js";
import type { BlockInstance, Bus, Effect, Level, Note, Score, Timeline } from "../../score/score.js";
import { channelsAt } from "../graph/mixGraph.js";
import { UNITY } from "../graph/nodes.js";
import { pointBeforeDynamics } from "./dynamics.js";

/** Holds the rendered block's compressor or limiter and what follows it, which hear both times as one sound. */
const JOINT_BUS = 1;
const UNUSED_BUS: Bus = {
  ...{ role: "route", parent: 0, block: -1, start: 0, end: 0, channels: 1 },
  ...{ ...UNITY, effects: [], sends: [] },
};

/** Moves the parts of a score to other buses and blocks, and later in time. */
class Shift {
  readonly curve: (curve: Curve) => Curve = memoised((curve) => this.newCurve(curve));

  constructor(
    readonly delay: number,
    readonly bus: (index: number) => number,
    readonly block: (index: number) => number,
  ) {}

  note(note: Note): Note {
    const { start, bus, block, chokedAt } = note;
    const times = { start: start + this.delay, chokedAt: chokedAt === undefined ? undefined : chokedAt + this.delay };
    return { ...this.routed(this.moving(note)), ...times, bus: this.bus(bus), block: this.block(block) };
  }

  effect(effect: Effect): Effect {
    return { ...this.moving(effect), end: effect.end + this.delay };
  }

  wholeBus(bus: Bus): Bus {
    const { role, name, channels, left, right, motion, sends } = bus;
    return {
      ...this.routed({ left, right, motion, sends }),
      ...{ role, name, channels, start: bus.start + this.delay, end: bus.end + this.delay },
      parent: bus.parent < 0 ? -1 : this.bus(bus.parent),
      block: this.block(bus.block),
      effects: bus.effects.map((effect) => this.effect(effect)),
    };
  }

  private moving<Owner extends Note | Effect>(owner: Owner): Owner {
    return { ...owner, moving: owner.moving.map(({ target, curve }) => ({ target, curve: this.curve(curve) })) };
  }

  private routed<Source extends Level & Pick<Bus, "sends">>(source: Source): Source {
    const sends = source.sends.map((send) => ({ ...withMotion(send, this.curve), bus: this.bus(send.bus) }));
    return { ...withMotion(source, this.curve), sends };
  }

  private newCurve(curve: Curve): Curve {
    const { delay } = this;
    const moved = (value: Moving): Moving => (typeof value === "number" ? value : this.curve(value));
    switch (curve.kind) {
      case "slide":
        return { ...curve, start: curve.start + delay };
      case "steps":
        return { ...curve, starts: curve.starts.map((start) => start + delay), values: curve.values.map(moved) };
      case "operation":
        return { ...curve, operands: curve.operands.map(moved) };
      case "sidechain":
        return { ...curve, bus: this.bus(curve.bus) };
      case "computed":
        return { kind: "computed", at: (sample) => curve.at(sample - delay) };
    }
  }
}

function withMotion<Owner extends Level>(level: Owner, change: (curve: Curve) => Curve): Owner {
  const { motion } = level;
  return motion ? { ...level, motion: { left: change(motion.left), right: change(motion.right) } } : level;
}

function switchAt(sample: number, before: Moving, after: Moving): Curve {
  return { kind: "steps", starts: [sample - 1, sample], values: [before, after] };
}

/** A DSP may make sound of its own, which must not be heard before the second time begins. */
function silentUntil(sample: number, bus: Bus): Bus {
  if (bus.start >= sample || bus.effects.length === 0) return bus;
  const gated = <Owner extends Level>(level: Owner): Owner => {
    const [left, right] = [level.motion?.left, level.motion?.right].map((curve) => switchAt(sample, 0, curve ?? 1));
    return { ...level, motion: { left, right: level.motion?.left === level.motion?.right ? left : right } };
  };
  return { ...gated(bus), sends: bus.sends.map(gated) };
}

function delayedClock(clock: Timeline, delay: number): Timeline {
  return {
    sampleAt: (wholeNotes) => clock.sampleAt(wholeNotes) + delay,
    wholeNotesAt: (sample) => clock.wholeNotesAt(sample - delay),
    tempoAt: (sample) => clock.tempoAt(sample - delay),
    isSteady: (first, last) => clock.isSteady(first - delay, last - delay),
  };
}

/** All the notes, and those from `firstRepeated` on once more. */
function* twice(notes: NoteTable, firstRepeated: number, [first, second]: readonly Shift[]): Generator<Note> {
  for (let index = 0; index < notes.count; index++) yield first.note(notes.get(index));
  for (let index = firstRepeated; index < notes.count; index++) yield second.note(notes.get(index));
}

/** Marks the blocks that go on after `from`, or that a note from there on stands in. */
function repeatedBlocks({ blocks, notes }: Score, from: number, firstRepeated: number): Uint8Array {
  const marks = Uint8Array.from(blocks, ({ end }) => Number(end > from));
  for (let index = firstRepeated; index < notes.count; index++) marks[notes.get(index).block] = 1;
  for (let index = blocks.length - 1; index > 0; index--) marks[blocks[index].parent] |= marks[index];
  return marks;
}

/**
 * One pass, and then its part from the sample `from` once more. Each time has its own buses, so the second has the
 * same draws and the same phases as the first, and its end leads into its start as the first's does. Only the
 * rendered block's side-chains, and its route from a compressor or limiter on, run through both times.
 */
export function repeatFrom(score: Score, from: number): Score {
  const { notes, buses, blocks, passLength } = score;
  const delay = passLength - from;
  const isShared = (index: number): boolean =>
    index === 0 || (buses[index].role === "sidechain" && buses[index].block === 0);
  const first = new Shift(
    0,
    (bus) => (bus === 0 ? 0 : bus + JOINT_BUS),
    (block) => block,
  );
  const second = new Shift(
    delay,
    (bus) => (isShared(bus) ? first.bus(bus) : bus + buses.length),
    (block) => (block < 0 ? block : block + blocks.length),
  );
  let firstRepeated = notes.count;
  while (firstRepeated > 0 && notes.startOf(firstRepeated - 1) >= from) firstRepeated--;
  const isRepeated = repeatedBlocks(score, from, firstRepeated);

  function throughBoth(bus: Bus): Bus {
    const effects = bus.effects.map((effect) => ({
      ...{ ...effect, length: effect.length + delay, end: effect.end + delay },
      moving: effect.moving.map(({ target, curve }) => ({
        target,
        curve: switchAt(passLength, first.curve(curve), second.curve(curve)),
      })),
    }));
    return { ...first.wholeBus(bus), effects, end: bus.end > bus.start ? bus.end + delay : bus.end };
  }
  const point = pointBeforeDynamics(score);
  function ownBus(index: number, shift: Shift): Bus {
    const bus = shift.wholeBus(buses[index]);
    if (index !== point?.bus) return bus;
    const { end } = bus.effects[Math.max(0, point.effects - 1)];
    return { ...bus, end, effects: bus.effects.slice(0, point.effects), parent: JOINT_BUS };
  }
  const route = point && throughBoth(buses[point.bus]);
  const joint = route && {
    ...route,
    block: -1,
    channels: channelsAt(score, point),
    effects: route.effects.slice(point.effects),
  };
  const indexes = [...buses.keys()].slice(1);
  const secondBuses = indexes.map((index) =>
    isShared(index) || !isRepeated[buses[index].block] ? UNUSED_BUS : silentUntil(passLength, ownBus(index, second)),
  );
  const secondBlocks = blocks.map(
    (block): BlockInstance => ({
      ...block,
      parent: second.block(block.parent),
      start: Math.max(block.start, from) + delay,
      end: Math.max(block.end, from) + delay,
    }),
  );
  const laterClock = memoised((clock: Timeline) => delayedClock(clock, delay));
  const length = passLength + delay;
  return {
    ...score,
    length,
    notes: NoteTable.of(twice(notes, firstRepeated, [first, second])),
    buses: [
      { ...first.wholeBus(buses[0]), end: length },
      joint ?? UNUSED_BUS,
      ...indexes.map((index) => (isShared(index) ? throughBoth(buses[index]) : ownBus(index, first))),
      ...secondBuses,
    ],
    blocks: [...blocks, ...secondBlocks],
    clockOf: (block) =>
      block < blocks.length ? score.clockOf(block) : laterClock(score.clockOf(block - blocks.length)),
  };
}
