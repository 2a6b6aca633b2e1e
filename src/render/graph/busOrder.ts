// Puts a score's buses in the order that sound flows through them.
import { memoised } from "../../runtime/memo.js";
import { summariesOf } from "../../score/noteSummaries.js";
import type { Bus, Level, MovingSetting, Note, Score, Send } from "../../score/score.js";
import { sidechainsIn, sidechainsOfLevel } from "./streams.js";

/** Where a note's or a bus's sound goes: first where it is heard, then its sends. */
export function targetsOf(source: Note | Bus): Send[] {
  const bus = "parent" in source ? source.parent : source.bus;
  const { left, right, motion, sends } = source;
  return bus < 0 ? [...sends] : [{ bus, left, right, motion }, ...sends];
}

export interface BusOrder {
  /** Each comes after all that feed it, and after the side-chains that steer what it gets. */
  readonly order: readonly number[];
  /** For each side-chain, the buses that it steers, and until when. */
  readonly readers: ReadonlyMap<number, ReadonlyMap<number, number>>;
}

function findReaders({ buses, notes }: Score): BusOrder["readers"] {
  const readers = new Map<number, Map<number, number>>();
  const read = (sidechains: readonly number[], bus: number, end: number): void => {
    for (const sidechain of sidechains) {
      const ends = readers.get(sidechain) ?? new Map<number, number>();
      readers.set(sidechain, ends.set(bus, Math.max(ends.get(bus) ?? end, end)));
    }
  };
  const readBy = (
    moving: readonly MovingSetting[],
    level: Pick<Level, "motion"> | undefined,
    bus: number,
    end: number,
  ): void => {
    for (const { curve } of moving) read(sidechainsIn(curve), bus, end);
    if (level !== undefined) read(sidechainsOfLevel(level), bus, end);
  };
  if (!buses.some(({ role }) => role === "sidechain")) return readers;
  for (const { setup, latestEnd } of summariesOf(notes)) {
    for (const target of [setup, ...setup.sends]) readBy(setup.moving, target, target.bus, latestEnd);
  }
  for (const [index, bus] of buses.entries()) {
    for (const { moving, end } of bus.effects) readBy(moving, undefined, index, end);
    for (const target of targetsOf(bus)) readBy([], target, target.bus, bus.end);
  }
  return readers;
}

/** The score has refused circles. */
export const orderBuses: (score: Score) => BusOrder = memoised((score) => {
  const { buses } = score;
  const readers = findReaders(score);
  const forEachFollower = (index: number, visit: (follower: number) => void): void => {
    const { parent, sends } = buses[index];
    if (parent >= 0) visit(parent);
    for (const { bus } of sends) visit(bus);
    for (const bus of readers.get(index)?.keys() ?? []) visit(bus);
  };
  const waiting = new Int32Array(buses.length);
  for (let index = 0; index < buses.length; index++) forEachFollower(index, (follower) => waiting[follower]++);
  const ready = [...buses.keys()].filter((index) => waiting[index] === 0);
  const order: number[] = [];
  const release = (follower: number): void => {
    if (--waiting[follower] === 0) ready.push(follower);
  };
  for (let index = ready.pop(); index !== undefined; index = ready.pop()) {
    order.push(index);
    forEachFollower(index, release);
  }
  if (order.length < buses.length) throw new Error("the score's buses form a circle");
  return { order, readers };
});
