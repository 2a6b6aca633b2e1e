// Names for the sounds of the mix's nodes, a stretch at a time. Two stretches with one signature have the same samples.
import { Hash } from "../../compile/hash.js";
import { Dealer, groupKeyOf, mixesLate } from "../graph/grouping.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { Edge, EffectNode, MixNode, SumNode } from "../graph/nodes.js";
import { streamCurves } from "../graph/streams.js";
import type { KernelSet } from "../prepare/prepare.js";
import { addLevel, addSidechains, type Draft, type Signer } from "./signatures.js";
import { Stretches } from "./stretches.js";

export interface SignedNode {
  readonly stretches: Stretches;
  /** By stretch. One that can't be known ahead has none. A DSP's covers all that it has heard so far. */
  readonly signatures: readonly (Hash | undefined)[];
}

export interface Signing {
  readonly stretchSamples: number;
  /** All that these need is signed too. */
  wants(node: MixNode): boolean;
  /** Is told of every note that can have a signature. */
  onNote?(draft: Draft, kernel: number, start: number, end: number): void;
}

export function wholeSignatureOf({ signatures }: SignedNode): Hash | undefined {
  const whole = new Hash();
  for (const signature of signatures) {
    if (signature === undefined) return undefined;
    whole.addHash(signature);
  }
  return whole;
}

/** What has fed a sum so far. */
class SumDraft {
  readonly sidechains: number[] = [];
  readonly nodes: { readonly node: MixNode; readonly edge: Edge }[] = [];
  private readonly hashes: (Hash | undefined)[] = [];
  /** How notes are grouped decides the order of a sum, and so its last bits. Groups are numbered as they first get one. */
  private readonly sets: Map<number | string, { readonly dealer: Dealer; readonly groups: number[] }> = new Map();
  private groupCount: number = 0;

  constructor(
    { bus, channels }: SumNode,
    readonly stretches: Stretches,
  ) {
    for (let index = 0; index < stretches.count; index++) {
      const hash = new Hash().add(stretches.endOf(index) - stretches.startOf(index)).add(channels);
      // Whether an output keeps the sign of a 0 depends on where its chunks begin.
      this.hashes.push(bus < 0 ? hash.add(stretches.start) : hash);
    }
  }

  nextGroup(key: number | string, samples: number): number {
    let set = this.sets.get(key);
    if (set === undefined) {
      set = { dealer: new Dealer(), groups: [] };
      this.sets.set(key, set);
    }
    const index = set.dealer.next(samples);
    if (index === set.groups.length) set.groups.push(this.groupCount++);
    return set.groups[index];
  }

  /** Something that sounds from `start` to `end`. Without a hash, those stretches have no signature. */
  add(hash: Hash | undefined, start: number, end: number): void {
    const { hashes, stretches } = this;
    for (let index = stretches.at(start), last = stretches.at(end - 1); index <= last; index++)
      hashes[index] = hash && hashes[index]?.addHash(hash).add(start - stretches.startOf(index));
  }

  finish(signer: Signer): (Hash | undefined)[] {
    const { sidechains, stretches } = this;
    return this.hashes.map((hash, index) => hash && signer.finish({ hash, sidechains }, stretches.endOf(index)));
  }
}

class NodeSigner {
  /** Both are by the graph's order. */
  readonly signed: (SignedNode | undefined)[];
  private readonly drafts: (SumDraft | undefined)[];

  constructor(
    private readonly graph: MixGraph,
    private readonly kernels: KernelSet,
    private readonly signer: Signer,
    private readonly signing: Signing,
  ) {
    const { nodes } = graph;
    this.signed = new Array(nodes.length).fill(undefined);
    this.drafts = new Array(nodes.length).fill(undefined);
    const isNeeded = new Uint8Array(nodes.length);
    for (const node of nodes.toReversed()) {
      const { order, next, edges } = node;
      const isHeard = (next && isNeeded[next.order]) || edges.some(({ to }) => isNeeded[to.order]);
      if (!isHeard && !signing.wants(node)) continue;
      isNeeded[order] = 1;
      if (node.kind === "sum") this.startSum(node);
    }
    if (this.drafts.some((draft) => draft !== undefined)) this.feedNotes();
    for (const node of nodes) {
      if (!isNeeded[node.order]) continue;
      this.signed[node.order] ??= node.kind === "sum" ? this.ofSum(node) : this.ofEffect(node);
      const { stretches, signatures } = this.signed[node.order] as SignedNode;
      // A sketch's side-chains skip cycles, so what reads them must not be kept.
      if (node.isSidechain && graph.selection.lookBack === undefined)
        signer.knowSidechain(node.bus, stretches, signatures);
      for (const edge of node.edges) this.drafts[edge.to.order]?.nodes.push({ node, edge });
    }
  }

