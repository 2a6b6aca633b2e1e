// Names for sounds. Two notes, or two routes, with one signature have the same samples, to the bit.
import type { Compiled } from "../../compile/compileKernels.js";
import { Hash } from "../../compile/hash.js";
import { FIELD } from "../../compile/layout.js";
import type { Curve } from "../../runtime/curve.js";
import type { Effect, Level, Note } from "../../score/score.js";
import { groupKeyOf, mixesLate } from "../graph/grouping.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { EffectNode, MixNode } from "../graph/nodes.js";
import { sidechainsIn, streamCurves } from "../graph/streams.js";
import type { Instances } from "../plan/instances.js";
import { addCurve, ValueHashes } from "./contentHashes.js";

/** What a kernel's sound depends on, beside its parameters and streams. */
interface Dependence {
  readonly code: Hash;
  readonly isSigned: boolean;
  readonly draws: boolean;
  readonly length: boolean;
  readonly pitch: boolean;
  readonly velocity: boolean;
  readonly tempo: boolean;
}

/** A signature in the making. It lacks the sound of the side-chains that it reads, which may not be signed yet. */
interface Draft {
  readonly hash: Hash;
  readonly sidechains: number[];
}

/** What has fed a sum so far. */
interface SumDraft extends Draft {
  readonly groups: Map<number | string, number>;
  readonly nodes: { readonly rank: number; readonly hash: Hash }[];
}

function addMoving({ hash, sidechains }: Draft, curve: Curve, start: number): boolean {
  for (const bus of sidechainsIn(curve)) if (!sidechains.includes(bus)) sidechains.push(bus);
  return addCurve(hash, curve, start);
}

function addLevel(draft: Draft, { left, right, motion }: Level, start: number): boolean {
  draft.hash.add(left).add(right);
  if (motion === undefined) return true;
  // A group is summed in mono where both sides are one curve.
  draft.hash.add(Number(motion.left === motion.right));
  return addMoving(draft, motion.left, start) && addMoving(draft, motion.right, start);
}

export class Signer {
  private readonly dependences: readonly Dependence[];
  private readonly values: ValueHashes;
  /** By bus. Each includes when it starts. */
  private readonly sidechains: Map<number, Hash> = new Map();

  /** Signatures that `last` hold in other renders too, and so a sound that draws can have one. */
  constructor(
    private readonly graph: MixGraph,
    private readonly instances: Instances,
    { modules, shapes }: Compiled,
    private readonly last: boolean,
  ) {
    this.values = new ValueHashes(instances.store);
    const codes = last ? modules.flatMap((module) => this.values.ofKernels(module)) : [];
    this.dependences = shapes.map(({ slotsRead, prints }, index) => {
      const reads = (field: keyof typeof FIELD): boolean => slotsRead.includes(FIELD[field]);
      const draws = reads("keyA") || reads("keyB");
      return {
        code: codes[index] ?? new Hash().add(index),
        isSigned: !prints && (last || !draws),
        draws,
        length: reads("length"),
        pitch: reads("pitch"),
        velocity: reads("velocity"),
        tempo: reads("tempo"),
      };
    });
  }

  /** Only what its kernel reads counts: a drum is the same at every pitch. */
  ofNote(note: Note, kernel: number, streams: readonly Curve[]): Hash | undefined {
    if (!this.dependences[kernel].isSigned) return undefined;
    const draft = { hash: new Hash(), sidechains: [] };
    return this.addNote(draft, note, kernel, streams) ? this.finish(draft) : undefined;
  }

  /** Signs the `wanted` nodes and all that they need. The result is by the graph's order. */
  ofNodes(wanted: (node: MixNode) => boolean): (Hash | undefined)[] {
    const { nodes } = this.graph;
    const isNeeded = new Uint8Array(nodes.length);
    const drafts = new Array<SumDraft | undefined>(nodes.length).fill(undefined);
    const signatures = new Array<Hash | undefined>(nodes.length).fill(undefined);
    for (const node of nodes.toReversed()) {
      const { order, next, edges } = node;
      if (!wanted(node) && !(next && isNeeded[next.order]) && !edges.some(({ to }) => isNeeded[to.order])) continue;
      isNeeded[order] = 1;
      if (node.kind === "effect") continue;
      const hash = new Hash().add(node.end - node.start).add(node.channels);
      // The score has compared the notes of repeats already, but its numbers mean nothing to another score.
      if (node.repeat && !this.last && this.graph.selection.hearsNote === undefined)
        signatures[order] = hash.addText("repeat").add(node.repeat.sound);
      else drafts[order] = { hash, sidechains: [], groups: new Map(), nodes: [] };
    }
    if (drafts.some((draft) => draft !== undefined)) this.feedNotes(drafts);
    for (const node of nodes) {
      if (!isNeeded[node.order]) continue;
      const signature =
        node.kind === "sum"
          ? (signatures[node.order] ?? this.ofSum(drafts[node.order]))
          : this.ofEffect(node, signatures[node.input.order]);
      signatures[node.order] = signature;
      if (signature && node.isSidechain) this.sidechains.set(node.bus, new Hash().addHash(signature).add(node.start));
      for (const { to, level } of node.edges) {
        const draft = drafts[to.order];
        if (draft === undefined) continue;
        const hash = new Hash().add(node.start - to.start);
        if (signature && addLevel({ hash, sidechains: draft.sidechains }, level, to.start))
          draft.nodes.push({ rank: node.rank, hash: hash.addHash(signature) });
        else drafts[to.order] = undefined;
      }
    }
    return signatures;
  }

