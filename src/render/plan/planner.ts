// Walks the graph a chunk at a time: starts what is due, and has each node write its jobs.
// Most of a render is over before V8 optimises this, and until then an indexed loop is several times quicker.
import { chunkAt, type KeptNode, Use } from "../cache/keptNode.js";
import { COMPUTED, type Origin, playFrom } from "../cache/origin.js";
import type { Reuse } from "../cache/reuse.js";
import { recordInto } from "../cache/soundCache.js";
import { CHUNK_SAMPLES, PART_KIND } from "../engine/jobs.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { MixNode } from "../graph/nodes.js";
import { ChunkPlan, type Sound } from "./chunkPlan.js";
import { CurvePlan } from "./curvePlan.js";
import { EffectRun } from "./effectRun.js";
import type { Instances } from "./instances.js";
import { NoteStarter } from "./noteStarter.js";
import { SumRun } from "./sumRun.js";

/** How long before the DSPs a sketch starts its notes: enough for most envelopes to settle. */
const SKETCHED_NOTE_SAMPLES = 4 * CHUNK_SAMPLES;

interface Sounding {
  readonly node: MixNode;
  readonly origin: Origin;
  readonly kept: KeptNode | undefined;
  readonly run: SumRun | EffectRun | undefined;
  /** In the chunk that is being planned. */
  sound: Sound | undefined;
}

export class Planner {
  private readonly notes: NoteStarter;
  /** By rising start, and each before those that feed it. */
  private readonly due: readonly MixNode[];
  private nextDue: number = 0;
  /** In the graph's order, and by it. A node that feeds only what is played from a cache is in neither. */
  private sounding: Sounding[] = [];
  private readonly byOrder: (Sounding | undefined)[];
  private time: number;
  private chunkCount: number = 0;

  constructor(
    private readonly graph: MixGraph,
    private readonly instances: Instances,
    private readonly reuse: Reuse | undefined,
  ) {
    const { nodes, score, selection, earliest } = graph;
    this.due = nodes.toSorted((a, b) => a.start - b.start || b.order - a.order);
    this.byOrder = new Array(nodes.length).fill(undefined);
    this.notes = new NoteStarter(
      graph,
      instances,
      reuse,
      (node) => this.byOrder[node.order]?.run as SumRun | undefined,
    );

    const firstNote = this.notes.next < score.notes.count ? score.notes.startOf(this.notes.next) : selection.from;
    // In a sketch, an older note skips ahead as a DSP does.
    const firstHeard = Math.max(firstNote, earliest - SKETCHED_NOTE_SAMPLES);
    const first = nodes.reduce((time, { neededFrom }) => Math.min(time, neededFrom), firstHeard);
    this.time = Math.floor(first / CHUNK_SAMPLES) * CHUNK_SAMPLES;
  }

  planNext(): ChunkPlan | undefined {
    const { to } = this.graph.selection;
    if (this.time >= to) return undefined;
    const chunk = new ChunkPlan(
      this.instances.store,
      this.instances.records,
      this.chunkCount++,
      this.time,
      Math.min(this.time + CHUNK_SAMPLES, to),
    );
    const curves = new CurvePlan(chunk, this.instances);
    this.time += CHUNK_SAMPLES;
    this.startNodes(chunk);
    this.notes.startNotes(chunk);
    const { sounding } = this;
    for (let at = 0; at < sounding.length; at++) this.planNode(chunk, curves, sounding[at]);
    this.sounding = [];
    for (let at = 0; at < sounding.length; at++) {
      if (sounding[at].node.end > chunk.to) this.sounding.push(sounding[at]);
      else this.byOrder[sounding[at].node.order] = undefined;
    }
    return chunk;
  }

  /** The note that was started last, or is next. */
  get currentNote(): number {
    return Math.min(this.notes.next, this.graph.score.notes.count - 1);
  }

  retire(chunk: ChunkPlan): void {
    this.reuse?.retire(chunk);
    chunk.retire();
  }

  private startNodes(chunk: ChunkPlan): void {
    const { due, sounding } = this;
    const before = sounding.length;
    for (; this.nextDue < due.length && due[this.nextDue].start < chunk.to; this.nextDue++) {
      const node = due[this.nextDue];
      if (!this.isWanted(node)) continue;
      const started = this.start(node, chunk);
      this.byOrder[node.order] = started;
      sounding.push(started);
    }
    if (sounding.length > before) sounding.sort((a, b) => a.node.order - b.node.order);
  }

  /** All that it feeds have started, if they are going to. */
  private isWanted({ next, edges }: MixNode): boolean {
    if (next !== undefined) return this.byOrder[next.order]?.run !== undefined;
    return edges.length === 0 || edges.some(({ to }) => this.byOrder[to.order]?.run !== undefined);
  }

  private start(node: MixNode, chunk: ChunkPlan): Sounding {
    const origin = this.reuse?.ofNode(node, chunk) ?? COMPUTED;
    const edits = this.reuse?.edits;
    const kept = edits?.nodes[node.order];
    if (!origin.isComputed) return { node, origin, kept, run: undefined, sound: undefined };
    const run =
      node.kind === "sum" ? new SumRun(node, kept) : new EffectRun(node, this.graph.score, this.instances, edits);
    return { node, origin, kept, run, sound: undefined };
  }

  private planNode(chunk: ChunkPlan, curves: CurvePlan, sounding: Sounding): void {
    const { node, run } = sounding;
    const from = Math.max(node.neededFrom, chunk.from);
    const to = Math.min(node.end, chunk.to);
    if (run instanceof SumRun) run.planNotes(chunk, curves);
    const sound = from < to ? this.planSound(chunk, curves, sounding, from, to) : undefined;
    if (run instanceof SumRun) run.inputs = [];
    sounding.sound = sound;
    if (sound === undefined) return;
    for (let at = 0; at < node.edges.length; at++) {
      const { to: target, level } = node.edges[at];
      const sum = this.byOrder[target.order]?.run as SumRun | undefined;
      sum?.inputs.push({ sound, level, rank: node.rank, source: "node" });
    }
    if (node.isSidechain) curves.sidechains.set(node.bus, sound);
    if (node.bus < 0) this.planOutput(chunk, sound, node.channels);
  }

  private planSound(
    chunk: ChunkPlan,
    curves: CurvePlan,
    { node, run, origin, kept }: Sounding,
    from: number,
    to: number,
  ): Sound | undefined {
    const use = kept?.useIn(chunkAt(from)) ?? Use.computed;
    if (use === Use.unwanted) return undefined;
    if (use === Use.played) return kept?.play(chunk, from, to);
    if (run === undefined) return playFrom(origin, node.start, from, to, chunk);
    const input = node.kind === "effect" ? this.byOrder[node.input.order]?.sound : undefined;
    const sound = run instanceof SumRun ? run.plan(chunk, curves, from, to) : run.plan(chunk, curves, input as Sound);
    const { recording } = origin;
    if (recording !== undefined) {
      const job = chunk.startJob();
      chunk.copy(chunk.addSound(job, sound), recordInto(recording, from, to, job, chunk));
      chunk.queue(job);
    }
    return kept?.keep(chunk, sound) ?? sound;
  }

  private planOutput(chunk: ChunkPlan, sound: Sound, channels: number): void {
    const job = chunk.startJob();
    const left = chunk.allocate(sound.count * 4);
    const right = channels === 2 ? chunk.allocate(sound.count * 4) : left;
    chunk.copy(chunk.addSound(job, sound, PART_KIND.narrow), { left, right });
    chunk.queue(job);
    chunk.output.push(...[left, right].slice(0, channels));
    chunk.outputCount = sound.count;
  }
}
