// The part of a score that one DSP hears, as a score of its own that any renderer can play.
import { channelsAfter } from "../../score/channels.js";
import type { Bus, NoteTable, Score } from "../../score/score.js";

/** Sample 0 of the result is the bus's start. Nothing in it prints. */
export function inputScore(score: Score, busIndex: number, effectIndex: number): Score {
  const { buses, notes } = score;
  const bus = buses[busIndex];
  const earlier = bus.effects.slice(0, effectIndex);
  const channels = earlier.reduce((count, { patch }) => channelsAfter(patch.target, count), bus.channels);
  const end = (earlier.at(-1) ?? bus.effects[0]).end;
  const length = end - bus.start;
  const moved = (inner: Bus, parent: number): Bus => ({
    ...inner,
    parent,
    start: inner.start - bus.start,
    end: inner.end - bus.start,
    effects: inner.effects.map((effect) => ({ ...effect, end: effect.end - bus.start })),
  });

  const kept: Bus[] = [
    { role: "file", sends: [], parent: -1, block: -1, start: 0, end: length, channels, effects: [], left: 1, right: 1 },
  ];
  if (earlier.length > 0) kept.push(moved({ ...bus, effects: earlier, end, left: 1, right: 1 }, 0));
  const newIndexes = new Map([[busIndex, kept.length - 1]]);
  for (let index = busIndex + 1; index < buses.length; index++) {
    const parent = newIndexes.get(buses[index].parent);
    if (parent !== undefined) newIndexes.set(index, kept.push(moved(buses[index], parent)) - 1);
  }

  const heard: number[] = [];
  for (let index = 0; index < notes.count; index++) if (newIndexes.has(notes.busOf(index))) heard.push(index);
  const table: NoteTable = {
    count: heard.length,
    get: (index) => ({ ...notes.get(heard[index]), start: table.startOf(index), bus: table.busOf(index) }),
    startOf: (index) => notes.startOf(heard[index]) - bus.start,
    endOf: (index) => notes.endOf(heard[index]) - bus.start,
    busOf: (index) => newIndexes.get(notes.busOf(heard[index])) as number,
    patchOf: (index) => notes.patchOf(heard[index]),
    isPlain: (index) => notes.isPlain(heard[index]),
    changesOf: (index) => notes.changesOf(heard[index]),
  };
  const world = { ...score.world, print: (): void => {} };
  return { ...score, world, length, passLength: length, channels, notes: table, buses: kept };
}