  private feedNotes(drafts: (SumDraft | undefined)[]): void {
    const { graph } = this;
    const { score } = graph;
    const isDrafted = new Uint8Array(score.buses.length);
    for (const { order, bus } of graph.nodes) if (drafts[order] !== undefined) isDrafted[bus] = 1;
    graph.forEachNote((index) => {
      if (!isDrafted[score.notes.busOf(index)] && score.notes.isPlain(index)) return;
      const repeat = graph.repeatOfNote(index);
      if (repeat !== undefined && drafts[repeat.order] === undefined) return;
      const note = score.notes.get(index);
      const edges = graph.edgesOfNote(index, note);
      const kernel = this.instances.kernels.indexOf(note);
      const streams = streamCurves(score, note, note.block, note.start, score.notes.endOf(index));
      for (const { to, level } of edges) {
        const draft = drafts[to.order];
        if (draft === undefined) continue;
        // How notes are grouped decides the order of a sum, and so its last bits.
        const group = groupKeyOf(kernel, edges);
        if (!draft.groups.has(group)) {
          draft.groups.set(group, draft.groups.size);
          draft.hash.add(Number(mixesLate(edges)));
        }
        draft.hash.add(draft.groups.get(group) as number).add(note.start - to.start);
        const isSigned = this.dependences[kernel].isSigned && this.addNote(draft, note, kernel, streams);
        if (!isSigned || !addLevel(draft, level, to.start)) drafts[to.order] = undefined;
      }
    });
  }

  private ofSum(draft: SumDraft | undefined): Hash | undefined {
    if (draft === undefined) return undefined;
    for (const { hash } of draft.nodes.sort((a, b) => a.rank - b.rank)) draft.hash.addHash(hash);
    return this.finish(draft);
  }

  private ofEffect({ effect, start, bus }: EffectNode, input: Hash | undefined): Hash | undefined {
    const { score } = this.graph;
    const kernel = this.instances.kernels.indexOf(effect);
    if (input === undefined || !this.dependences[kernel].isSigned) return undefined;
    const draft = { hash: new Hash().addHash(input).add(effect.end - start), sidechains: [] };
    const streams = streamCurves(score, effect, score.buses[bus].block, start, effect.end);
    return this.addInstance(draft, effect, kernel, streams, start) ? this.finish(draft) : undefined;
  }

  private finish({ hash, sidechains }: Draft): Hash | undefined {
    for (let index = 0; index < sidechains.length; index++) {
      const sound = this.sidechains.get(sidechains[index]);
      if (sound === undefined) return undefined;
      hash.addHash(sound);
    }
    return hash;
  }

  /** These give false if the sound can have no signature. */
  private addNote(draft: Draft, note: Note, kernel: number, streams: readonly Curve[]): boolean {
    const { hash } = draft;
    const reads = this.dependences[kernel];
    hash.add(note.length + note.tail);
    if (reads.pitch) hash.add(note.pitch);
    if (reads.velocity) hash.add(note.velocity);
    for (let index = 0; index < note.changes.length; index++) {
      const { at, target, value } = note.changes[index];
      this.values.add(hash.add(at).add(target === "pitch" ? -1 : target), value);
    }
    return this.addInstance(draft, note, kernel, streams, note.start);
  }

  private addInstance(
    draft: Draft,
    { patch, length, tempo, key }: Note | Effect,
    kernel: number,
    streams: readonly Curve[],
    start: number,
  ): boolean {
    const { hash } = draft;
    const reads = this.dependences[kernel];
    hash.addHash(reads.code).addHash(this.values.ofPatch(patch));
    if (reads.length) hash.add(length);
    if (reads.tempo) hash.add(tempo);
    if (reads.draws) hash.add(key.a).add(key.b);
    for (let index = 0; index < streams.length; index++) if (!addMoving(draft, streams[index], start)) return false;
    return true;
  }
}
