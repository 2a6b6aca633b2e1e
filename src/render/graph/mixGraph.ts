// The mix graph: what must be computed for a selection of a score, from when, and in what order.
// A bus can stand in it twice: as it is heard under solo and mute, and whole, for the side-chains that it feeds.
import { channelsAfter } from "../../score/channels.js";
import type { Level, Note, NoteSetup, Repeat, Score } from "../../score/score.js";
import type { Multitrack, Selection } from "../settings.js";
import { orderBuses, targetsOf } from "./busOrder.js";
import { type Edge, type EffectNode, type MixNode, type SumNode, UNITY } from "./nodes.js";
import { followSolo, type Solo } from "./solo.js";

const NO_EDGES: readonly Edge[] = [];
const NEVER = Number.POSITIVE_INFINITY;

/** Repeats are added in their order, and then buses, from the last of the score to the first. */
const RANK_OF_REPEAT_0 = 2 ** 28;
const RANK_OF_BUS_0 = 2 ** 30;

function sumNode(bus: number, start: number, end: number, neededFrom: number, channels: 1 | 2): SumNode {
  const unlinked = { next: undefined, edges: NO_EDGES, isSidechain: false };
  return { kind: "sum", order: 0, bus, rank: RANK_OF_BUS_0 - bus, start, end, neededFrom, channels, ...unlinked };
}

function neededFromOf(edges: readonly Edge[]): number {
  return edges.reduce((earliest, { to }) => Math.min(earliest, to.neededFrom), NEVER);
}

function isSharedOut(bus: number, multitrack: Multitrack | undefined): multitrack is Multitrack {
  return bus === multitrack?.bus || bus === multitrack?.twin;
}

/** Of the sound at a point of the mix, or else of the file. */
export function channelsAt({ buses, channels }: Score, point: Selection["point"]): 1 | 2 {
  if (point === undefined) return channels;
  const bus = buses[point.bus];
  if (bus.role === "sidechain" && point.effects === bus.effects.length) return 1;
  return bus.effects
    .slice(0, point.effects)
    .reduce((count, { patch }) => channelsAfter(patch.target, count), bus.channels);
}

export class MixGraph {
  /** Each comes after all that it needs. */
  readonly nodes: readonly MixNode[];
  /** The file or the point, and then the multitrack's. */
  readonly outputs: readonly SumNode[];
  /** Nothing but notes that are still sounding is computed before this. */
  readonly earliest: number;
  /** Their indexes, rising. */
  readonly neededNotes: Int32Array;

  /** By bus: the sum that takes what is heard, and the one that takes everything. They may be one node. */
  private readonly heard: (SumNode | undefined)[];
  private readonly whole: (SumNode | undefined)[];
  /** By repeat. */
  private readonly loneRepeats: (SumNode | undefined)[] = [];
  /** Consumers first. */
  private readonly reversed: MixNode[] = [];
  private readonly solo: Solo;

  constructor(
    readonly score: Score,
    readonly selection: Selection,
  ) {
    const { from, to, point, multitrack, lookBack = NEVER } = selection;
    const { order, readers } = orderBuses(score);
    this.earliest = from - lookBack;
    this.solo = followSolo(score, order, selection);
    this.heard = new Array(score.buses.length).fill(undefined);
    this.whole = new Array(score.buses.length).fill(undefined);

    const output = (channels: 1 | 2): SumNode => sumNode(-1, -NEVER, to, from, channels);
    const trackChannels = multitrack === undefined ? 1 : score.buses[multitrack.bus].channels;
    const tracks = Array.from({ length: multitrack?.count ?? 0 }, () => output(trackChannels));
    this.outputs = [output(channelsAt(score, point)), ...tracks];
    for (const node of this.outputs.toReversed()) this.reversed.push(node);
    for (const index of order.toReversed()) this.addBus(index, readers.get(index));
    for (const [index, repeat] of score.notes.repeats?.all.entries() ?? []) {
      for (const sum of new Set([this.heard[repeat.bus], this.whole[repeat.bus]])) this.addRepeat(index, repeat, sum);
    }
    this.nodes = this.reversed.toReversed();
    for (const [index, node] of this.nodes.entries()) node.order = index;
    this.neededNotes = this.findNeededNotes();
  }

