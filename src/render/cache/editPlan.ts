// Works out, from the outputs backwards, what a render must compute and what it can play from the edit cache.
import type { Compiled } from "../../compile/compileKernels.js";
import type { Bus } from "../../score/score.js";
import { CHUNK_SAMPLES } from "../engine/jobs.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { EffectNode, MixNode } from "../graph/nodes.js";
import type { KernelSet } from "../prepare/prepare.js";
import { Checkpoints } from "./checkpoints.js";
import { bytesToKeep, type Keeper } from "./editCache.js";
import { isLong, KeptNode, Use } from "./keptNode.js";
import { type SignedNode, signNodes, wholeSignatureOf } from "./nodeSignatures.js";
import type { Draft, Signer } from "./signatures.js";

const SHARE_OF_NODES = 1 / 4;
/** What a DSP's checkpoints are taken to add to the size of its sound. */
const SHARE_OF_STATES = 1 / 8;

const isMaster = ({ role, block, effects }: Bus): boolean => role === "route" && block === 0 && effects.length > 0;

/** The DSPs of a bus, from a last one backwards. */
function chainTo(last: MixNode): EffectNode[] {
  return last.kind === "effect" ? [last, ...chainTo(last.input)] : [];
}

export class EditPlan {
  /** All are by the graph's order. */
  readonly signed: readonly (SignedNode | undefined)[];
  readonly nodes: readonly KeptNode[];
  readonly checkpoints: readonly (Checkpoints | undefined)[];
  /** One for each signature. */
  private readonly notes: Map<number, { readonly draft: Draft; readonly end: number; readonly bytes: number }> =
    new Map();

  constructor(
    private readonly graph: MixGraph,
    kernels: KernelSet,
    { shapes }: Compiled,
    private readonly signer: Signer,
    private readonly keeper: Keeper,
  ) {
    const { nodes, selection } = graph;
    const isSketch = selection.lookBack !== undefined;
    const isKept = nodes.map((node) => this.isWorthKeeping(node));
    this.signed = signNodes(graph, kernels, signer, {
      stretchSamples: CHUNK_SAMPLES,
      wants: ({ order }) => isKept[order],
      onNote: (draft, kernel, start, end) =>
        this.notes.set(draft.hash.key, { draft, end, bytes: bytesToKeep(end - start, shapes[kernel].channels) }),
    });
    this.nodes = nodes.map(
      (node) => new KeptNode(node, selection.to, keeper, isKept[node.order] ? this.signed[node.order] : undefined),
    );
    this.checkpoints = nodes.map((node) =>
      node.kind === "effect" ? new Checkpoints(node, this.signed[node.order] as SignedNode, keeper) : undefined,
    );
    for (const kept of this.nodes.toReversed()) this.chooseUses(kept);
    const noteBytes = this.claimNotes();
    if (!isSketch)
      this.shareRoom(
        nodes.filter(({ order }) => isKept[order]),
        noteBytes,
      );
  }

  /** Any other sum is mixed again in less time than it takes to find memory for it. */
  private isWorthKeeping(node: MixNode): boolean {
    const { score, outputs } = this.graph;
    if (node.kind === "effect") return node.next === undefined;
    if (node.isSidechain) return true;
    // All edits reach the master's DSPs, or else the file.
    if (node.next !== undefined) return isMaster(score.buses[node.bus]) && isLong(node);
    return node === outputs[0] && !score.buses.some(isMaster);
  }

  /** Those that hear it have theirs. */
  private chooseUses(kept: KeptNode): void {
    const { node, firstChunk, lastChunk } = kept;
    const hearers = (node.next ? [node.next] : node.edges.map(({ to }) => to)).map(({ order }) => this.nodes[order]);
    for (let chunk = firstChunk; chunk <= lastChunk; chunk++) {
      let isWanted = hearers.length === 0;
      for (let at = 0; at < hearers.length && !isWanted; at++) isWanted = hearers[at].useIn(chunk) === Use.computed;
      if (isWanted) kept.setUse(chunk, kept.isFoundIn(chunk) ? Use.played : Use.computed);
    }
    if (node.kind === "effect" && node.next === undefined) this.addRunUps(kept);
  }

  /** A bus's DSPs must run from their start, or from a chunk at which each has a checkpoint. */
  private addRunUps(kept: KeptNode): void {
    const chain = chainTo(kept.node).map(({ order }) => this.checkpoints[order] as Checkpoints);
    for (let chunk = kept.lastChunk; chunk > kept.firstChunk; chunk--) {
      if (kept.useIn(chunk) !== Use.computed || kept.useIn(chunk - 1) === Use.computed) continue;
      if (!chain.every((checkpoints) => checkpoints.canGoOnFrom(chunk))) kept.setUse(chunk - 1, Use.computed);
    }
  }

  /** The bytes that all notes would take. Most are not played now, but the next edit may need them. */
  private claimNotes(): number {
    let sum = 0;
    for (const { draft, end, bytes } of this.notes.values()) {
      const signature = this.signer.finish(draft, end);
      if (signature === undefined) continue;
      this.keeper.find(signature);
      sum += bytes;
    }
    this.notes.clear();
    return sum;
  }

  /** Nodes get a share of the cache, and beyond that only the room that the notes leave. The shortest come first. */
  private shareRoom(candidates: readonly MixNode[], noteBytes: number): void {
    const { capacity } = this.keeper;
    let room = Math.max(capacity - noteBytes, capacity * SHARE_OF_NODES);
    const lengthOf = ({ end, neededFrom }: MixNode): number => end - neededFrom;
    const seen = new Set<number | undefined>();
    for (const node of candidates.toSorted((a, b) => lengthOf(a) - lengthOf(b))) {
      const key = wholeSignatureOf(this.signed[node.order] as SignedNode)?.key;
      const bytes = bytesToKeep(lengthOf(node), node.channels) * (node.kind === "effect" ? 1 + SHARE_OF_STATES : 1);
      if (key === undefined || !seen.has(key)) room -= bytes;
      if (room < 0) return;
      seen.add(key);
      this.nodes[node.order].keeps = true;
      for (const { order } of chainTo(node)) (this.checkpoints[order] as Checkpoints).keeps = true;
    }
  }
}
