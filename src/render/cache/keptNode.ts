// One node's use of the edit cache in one render: the chunks in which it is computed, played, or not wanted at all.
import type { Hash } from "../../compile/hash.js";
import { CHUNK_SAMPLES } from "../engine/jobs.js";
import type { MixNode } from "../graph/nodes.js";
import type { ChunkPlan, Sound } from "../plan/chunkPlan.js";
import type { Keeper, KeptSound } from "./editCache.js";
import type { SignedNode } from "./nodeSignatures.js";

/** Chunks are numbered from the start of the piece. */
export const chunkAt = (time: number): number => Math.floor(time / CHUNK_SAMPLES);

/** A long bus hears most edits, and its old sound is seldom wanted again. */
export const isLong = ({ start, end }: MixNode): boolean => end - start >= 16 * CHUNK_SAMPLES;

export enum Use {
  unwanted = 0,
  played = 1,
  computed = 2,
}

export class KeptNode {
  /** Whether what it computes goes into the cache. */
  keeps: boolean = false;
  /** The chunks that it is needed in, if anything hears it. */
  readonly firstChunk: number;
  readonly lastChunk: number;
  private readonly uses: Uint8Array;
  private readonly to: number;
  /** By stretch. */
  private readonly found: (KeptSound | undefined)[];
  /** The stretch that the last chunk began to fill. */
  private filling: KeptSound | undefined;

  /** `to` is the end of the render. A node whose sound is never kept has no `signed`. */
  constructor(
    readonly node: MixNode,
    to: number,
    private readonly keeper: Keeper,
    private readonly signed: SignedNode | undefined,
  ) {
    this.to = Math.min(node.end, to);
    this.firstChunk = chunkAt(node.neededFrom);
    this.lastChunk = chunkAt(this.to - 1);
    this.uses = new Uint8Array(Math.max(0, this.lastChunk + 1 - this.firstChunk));
    this.found = signed?.signatures.map((signature) => signature && keeper.find(signature)) ?? [];
  }

  useIn(chunk: number): Use {
    return this.uses[chunk - this.firstChunk] ?? Use.unwanted;
  }

  setUse(chunk: number, use: Use): void {
    this.uses[chunk - this.firstChunk] = use;
  }

  /** Whether the cache has all its sound in a chunk. */
  isFoundIn(chunk: number): boolean {
    const stretches = this.signed?.stretches;
    if (stretches === undefined) return false;
    const from = Math.max(this.node.neededFrom, chunk * CHUNK_SAMPLES);
    const to = Math.min(this.to, (chunk + 1) * CHUNK_SAMPLES);
    return this.found[stretches.at(from)] !== undefined && this.found[stretches.at(to - 1)] !== undefined;
  }

  get isComputedAtAll(): boolean {
    return this.uses.includes(Use.computed);
  }

  get isComputedThroughout(): boolean {
    return this.uses.every((use) => use === Use.computed);
  }

  isComputedBetween(from: number, to: number): boolean {
    for (let chunk = chunkAt(from); chunk <= chunkAt(to - 1); chunk++)
      if (this.useIn(chunk) === Use.computed) return true;
    return false;
  }

  /** Where the computed chunks from this one on end. */
  endOfRun(chunk: number): number {
    let next = chunk;
    while (this.useIn(next) === Use.computed) next++;
    return next * CHUNK_SAMPLES;
  }

  /** A copy, which a DSP may write over. */
  play(chunk: ChunkPlan, from: number, to: number): Sound {
    const { stretches } = this.signed as SignedNode;
    const left = chunk.allocateBuffer(to - from);
    const right = this.node.channels === 2 ? chunk.allocateBuffer(to - from) : left;
    for (let index = stretches.at(from); index <= stretches.at(to - 1); index++) {
      const start = stretches.startOf(index);
      const first = Math.max(from, start);
      const { channels } = this.found[index] as KeptSound;
      for (let channel = 0; channel < channels.length; channel++)
        chunk.write(
          (channel ? right : left) + (first - from) * 8,
          channels[channel].subarray(first - start, to - start),
        );
    }
    return { from, count: to - from, left, right, job: undefined };
  }

  /** Has a computed sound put in the cache once its chunk is done. Gives the sound for those that hear it. */
  keep(chunk: ChunkPlan, sound: Sound): Sound {
    if (!this.keeps || this.signed === undefined) return sound;
    const { stretches } = this.signed;
    const to = sound.from + sound.count;
    let lasting: Sound | undefined;
    for (let index = stretches.at(sound.from); index <= stretches.at(to - 1); index++) {
      const [start, end] = [stretches.startOf(index), stretches.endOf(index)];
      if (start >= sound.from) this.filling = this.reserve(this.signed.signatures[index], start, end);
      if (this.filling === undefined) continue;
      lasting ??= this.node.next === undefined ? sound : chunk.copyOf(sound);
      chunk.keep(this.filling, start, lasting);
      if (end <= to) this.filling = undefined;
    }
    // The next DSP must wait for the copy.
    return lasting === undefined ? sound : { ...sound, job: lasting.job };
  }

  private reserve(signature: Hash | undefined, start: number, end: number): KeptSound | undefined {
    if (signature === undefined || end > this.to || this.useIn(chunkAt(end - 1)) !== Use.computed) return undefined;
    const { keeper, node } = this;
    return keeper.find(signature) ? undefined : keeper.reserve(signature, end - start, node.channels, isLong(node));
  }
}