  /** Where a note's sound goes. It has no edges if it is not needed. */
  edgesOfNote(index: number, note: Note): Edge[] {
    const edges: Edge[] = [];
    const end = note.start + note.length + note.tail;
    const isHeard = this.selection.hearsNote?.(index) ?? true;
    this.connect(edges, note.bus, note, end, isHeard, true);
    const repeat = this.score.notes.repeats?.ofNotes[index] ?? -1;
    for (let at = 0; repeat >= 0 && at < edges.length; at++)
      edges[at] = { to: edges[at].to.repeats?.get(repeat) as SumNode, level: note };
    for (let at = 0; at < note.sends.length; at++)
      this.connect(edges, note.sends[at].bus, note.sends[at], end, isHeard, true);
    const { multitrack } = this.selection;
    if (isHeard && isSharedOut(note.bus, multitrack))
      this.addEdge(edges, this.outputs[1 + multitrack.trackOfNote(index)], note, end);
    return edges;
  }

  /** Whether all notes of one setup that start in the range go to the same sums. */
  get edgesFollowSetups(): boolean {
    const { hearsNote, multitrack } = this.selection;
    return this.score.notes.repeats === undefined && hearsNote === undefined && multitrack === undefined;
  }

  /** For two notes of one setup: whether they go to the same sums. */
  haveSameEdges(index: number, other: number): boolean {
    const { from, hearsNote, multitrack } = this.selection;
    const { notes } = this.score;
    const { ends, repeats } = notes;
    if (ends[index] <= from || ends[other] <= from) return false;
    if (repeats !== undefined && repeats.ofNotes[index] !== repeats.ofNotes[other]) return false;
    if (hearsNote !== undefined && hearsNote(index) !== hearsNote(other)) return false;
    if (multitrack === undefined || !isSharedOut(notes.busOf(index), multitrack)) return true;
    return multitrack.trackOfNote(index) === multitrack.trackOfNote(other);
  }

  /** The one node that a note of a repeat feeds. For any other note, and where it feeds several, nothing. */
  repeatOfNote(index: number): SumNode | undefined {
    const { repeats } = this.score.notes;
    const repeat = repeats?.ofNotes[index] ?? -1;
    return repeat < 0 ? undefined : this.loneRepeats[repeat];
  }

  /** In the order of their starts. */
  forEachNote(visit: (index: number) => void): void {
    const { neededNotes } = this;
    for (let at = 0; at < neededNotes.length; at++) visit(neededNotes[at]);
  }

  /** A note is needed if it ends after some sum that it feeds begins to be. */
  private findNeededNotes(): Int32Array {
    const { count, starts, ends, setups, setupNumbers } = this.score.notes;
    const { to, hearsNote } = this.selection;
    const ifHeard = setups.map((setup) => this.neededFromOf(setup, true));
    const ifUnheard = hearsNote ? setups.map((setup) => this.neededFromOf(setup, false)) : ifHeard;
    const needed = new Int32Array(count);
    let found = 0;
    for (let index = 0; index < count && starts[index] < to; index++) {
      const times = hearsNote === undefined || hearsNote(index) ? ifHeard : ifUnheard;
      if (ends[index] > times[setupNumbers[index]]) needed[found++] = index;
    }
    return needed.subarray(0, found);
  }

  private neededFromOf({ bus, sends }: NoteSetup, isHeard: boolean): number {
    const edges: Edge[] = [];
    this.connect(edges, bus, UNITY, NEVER, isHeard, true);
    for (let at = 0; at < sends.length; at++) this.connect(edges, sends[at].bus, UNITY, NEVER, isHeard, true);
    const isInTrack = isHeard && isSharedOut(bus, this.selection.multitrack);
    return Math.min(neededFromOf(edges), isInTrack ? this.selection.from : NEVER);
  }

  private addEdge(edges: Edge[], to: SumNode | undefined, level: Level, end: number): void {
    if (to !== undefined && end > to.neededFrom) edges.push({ to, level });
  }

  private connect(edges: Edge[], bus: number, level: Level, end: number, asHeard: boolean, asWhole: boolean): void {
    const heard = asHeard ? this.heard[bus] : undefined;
    this.addEdge(edges, heard, level, end);
    if (asWhole && this.whole[bus] !== heard) this.addEdge(edges, this.whole[bus], level, end);
  }