  private startSum(node: SumNode): void {
    const { order, repeat, start, end, channels } = node;
    const stretches = new Stretches(node, this.signing.stretchSamples, this.graph.selection.to);
    // The score has compared the notes of repeats already, but its numbers mean nothing to another score.
    if (repeat && !this.signer.last && this.graph.selection.hearsNote === undefined) {
      const hash = new Hash().addText("repeat").add(repeat.sound);
      this.signed[order] = { stretches, signatures: [hash.add(end - start).add(channels)] };
    } else this.drafts[order] = new SumDraft(node, stretches);
  }

  private feedNotes(): void {
    const { graph, drafts } = this;
    const { score } = graph;
    const isDrafted = new Uint8Array(score.buses.length);
    for (const { order, bus } of graph.nodes) if (drafts[order] !== undefined) isDrafted[Math.max(0, bus)] = 1;
    graph.forEachNote((index) => {
      if (!this.signer.last && !isDrafted[score.notes.busOf(index)] && score.notes.isPlain(index)) return;
      const repeat = graph.repeatOfNote(index);
      if (repeat === undefined || drafts[repeat.order] !== undefined) this.feedNote(index);
    });
  }

  private feedNote(index: number): void {
    const { score } = this.graph;
    const note = score.notes.get(index);
    const { start } = note;
    const end = score.notes.endOf(index);
    const edges = this.graph.edgesOfNote(index, note);
    const kernel = this.kernels.indexOf(note);
    const own = this.signer.draftOfNote(note, kernel, streamCurves(score, note, note.block, start, end));
    const key = groupKeyOf(kernel, edges);
    for (let at = 0; at < edges.length; at++) {
      const sum = this.drafts[edges[at].to.order];
      if (sum === undefined) continue;
      const hash = new Hash().add(2 * sum.nextGroup(key, end - start) + Number(mixesLate(edges)));
      const isSigned = own !== undefined && addLevel({ hash, sidechains: sum.sidechains }, edges[at].level, start);
      if (isSigned) addSidechains(sum, own.sidechains);
      sum.add(isSigned ? hash.addHash(own.hash) : undefined, start, end);
    }
    if (own !== undefined) this.signing.onNote?.(own, kernel, start, end);
  }

  private ofSum({ order }: SumNode): SignedNode {
    const sum = this.drafts[order] as SumDraft;
    for (const { node, edge } of sum.nodes.sort((a, b) => a.node.rank - b.node.rank)) {
      const { stretches, signatures } = this.signed[node.order] as SignedNode;
      const level = new Hash().addText("node");
      const isSigned = addLevel({ hash: level, sidechains: sum.sidechains }, edge.level, node.start);
      for (let index = 0; index < signatures.length; index++) {
        const signature = isSigned ? signatures[index] : undefined;
        const hash = signature && new Hash().addHash(level).addHash(signature).add(index);
        sum.add(hash, stretches.startOf(index), stretches.endOf(index));
      }
    }
    return { stretches: sum.stretches, signatures: sum.finish(this.signer) };
  }

  private ofEffect({ effect, start, neededFrom, bus, input }: EffectNode): SignedNode {
    const { score } = this.graph;
    const { stretches, signatures: heard } = this.signed[input.order] as SignedNode;
    const streams = streamCurves(score, effect, score.buses[bus].block, start, effect.end);
    // A sketch's DSP may skip cycles.
    const own =
      neededFrom > start ? undefined : this.signer.draftOf(effect, this.kernels.indexOf(effect), streams, start);
    const signatures: (Hash | undefined)[] = [];
    for (let index = 0; index < stretches.count; index++) {
      const [past, sound] = [index === 0 ? own?.hash : signatures[index - 1], heard[index]];
      const end = Math.min(effect.end, stretches.endOf(index));
      const hash =
        past &&
        sound &&
        new Hash()
          .addHash(past)
          .addHash(sound)
          .add(end - start);
      signatures.push(own && hash && this.signer.finish({ hash, sidechains: own.sidechains }, end));
    }
    return { stretches, signatures };
  }
}

/** The result is by the graph's order. */
export function signNodes(
  graph: MixGraph,
  kernels: KernelSet,
  signer: Signer,
  signing: Signing,
): readonly (SignedNode | undefined)[] {
  return new NodeSigner(graph, kernels, signer, signing).signed;
}
