// Decides, for each note and route, whether it is computed or played from a cache, and whether it is recorded.
import type { Compiled } from "../../compile/compileKernels.js";
import type { Hash } from "../../compile/hash.js";
import type { Curve } from "../../runtime/curve.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { MixNode } from "../graph/nodes.js";
import { streamCurves } from "../graph/streams.js";
import type { ChunkPlan } from "../plan/chunkPlan.js";
import type { Instances } from "../plan/instances.js";
import { bytesToKeep, type EditCache, Keeper, type KeptSound } from "./editCache.js";
import { COMPUTED, type Origin } from "./origin.js";
import { Signer } from "./signatures.js";
import { canPlay, SoundCache } from "./soundCache.js";

/** After this many notes with no repeat, only an eighth of each such number is looked up. */
const NOTES_BEFORE_SAMPLING = 2048;

const SHARE_OF_ROUTES = 1 / 4;
/** To keep a larger route takes long, so one that an edit has just changed must first outlast another. */
const LARGE_ROUTE_BYTES = 32 * 2 ** 20;

function countsOf<Key>(keys: readonly Key[]): Map<Key, number> {
  const counts = new Map<Key, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

export class Reuse {
  readonly cache: SoundCache;
  private readonly keeper: Keeper | undefined;
  private readonly signer: Signer;
  /** By the graph's order. */
  private readonly signatures: readonly (Hash | undefined)[];
  private readonly repeated: Set<MixNode> = new Set();
  private readonly reserved: Map<MixNode, KeptSound | undefined> = new Map();
  private notesSinceRepeat: number = 0;

  constructor(
    private readonly graph: MixGraph,
    private readonly instances: Instances,
    compiled: Compiled,
    editCache: EditCache | undefined,
  ) {
    const { nodes, score, selection } = graph;
    const isSketch = selection.lookBack !== undefined;
    this.cache = new SoundCache(instances.store);
    this.keeper = editCache && new Keeper(editCache, !isSketch && selection.to - selection.from >= score.length);
    this.signer = new Signer(graph, instances, compiled, editCache !== undefined);

    // The rendered block's own route hears every edit, so keeping it would gain nothing.
    const lasts = nodes.filter((node) => {
      const { bus, next, isSidechain } = node;
      if (node.kind === "sum" && node.repeat) return true;
      const isRoot = score.buses[bus]?.role === "route" && score.buses[bus].block === 0;
      return bus >= 0 && next === undefined && !isSidechain && !isRoot;
    });
    const lengths = countsOf(isSketch ? [] : lasts.map(({ start, end }) => end - start));
    const wanted = new Set(lasts.filter(({ start, end }) => editCache || (lengths.get(end - start) ?? 0) > 1));
    // A sketch's side-chains skip cycles, so what reads them must not be kept.
    const signsSidechains = editCache !== undefined && !isSketch;
    this.signatures = this.signer.ofNodes((node) => wanted.has(node) || (node.isSidechain && signsSidechains));
    const signed = lasts.filter(({ order }) => this.signatures[order] !== undefined);
    const keyOf = ({ order }: MixNode): number => (this.signatures[order] as Hash).key;
    const counts = countsOf(isSketch ? [] : signed.map(keyOf));
    for (const node of signed) if ((counts.get(keyOf(node)) ?? 0) > 1) this.repeated.add(node);
    if (this.keeper !== undefined) this.reserveRoutes(this.keeper, signed);
  }

  ofNode(node: MixNode, chunk: ChunkPlan): Origin {
    const signature = this.signatures[node.order];
    if (signature === undefined || node.next !== undefined) return COMPUTED;
    const { start, end, channels, neededFrom } = node;
    const played = this.played(signature, start, end, this.repeated.has(node), chunk);
    if (played !== undefined) return played;
    const recording =
      this.repeated.has(node) && neededFrom <= start ? this.cache.record(signature, start, end, channels) : undefined;
    return { isComputed: true, recording, kept: this.reserved.get(node) };
  }

  ofNote(index: number, kernel: number, streams: readonly Curve[], chunk: ChunkPlan): Origin {
    const { cache, keeper, notesSinceRepeat: count } = this;
    const isWorthIt = count < NOTES_BEFORE_SAMPLING || count % NOTES_BEFORE_SAMPLING < NOTES_BEFORE_SAMPLING / 8;
    const { notes } = this.graph.score;
    const start = notes.starts[index];
    const isWanted = keeper !== undefined || (isWorthIt && start >= chunk.from);
    const signature = isWanted ? this.signer.ofNote(notes.get(index), kernel, streams) : undefined;
    const hasMet = signature !== undefined && (cache.find(signature) !== undefined || cache.hasMetBefore(signature));
    this.notesSinceRepeat = hasMet ? 0 : count + 1;
    if (signature === undefined) return COMPUTED;
    const end = notes.ends[index];
    const played = this.played(signature, start, end, hasMet, chunk);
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
    for (const { kept, skipped, sound } of chunk.keeping) {
      for (const [channel, samples] of kept.channels.entries()) {
        const first = (channel === 0 ? sound.left : sound.right) >> 3;
        samples.set(doubles.subarray(first, first + sound.count), skipped);
      }
      if (skipped + sound.count === kept.channels[0].length) this.keeper?.complete(kept);
    }
    this.cache.finishedUntil = chunk.to;
  }

  private played(signature: Hash, start: number, end: number, repeats: boolean, chunk: ChunkPlan): Origin | undefined {
    const known = this.cache.find(signature);
    if (known !== undefined && canPlay(known, start, chunk)) {
      known.usedUntil = Math.max(known.usedUntil, end);
      return { isComputed: false, recording: known, kept: undefined };
    }
    const kept = this.keeper?.find(signature);
    if (kept === undefined) return undefined;
    const recording = repeats ? this.cache.load(signature, kept.channels, end) : undefined;
    return { isComputed: false, recording, kept };
  }

  /** The bytes that all notes would take. Those inside a kept route are not played now, but the next edit may need them. */
  private claimNotes(keeper: Keeper): number {
    const { graph, signer, instances } = this;
    const { score } = graph;
    const bytesByKey = new Map<number, number>();
    graph.forEachNote((index) => {
      const note = score.notes.get(index);
      const [end, kernel] = [score.notes.endOf(index), instances.kernels.indexOf(note)];
      const signature = signer.ofNote(note, kernel, streamCurves(score, note, note.block, note.start, end));
      if (signature === undefined) return;
      keeper.find(signature);
      bytesByKey.set(signature.key, bytesToKeep(end - note.start, instances.shapes[kernel].channels));
    });
    return [...bytesByKey.values()].reduce((sum, bytes) => sum + bytes, 0);
  }

  /**
   * A kept route saves its notes and its DSPs, but only until one of its notes is edited, and the longest hear the most
   * edits. So the shorter routes get a share of the cache, and beyond that only the room that the notes leave.
   */
  private reserveRoutes(keeper: Keeper, routes: readonly MixNode[]): void {
    const { selection } = this.graph;
    let room = Math.max(keeper.capacity - this.claimNotes(keeper), keeper.capacity * SHARE_OF_ROUTES);
    const seen = new Set<number>();
    const earlier = keeper.replaceRoutes(seen);
    const missing: MixNode[] = [];
    for (const node of routes.toSorted((a, b) => a.end - a.start - (b.end - b.start) || a.start - b.start)) {
      const { kind, order, start, end, neededFrom, channels } = node;
      const signature = this.signatures[order] as Hash;
      if (kind === "sum" || seen.has(signature.key)) continue;
      seen.add(signature.key);
      const bytes = bytesToKeep(end - start, channels);
      const isKept = keeper.find(signature) !== undefined;
      if (!isKept && bytes > LARGE_ROUTE_BYTES && earlier?.has(signature.key) === false) continue;
      room -= bytes;
      const isWhole = neededFrom <= start && end <= selection.to && selection.lookBack === undefined;
      if (room >= 0 && !isKept && isWhole) missing.push(node);
    }
    // Only once all that are kept have been asked for, so that none of those makes way.
    for (const node of missing) {
      const { order, start, end, channels } = node;
      this.reserved.set(node, keeper.reserve(this.signatures[order] as Hash, end - start, channels));
    }
  }
}