  private edgesOfBus(index: number, asHeard: boolean, asWhole: boolean): Edge[] {
    const { multitrack } = this.selection;
    const bus = this.score.buses[index];
    const edges: Edge[] = [];
    for (const target of targetsOf(bus)) this.connect(edges, target.bus, target, bus.end, asHeard, asWhole);
    if (asHeard && isSharedOut(bus.parent, multitrack))
      this.addEdge(edges, this.outputs[1 + multitrack.trackOfBus(index)], bus, bus.end);
    return edges;
  }

  /** All the buses that it feeds or steers have been added. */
  private addBus(index: number, readers: ReadonlyMap<number, number> | undefined): void {
    const { point, to } = this.selection;
    const { role, start, end, effects } = this.score.buses[index];
    if (role === "file") {
      if (point === undefined || point.bus === 0) this.heard[0] = this.outputs[0];
      return;
    }
    if (start >= Math.min(end, to)) return;
    const isHeard = this.solo.isHeard[index] === 1;
    const isChanged = this.solo.isChanged[index] === 1;
    if (index === point?.bus) {
      if (isHeard) this.heard[index] = this.addChain(index, point.effects, [{ to: this.outputs[0], level: UNITY }]);
    } else if (role !== "sidechain" && isHeard) {
      this.heard[index] = this.addChain(index, effects.length, this.edgesOfBus(index, true, !isChanged));
    }
    if (role === "sidechain") this.whole[index] = this.addSidechain(index, readers);
    else if (isChanged) this.whole[index] = this.addChain(index, effects.length, this.edgesOfBus(index, false, true));
  }

  private addRepeat(index: number, repeat: Repeat, sum: SumNode | undefined): void {
    const { bus, start, end } = repeat;
    if (sum === undefined || end <= sum.neededFrom) return;
    const node: SumNode = {
      ...sumNode(bus, start, end, Math.max(start, sum.neededFrom), sum.channels),
      rank: RANK_OF_REPEAT_0 + index,
      repeat,
      edges: [{ to: sum, level: UNITY }],
    };
    sum.repeats ??= new Map();
    sum.repeats.set(index, node);
    this.reversed.push(node);
    const isTwice = this.whole[bus] !== undefined && this.whole[bus] !== this.heard[bus];
    if (!isTwice && !isSharedOut(bus, this.selection.multitrack)) this.loneRepeats[index] = node;
  }

  /** One that nothing reads runs too while it lies in the range, since it may print or fail. */
  private addSidechain(index: number, readers: ReadonlyMap<number, number> | undefined): SumNode | undefined {
    const { start, end, effects } = this.score.buses[index];
    const isReadBy = ([bus, until]: readonly [number, number]): boolean =>
      [this.heard[bus], this.whole[bus]].some((reader) => reader !== undefined && until > reader.neededFrom);
    // What reads it may have started long before its own sound is needed.
    const neededFrom = [...(readers ?? [])].some(isReadBy) ? Math.max(start, this.earliest) : this.selection.from;
    if (end <= neededFrom) return undefined;
    const mean = sumNode(index, start, end, neededFrom, 1);
    mean.isSidechain = true;
    this.reversed.push(mean);
    return effects.length === 0 ? mean : this.addChain(index, effects.length, [{ to: mean, level: UNITY }]);
  }

  /** Adds a bus's sum and its first effects, if anything needs them, and gives the sum. */
  private addChain(index: number, count: number, edges: readonly Edge[]): SumNode | undefined {
    if (edges.length === 0) return undefined;
    const { start, end, channels, effects } = this.score.buses[index];
    const neededFrom = Math.max(start, count === 0 ? neededFromOf(edges) : this.earliest);
    const sum = sumNode(index, start, end, neededFrom, channels);
    const chain: MixNode[] = [sum];
    let last: MixNode = sum;
    for (const effect of effects.slice(0, count)) {
      const node: EffectNode = {
        ...sumNode(index, start, end, neededFrom, channelsAfter(effect.patch.target, last.channels)),
        kind: "effect",
        effect,
        input: last,
      };
      last.next = node;
      last = node;
      chain.push(node);
    }
    last.edges = edges;
    for (const node of chain.toReversed()) this.reversed.push(node);
    return sum;
  }
}
