// Decides, for each note and node, whether it is computed or played from a cache, and whether it is recorded.
import type { Compiled } from "../../compile/compileKernels.js";
import type { Hash } from "../../compile/hash.js";
import type { Curve } from "../../runtime/curve.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { MixNode } from "../graph/nodes.js";
import type { ChunkPlan } from "../plan/chunkPlan.js";
import type { Instances } from "../plan/instances.js";
import { type EditCache, Keeper } from "./editCache.js";
import { EditPlan } from "./editPlan.js";
import { COMPUTED, NOT_COMPUTED, type Origin } from "./origin.js";
import { repeatedNodes } from "./repeatedNodes.js";
import { Signer } from "./signatures.js";
import { canPlay, SoundCache } from "./soundCache.js";

/** After so many notes with no repeat, only the first few of every so many are looked up. */
const NOTES_BEFORE_SAMPLING = 1024;
const [SAMPLED_NOTES, SAMPLING_PERIOD] = [128, 2048];

export class Reuse {
  readonly cache: SoundCache;
  /** Only with an edit cache. */
  readonly edits: EditPlan | undefined;
  private readonly keeper: Keeper | undefined;
  private readonly signer: Signer;
  private readonly repeated: ReadonlyMap<MixNode, Hash>;
  private notesSinceRepeat: number = 0;

  constructor(
    private readonly graph: MixGraph,
    private readonly instances: Instances,
    compiled: Compiled,
    editCache: EditCache | undefined,
  ) {
    const { score, selection } = graph;
    const isWhole = selection.lookBack === undefined && selection.to - selection.from >= score.length;
    this.cache = new SoundCache(instances.store);
    this.keeper = editCache?.capacity ? new Keeper(editCache, isWhole) : undefined;
    this.signer = new Signer(instances.store, compiled, this.keeper !== undefined);
    this.edits = this.keeper && new EditPlan(graph, instances.kernels, compiled, this.signer, this.keeper);
    this.repeated = repeatedNodes(graph, instances.kernels, this.signer, this.edits?.signed);
  }

  ofNode(node: MixNode, chunk: ChunkPlan): Origin {
    const kept = this.edits?.nodes[node.order];
    if (kept?.isComputedAtAll === false) return NOT_COMPUTED;
    const signature = this.repeated.get(node);
    if (signature === undefined) return COMPUTED;
    const { start, end, channels, neededFrom } = node;
    const played = this.recorded(signature, start, end, chunk);
    if (played !== undefined) return played;
    if (neededFrom > start || kept?.isComputedThroughout === false) return COMPUTED;
    return { isComputed: true, recording: this.cache.record(signature, start, end, channels), kept: undefined };
  }

  /** Whether the next note, of this kernel, is to be computed without being looked up. If so, it has been counted. */
  passesOver(kernel: number): boolean {
    const { notesSinceRepeat: count } = this;
    if (this.keeper !== undefined) return false;
    if (count < NOTES_BEFORE_SAMPLING || count % SAMPLING_PERIOD < SAMPLED_NOTES) return !this.signer.signs(kernel);
    this.notesSinceRepeat = count + 1;
    return true;
  }

  ofNote(index: number, kernel: number, streams: readonly Curve[], chunk: ChunkPlan): Origin {
    if (this.passesOver(kernel)) return COMPUTED;
    const { cache, keeper, notesSinceRepeat: count } = this;
    const { notes } = this.graph.score;
    const start = notes.starts[index];
    const isWanted = keeper !== undefined || start >= chunk.from;
    const signature = isWanted ? this.signer.ofNote(notes.get(index), kernel, streams) : undefined;
    const hasMet = signature !== undefined && (cache.find(signature) !== undefined || cache.hasMetBefore(signature));
    this.notesSinceRepeat = hasMet ? 0 : count + 1;
    if (signature === undefined) return COMPUTED;
    const end = notes.ends[index];
    const played = this.recorded(signature, start, end, chunk) ?? this.kept(signature, end, hasMet);
    // A note of a sketch that began before the first chunk skips cycles.
    if (played !== undefined || start < chunk.from) return played ?? COMPUTED;
    const { channels } = this.instances.shapes[kernel];
    const recording = hasMet ? cache.record(signature, start, end, channels) : undefined;
    const kept = end <= this.graph.selection.to ? keeper?.reserve(signature, end - start, channels) : undefined;
    return recording || kept ? { isComputed: true, recording, kept } : COMPUTED;
  }

  /** Takes what a finished chunk has of the sounds that are being kept. */
  retire(chunk: ChunkPlan): void {
    const { doubles } = this.instances.store.views;
    for (let index = 0; index < chunk.keeping.length; index++) {
      const { kept, skipped, sound } = chunk.keeping[index];
      for (let channel = 0; channel < kept.channels.length; channel++) {
        const first = (channel === 0 ? sound.left : sound.right) >> 3;
        kept.channels[channel].set(doubles.subarray(first, first + sound.count), skipped);
      }
      if (skipped + sound.count === kept.channels[0].length) this.keeper?.complete(kept);
    }
    this.cache.finishedUntil = chunk.to;
  }

  /** The render is over, or has been stopped. */
  finish(): void {
    this.keeper?.finish();
  }

  private recorded(signature: Hash, start: number, end: number, chunk: ChunkPlan): Origin | undefined {
    const recording = this.cache.find(signature);
    if (recording === undefined || !canPlay(recording, start, chunk)) return undefined;
    recording.usedUntil = Math.max(recording.usedUntil, end);
    return { isComputed: false, recording, kept: undefined };
  }

  private kept(signature: Hash, end: number, repeats: boolean): Origin | undefined {
    const kept = this.keeper?.find(signature);
    if (kept === undefined) return undefined;
    return { isComputed: false, recording: repeats ? this.cache.load(signature, kept.channels, end) : undefined, kept };
  }
}
