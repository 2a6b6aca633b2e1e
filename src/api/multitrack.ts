// Names the parts of what the rendered block's route hears.
import type { Multitrack } from "../render/settings.js";
import type { Score } from "../score/score.js";

export interface NamedTracks extends Multitrack {
  /** Classes in the order in which they enter, then buses. A bus that has a class's name ends in `.bus`. */
  readonly names: readonly string[];
  /** Of each. */
  readonly channels: number;
}

export function tracksOf({ blocks, buses, notes }: Score): NamedTracks {
  const isRendered = (block: number): boolean => block < 0 || blocks[block].parent < 0;
  /** For each block below the rendered one, the class by which that one's rows led to it. */
  const selected: string[] = [];
  const starts = new Map<string, number>();
  const enter = (name: string, start: number): void =>
    void starts.set(name, Math.min(start, starts.get(name) ?? start));
  for (const [index, { target, parent, start }] of blocks.entries()) {
    selected[index] = isRendered(parent) ? target.name : selected[parent];
    if (parent >= 0 && isRendered(parent)) enter(target.name, start);
  }
  const classOf = (note: number): string => {
    const { block, patch } = notes.get(note);
    return isRendered(block) ? patch.target.name : selected[block];
  };
  for (let note = 0; note < notes.count; note++) enter(classOf(note), notes.startOf(note));

  const classes = [...starts].sort(([, a], [, b]) => a - b).map(([name]) => name);
  const nameOfBus = (index: number): string => {
    const { name = "", block } = buses[index];
    if (!isRendered(block)) return selected[block];
    return starts.has(name) ? `${name}.bus` : name;
  };
  const own = (wanted: string): number[] =>
    [...buses.keys()].filter((index) => {
      const { role, block } = buses[index];
      return role === wanted && block >= 0 && isRendered(block);
    });
  const names = [...new Set([...classes, ...own("bus").map(nameOfBus)])];
  const numbers = new Map(names.map((name, index) => [name, index]));
  const [bus = 0, twin] = own("route");
  return {
    ...{ bus, twin, names, count: names.length, channels: buses[bus].channels },
    trackOfNote: (note) => numbers.get(classOf(note)) as number,
    trackOfBus: (index) => numbers.get(nameOfBus(index)) as number,
  };
}
