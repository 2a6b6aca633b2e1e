// Starts notes as they fall due: computed or from the cache, each in its group.
import type { Curve } from "../../runtime/curve.js";
import { PAGE, REAL } from "../../score/noteWriter.js";
import type { Level, NoteSetup } from "../../score/score.js";
import { COMPUTED } from "../cache/origin.js";
import type { Reuse } from "../cache/reuse.js";
import { type Dealer, groupKeyOf, mixesLate } from "../graph/grouping.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { Edge, SumNode } from "../graph/nodes.js";
import { readsPosition, streamCurves } from "../graph/streams.js";
import { type ChunkPlan, MOST_IN_CLUSTER, type Running } from "./chunkPlan.js";
import type { Instances } from "./instances.js";
import { NoteGroup, type SoundingNote } from "./noteGroup.js";
import type { GroupSet, SumRun } from "./sumRun.js";

/** What was worked out for one note, and may do for the next of its setup. */
interface Routing {
  readonly note: number;
  readonly setup: NoteSetup;
  readonly kernel: number;
  readonly edges: readonly Edge[];
  /** For each edge, the level of its send. Nothing where it has the note's own. */
  readonly sendLevels: readonly (Level | undefined)[];
  readonly groupKey: number | string;
  /** Nothing where each note has its own. */
  readonly streams: readonly Curve[] | undefined;
}

export class NoteStarter {
  /** The index of the note that is being started, or else of the next. */
  next: number;
  /** Of the graph's needed notes. */
  private started: number = 0;
  private groupCount: number = 0;
  /** By setup. */
  private readonly routings: (Routing | undefined)[];

  constructor(
    private readonly graph: MixGraph,
    private readonly instances: Instances,
    private readonly reuse: Reuse | undefined,
    /** Nothing for a sum that only feeds what is played from a cache. */
    private readonly runOf: (node: SumNode) => SumRun | undefined,
  ) {
    const { count, setups } = graph.score.notes;
    this.next = graph.neededNotes[0] ?? count;
    this.routings = new Array(setups.length).fill(undefined);
  }

  startNotes(chunk: ChunkPlan): void {
    const { graph, routings, runOf } = this;
    const { neededNotes } = graph;
    const { starts, setupNumbers, repeats } = graph.score.notes;
    for (const { to } = chunk; this.started < neededNotes.length; this.started++) {
      const index = neededNotes[this.started];
      this.next = index;
      if (starts[index] >= to) return;
      const repeat = repeats && graph.repeatOfNote(index);
      if (repeat !== undefined && runOf(repeat) === undefined) continue;
      let routing = routings[setupNumbers[index]];
      if (routing === undefined || !graph.haveSameEdges(index, routing.note)) {
        routing = this.routingOf(index);
        routings[setupNumbers[index]] = routing;
      }
      const { edges } = routing;
      let first: SumRun | undefined;
      for (let at = 0; at < edges.length && first === undefined; at++) first = runOf(edges[at].to);
      if (first !== undefined) this.start(chunk, index, routing, first);
    }
  }

  private routingOf(index: number): Routing {
    const { graph } = this;
    const setup = graph.score.notes.setupOf(index);
    const edges = graph.edgesOfNote(index, graph.score.notes.get(index));
    const kernel = this.instances.kernels.indexOf(setup);
    return {
      note: index,
      setup,
      kernel,
      edges,
      sendLevels: edges.map(({ level }) => setup.sends.find((send) => send === level)),
      groupKey: groupKeyOf(kernel, edges),
      streams: readsPosition(setup.patch.target) ? undefined : this.streamsOf(index),
    };
  }

  private streamsOf(index: number): readonly Curve[] {
    const { score } = this.graph;
    const { notes } = score;
    return streamCurves(score, notes.setupOf(index), notes.blockOf(index), notes.startOf(index), notes.endOf(index));
  }

  private start(chunk: ChunkPlan, index: number, routing: Routing, first: SumRun): void {
    const { notes } = this.graph.score;
    const { setup, kernel } = routing;
    const start = notes.starts[index];
    const end = notes.ends[index];
    const set = first.groupSetOf(routing.groupKey);
    const group = this.groupFor(routing, set, end - start);
    // After an edit, most notes feed only stretches that are kept. They still have their place in a group.
    if (this.reuse?.edits !== undefined && !group.isHeardBetween(start, end)) return;
    const streams = routing.streams ?? this.streamsOf(index);
    const origin = this.reuse?.ofNote(index, kernel, streams, chunk) ?? COMPUTED;
    const note = {
      start,
      end,
      left: notes.real(index, REAL.left),
      right: notes.real(index, REAL.right),
      motion: setup.motion,
      sendLevels: routing.sendLevels,
      streams,
      origin,
      running: origin.isComputed ? this.instances.startNote(setup, kernel, notes, index) : undefined,
      changes: setup.changes,
      nextChange: 0,
    };
    group.notes.push(note);
    if (origin === COMPUTED && setup.changes.length === 0 && routing.streams !== undefined && !group.mixesLate)
      this.cluster(note, routing, set.dealer, chunk);
  }

  /** Has the notes that follow one join it, for as long as each would be planned just as it is. */
  private cluster(leader: SoundingNote, { setup, kernel }: Routing, dealer: Dealer, chunk: ChunkPlan): void {
    const { graph, instances, reuse, next: first } = this;
    const { neededNotes } = graph;
    const { notes } = graph.score;
    const { order, starts, ends, setupNumbers } = notes;
    const number = setupNumbers[first];
    let at = this.started + 1;
    if (at === neededNotes.length || setupNumbers[neededNotes[at]] !== number) return;
    const { left, right, start } = leader;
    const { realPages } = notes.written;
    const running = leader.running as Running;
    const last = Math.min(neededNotes.length, at - 1 + MOST_IN_CLUSTER);
    // Init sees moving values as they are at the note's start, and records are copied.
    const before = setup.moving.length === 0 ? chunk.to : start + 1;
    const edgesMayDiffer = !graph.edgesFollowSetups || start < graph.selection.from;
    let { record, end } = running;
    for (; at < last && !dealer.isRunOver; at++) {
      const index = neededNotes[at];
      if (setupNumbers[index] !== number || starts[index] >= before) break;
      const reals = realPages[order[index] >> PAGE.bits];
      const real = (order[index] & PAGE.mask) * REAL.count;
      if (reals[real + REAL.left] !== left || reals[real + REAL.right] !== right) break;
      if (edgesMayDiffer && !graph.haveSameEdges(index, first)) break;
      if (reuse !== undefined && !reuse.passesOver(kernel)) break;
      dealer.next(ends[index] - starts[index]);
      record = instances.addNoteRecord(kernel, record, notes, index);
      if (ends[index] > end) end = ends[index];
    }
    running.count = at - this.started;
    running.end = end;
    leader.end = end;
    this.started = at - 1;
  }

  /** A note's group depends only on the notes before it that go the same way, so sums are the same wherever chunks begin. */
  private groupFor({ edges, kernel }: Routing, set: GroupSet, samples: number): NoteGroup {
    let group = set.groups[set.dealer.next(samples)];
    if (group === undefined) {
      const targets = edges.map(({ to }) => this.runOf(to));
      group = new NoteGroup(
        this.groupCount++,
        this.instances,
        this.instances.shapes[kernel],
        targets,
        mixesLate(edges),
      );
      set.groups.push(group);
    }
    if (group.notes.length === 0)
      for (const target of group.targets) (target as SumRun | undefined)?.groups.push(group);
    return group;
  }
}
