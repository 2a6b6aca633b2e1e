// Starts notes as they fall due: computed or from the cache, each in its group.
import type { Hash } from "../../compile/hash.js";
import type { Curve } from "../../runtime/curve.js";
import type { Note } from "../../score/score.js";
import type { Signer } from "../cache/signatures.js";
import { canPlay, type SoundCache } from "../cache/soundCache.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { Edge, SumNode } from "../graph/nodes.js";
import { sidechainsOfLevel, streamCurves } from "../graph/streams.js";
import type { ChunkPlan } from "./chunkPlan.js";
import type { Instances } from "./instances.js";
import type { SumRun } from "./nodeRuns.js";
import { NoteGroup } from "./noteGroup.js";

/** A kernel's notes are dealt to groups in runs, so that a chord can share lanes and a crowd can share threads. */
const NOTES_IN_RUN = 8;
const GROUPS_IN_SET = 16;

/** After this many notes with no repeat, only an eighth of each such number is looked up in the cache. */
const NOTES_BEFORE_SAMPLING = 2048;

export interface Reuse {
  readonly cache: SoundCache;
  readonly signer: Signer;
}

export class NoteStarter {
  /** The index of the next note. */
  next: number = 0;
  private notesSinceRepeat: number = 0;
  private groupCount: number = 0;

  constructor(
    private readonly graph: MixGraph,
    private readonly instances: Instances,
    private readonly reuse: Reuse | undefined,
    /** Nothing for a sum inside a block that is played from a recording. */
    private readonly runOf: (node: SumNode) => SumRun | undefined,
  ) {
    const { count } = graph.score.notes;
    while (this.next < count && !graph.needsNote(this.next)) this.next++;
  }

  startNotes(chunk: ChunkPlan): void {
    const { graph } = this;
    const { notes } = graph.score;
    for (; this.next < notes.count && notes.startOf(this.next) < chunk.to; this.next++) {
      const note = notes.get(this.next);
      const edges = graph.edgesOfNote(this.next, note);
      const first = edges.length > 0 ? this.runOf(edges[0].to) : undefined;
      if (first !== undefined) this.start(chunk, note, edges, first);
    }
  }

  private start(chunk: ChunkPlan, note: Note, edges: readonly Edge[], first: SumRun): void {
    const { instances } = this;
    const end = note.start + note.length + note.tail;
    const kernel = instances.kernels.indexOf(note);
    const streams = streamCurves(this.graph.score, note, note.block, note.start, end);
    const { notes } = this.groupFor(kernel, edges, first);
    const signature = note.start >= chunk.from ? this.signatureOf(note, kernel, streams) : undefined;
    const cache = this.reuse?.cache as SoundCache;
    const known = signature && cache.find(signature);
    const hasMet = signature !== undefined && (known !== undefined || cache.hasMetBefore(signature));
    this.notesSinceRepeat = hasMet ? 0 : this.notesSinceRepeat + 1;
    if (known && canPlay(known, note.start, chunk)) {
      known.usedUntil = Math.max(known.usedUntil, end);
      notes.push({ note, end, edges, streams, running: undefined, recording: known, nextChange: 0 });
      return;
    }
    const { channels } = instances.shapes[kernel];
    const recording = signature && hasMet && !known ? cache.record(signature, note.start, end, channels) : undefined;
    notes.push({ note, end, edges, streams, running: instances.startNote(note, kernel), recording, nextChange: 0 });
  }

  private signatureOf(note: Note, kernel: number, streams: readonly Curve[]): Hash | undefined {
    const count = this.notesSinceRepeat;
    const isWorthIt = count < NOTES_BEFORE_SAMPLING || count % NOTES_BEFORE_SAMPLING < NOTES_BEFORE_SAMPLING / 8;
    return isWorthIt ? this.reuse?.signer.ofNote(note, kernel, streams) : undefined;
  }

  /** A note's group depends only on the notes before it that go the same way, so sums are the same wherever chunks begin. */
  private groupFor(kernel: number, edges: readonly Edge[], first: SumRun): NoteGroup {
    const mixesLate = edges.length > 1 && edges.some(({ level }) => sidechainsOfLevel(level).length > 0);
    const key = edges.length === 1 ? kernel : `${kernel} ${mixesLate} ${edges.map(({ to }) => to.order)}`;
    let set = first.groupSets.get(key);
    if (set === undefined) {
      set = { noteCount: 0, groups: [] };
      first.groupSets.set(key, set);
    }
    const index = Math.floor(set.noteCount++ / NOTES_IN_RUN) % GROUPS_IN_SET;
    if (index === set.groups.length) {
      const targets = edges.map(({ to }) => this.runOf(to) as SumRun);
      set.groups.push(
        new NoteGroup(this.groupCount++, this.instances, this.instances.shapes[kernel], targets, mixesLate),
      );
    }
    const group = set.groups[index];
    if (group.notes.length === 0) for (const target of group.targets) (target as SumRun).groups.push(group);
    return group;
  }
}
