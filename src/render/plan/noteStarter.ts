// Starts notes as they fall due: computed or from the cache, each in its group.
import type { Note } from "../../score/score.js";
import { COMPUTED } from "../cache/origin.js";
import type { Reuse } from "../cache/reuse.js";
import { groupKeyOf, mixesLate } from "../graph/grouping.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { Edge, SumNode } from "../graph/nodes.js";
import { streamCurves } from "../graph/streams.js";
import type { ChunkPlan } from "./chunkPlan.js";
import type { Instances } from "./instances.js";
import type { SumRun } from "./nodeRuns.js";
import { NoteGroup } from "./noteGroup.js";

/** A kernel's notes are dealt to groups in runs, so that a chord can share lanes and a crowd can share threads. */
const NOTES_IN_RUN = 8;
const GROUPS_IN_SET = 16;

export class NoteStarter {
  /** The index of the next note. */
  next: number = 0;
  private groupCount: number = 0;

  constructor(
    private readonly graph: MixGraph,
    private readonly instances: Instances,
    private readonly reuse: Reuse | undefined,
    /** Nothing for a sum that only feeds what is played from a cache. */
    private readonly runOf: (node: SumNode) => SumRun | undefined,
  ) {
    const { count } = graph.score.notes;
    while (this.next < count && !graph.needsNote(this.next)) this.next++;
  }

  startNotes(chunk: ChunkPlan): void {
    const { graph } = this;
    const { notes } = graph.score;
    for (; this.next < notes.count && notes.startOf(this.next) < chunk.to; this.next++) {
      const repeat = graph.repeatOfNote(this.next);
      if (repeat !== undefined && this.runOf(repeat) === undefined) continue;
      const note = notes.get(this.next);
      const edges = graph.edgesOfNote(this.next, note);
      let first: SumRun | undefined;
      for (let at = 0; at < edges.length && first === undefined; at++) first = this.runOf(edges[at].to);
      if (first !== undefined) this.start(chunk, note, edges, first);
    }
  }

  private start(chunk: ChunkPlan, note: Note, edges: readonly Edge[], first: SumRun): void {
    const { instances } = this;
    const end = note.start + note.length + note.tail;
    const kernel = instances.kernels.indexOf(note);
    const streams = streamCurves(this.graph.score, note, note.block, note.start, end);
    const { notes } = this.groupFor(kernel, edges, first);
    const origin = this.reuse?.ofNote(note, kernel, streams, chunk) ?? COMPUTED;
    const running = origin.isComputed ? instances.startNote(note, kernel) : undefined;
    notes.push({ note, end, edges, streams, origin, running, nextChange: 0 });
  }

  /** A note's group depends only on the notes before it that go the same way, so sums are the same wherever chunks begin. */
  private groupFor(kernel: number, edges: readonly Edge[], first: SumRun): NoteGroup {
    const key = groupKeyOf(kernel, edges);
    let set = first.groupSets.get(key);
    if (set === undefined) {
      set = { noteCount: 0, groups: [] };
      first.groupSets.set(key, set);
    }
    const index = Math.floor(set.noteCount++ / NOTES_IN_RUN) % GROUPS_IN_SET;
    if (index === set.groups.length) {
      const targets = edges.map(({ to }) => this.runOf(to));
      set.groups.push(
        new NoteGroup(this.groupCount++, this.instances, this.instances.shapes[kernel], targets, mixesLate(edges)),
      );
    }
    const group = set.groups[index];
    if (group.notes.length === 0)
      for (const target of group.targets) (target as SumRun | undefined)?.groups.push(group);
    return group;
  }
}
