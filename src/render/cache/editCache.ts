// Notes, stretches of buses and states of DSPs that outlive their render, by signature.
// They lie outside any render's memory, so that renders can overlap or be dropped, and are copied in and out.
import type { Hash } from "../../compile/hash.js";
import { CHUNK_SAMPLES } from "../engine/jobs.js";
import { SpareMemory } from "../engine/memory.js";
import type { SavedState } from "../engine/savedState.js";

/** What is kept of a sound beside its samples. */
const ENTRY_BYTES = 400;
/** A sound that this many renders of a whole piece have passed by is dropped. Other seeds would fill the cache. */
const RENDERS_UNUSED = 4;

export const bytesToKeep = (length: number, channels: number): number => ENTRY_BYTES + 8 * length * channels;

interface Entry {
  readonly key: number;
  readonly low: number;
  readonly bytes: number;
  /** The number of the last render that wanted it, and how many whole renders had begun by then. */
  lastRender: number;
  lastWhole: number;
}

export interface KeptSound extends Entry {
  readonly channels: readonly Float64Array[];
  /** Whether its arrays go to another sound as soon as a whole render passes it by. */
  readonly isFleeting: boolean;
}

interface KeptStates extends Entry {
  readonly states: readonly SavedState[];
}

type Kept = KeptSound | KeptStates;

export class EditCache {
  readonly memory: SpareMemory = new SpareMemory();
  bytes: number = 0;
  /** In the order of their last use. */
  readonly sounds: Map<number, Kept> = new Map();
  renders: number = 0;
  wholeRenders: number = 0;
  /** The numbers of the renders that may still play what they have found. */
  readonly unfinished: Set<number> = new Set();

  constructor(readonly capacity: number) {}

  add(sound: Kept): void {
    this.drop(this.sounds.get(sound.key));
    this.sounds.set(sound.key, sound);
    this.bytes += sound.bytes;
  }

  drop(sound: Kept | undefined): void {
    if (sound !== undefined && this.sounds.delete(sound.key)) this.bytes -= sound.bytes;
  }

  /** Drops the sounds that were used longest ago, for as long as `test` passes. */
  dropWhile(test: (sound: Kept) => boolean): void {
    for (const sound of this.sounds.values()) {
      if (!test(sound)) return;
      this.drop(sound);
    }
  }
}

/** One render's use of the cache. It never makes room at the cost of a sound that it has asked for. */
export class Keeper {
  private readonly render: number;
  /** Being filled. They join the cache only once they are whole. */
  private readonly pending: Set<number> = new Set();
  private pendingBytes: number = 0;
  /** Fleeting sounds that it has passed by, the oldest last. */
  private outdated: KeptSound[] | undefined;
  private readonly spare: Float64Array[] = [];

  constructor(
    private readonly cache: EditCache,
    private readonly isWhole: boolean,
  ) {
    this.render = ++cache.renders;
    cache.unfinished.add(this.render);
    if (isWhole) cache.wholeRenders++;
    cache.dropWhile(({ lastWhole }) => cache.wholeRenders - lastWhole > RENDERS_UNUSED);
  }

  get capacity(): number {
    return this.cache.capacity;
  }

  finish(): void {
    this.cache.unfinished.delete(this.render);
  }

  find(signature: Hash): KeptSound | undefined {
    const kept = this.claim(signature);
    return kept && "channels" in kept ? kept : undefined;
  }

  findStates(signature: Hash): readonly SavedState[] | undefined {
    const kept = this.claim(signature);
    return kept && "states" in kept ? kept.states : undefined;
  }

  addStates({ key, low }: Hash, states: readonly SavedState[]): void {
    const bytes = states.reduce((sum, { doubles }) => sum + bytesToKeep(doubles.length, 1), 0);
    if (this.makeRoom(bytes)) this.use({ key, low, states, bytes, lastRender: 0, lastWhole: 0 });
  }

  /**
   * Room for a sound, unless there is none, or it is being filled already. All that the render wants must have been
   * found by now. New memory is slow to come by, so a fleeting sound takes over an outdated one's.
   */
  reserve({ key, low }: Hash, length: number, channelCount: number, mayFleet: boolean = false): KeptSound | undefined {
    if (this.pending.has(key)) return undefined;
    const isFleeting = mayFleet && length === CHUNK_SAMPLES;
    const { spare } = this;
    while (isFleeting && spare.length < channelCount && this.dropOutdated());
    const bytes = bytesToKeep(length, channelCount);
    if (!this.makeRoom(bytes)) return undefined;
    this.pending.add(key);
    this.pendingBytes += bytes;
    const channels = Array.from(
      { length: channelCount },
      () => (isFleeting && spare.pop()) || new Float64Array(length),
    );
    return { key, low, channels, isFleeting, bytes, lastRender: 0, lastWhole: 0 };
  }

  complete(sound: KeptSound): void {
    this.pending.delete(sound.key);
    this.pendingBytes -= sound.bytes;
    this.use(sound);
    // Another render may have taken the room meanwhile.
    this.cache.dropWhile(() => this.cache.bytes > this.cache.capacity);
  }

  /** Gives whether there was one. */
  private dropOutdated(): boolean {
    const { cache } = this;
    const oldestRender = Math.min(...cache.unfinished);
    const isOutdated = (kept: Kept): kept is KeptSound =>
      "channels" in kept && kept.isFleeting && kept.lastRender < oldestRender && cache.sounds.get(kept.key) === kept;
    this.outdated ??= this.isWhole ? [...cache.sounds.values()].filter(isOutdated).reverse() : [];
    for (let kept = this.outdated.pop(); kept !== undefined; kept = this.outdated.pop()) {
      if (!isOutdated(kept)) continue;
      cache.drop(kept);
      this.spare.push(...kept.channels);
      return true;
    }
    return false;
  }

  private claim({ key, low }: Hash): Kept | undefined {
    const kept = this.cache.sounds.get(key);
    if (kept?.low !== low) return undefined;
    if (kept.lastRender < this.render) this.use(kept);
    return kept;
  }

  private makeRoom(bytes: number): boolean {
    const { cache } = this;
    const isFull = (): boolean => cache.bytes + this.pendingBytes + bytes > cache.capacity;
    if (this.pendingBytes + bytes > cache.capacity) return false;
    if (isFull()) cache.dropWhile(({ lastRender }) => lastRender < this.render && isFull());
    return !isFull();
  }

  private use(sound: Kept): void {
    sound.lastRender = Math.max(sound.lastRender, this.render);
    sound.lastWhole = this.cache.wholeRenders;
    this.cache.add(sound);
  }
}
