// The main thread's use of memory: constants that stay, and blocks that are used again.

import type { CheckedClass } from "../../analysis/program.js";
import { nodesReachedBy } from "../../analysis/walk.js";
import type { NoteVoices } from "../../audio/banks/openBank.js";
import { VoicePacker } from "../../audio/banks/voicePacker.js";
import {
  HOLE_HIGH_BITS,
  LIST,
  MEMORY_PAGES,
  NESTED_FLAG,
  PAGE_BYTES,
  WAVE_FACT,
  WAVE_FLAG,
} from "../../compile/layout.js";
import type { Tables } from "../../compile/tables.js";
import { LIMITS } from "../../limits.js";
import { memoised } from "../../runtime/memo.js";
import { Control, List, type Value, Wave } from "../../runtime/values.js";
import { WAVE_FACTS, type WaveFact } from "../../runtime/waveFacts.js";
import type { Heap } from "./jobRunner.js";
import { CHUNK_SAMPLES, CONTROL } from "./jobs.js";
import type { Views } from "./memory.js";

const CACHE_LINE = 64;
/** Lanes read a little way around their buffers, and a curve's address may be a chunk before its first sample. */
const MARGIN_BYTES = 2 * CHUNK_SAMPLES * 8;

const readsSides: (target: CheckedClass) => boolean = memoised((target) =>
  nodesReachedBy(target).some((node) => node.kind === "property" && ["left", "right"].includes(node.property)),
);
const readsOriginal: (target: CheckedClass) => boolean = memoised((target) =>
  nodesReachedBy(target).some((node) => node.kind === "property" && node.property === "internal_original"),
);

export class MemoryExhausted extends Error {}

export class Store {
  private readonly addresses: Map<List | Wave, number> = new Map();
  private readonly constants: Map<number, List | Wave> = new Map();
  private readonly spare: Map<number, number[]> = new Map();
  private packer: VoicePacker | undefined;

  constructor(
    readonly views: Views,
    private readonly heap: Heap,
    private readonly tables: Tables,
    /** Those that have kernels. */
    private readonly classes: readonly CheckedClass[],
  ) {
    views.words[CONTROL.firstUnusedByte] = MARGIN_BYTES;
    views.words[CONTROL.byteLimit] = LIMITS.instanceMemoryBytes;
  }

  get touchedBytes(): number {
    const { words } = this.views;
    return Math.min(words[CONTROL.firstUnusedByte] + MARGIN_BYTES, words.byteLength);
  }

  allocate(bytes: number): number {
    const address = this.heap.allocate(Math.ceil(bytes / CACHE_LINE) * CACHE_LINE);
    if (address === 0) throw new MemoryExhausted();
    return address;
  }

  clear(address: number, bytes: number): void {
    this.heap.clear(address, bytes);
  }

  /** A block that may hold anything. */
  borrow(bytes: number): number {
    return this.spare.get(bytes)?.pop() ?? this.allocate(bytes);
  }

  giveBack(address: number, bytes: number): void {
    const blocks = this.spare.get(bytes);
    if (blocks === undefined) this.spare.set(bytes, [address]);
    else blocks.push(address);
  }

  /** A list that a record owns. Its entries are not set. */
  createList(record: number, length: number): number {
    const list = this.heap.create(record, length, 0);
    if (list < 0) throw new MemoryExhausted();
    return list;
  }

  freeLists(record: number): void {
    this.heap.freeAll(record);
  }

  constantAt(address: number): List | Wave | undefined {
    return this.constants.get(address);
  }

  /** A value as kernels hold it. */
  numberOf(value: Value): number {
    if (value instanceof List || value instanceof Wave) return this.addressOf(value);
    return value instanceof Control ? 0 : this.tables.numberOf(value);
  }

  addressOf(value: List | Wave): number {
    let address = this.addresses.get(value);
    if (address === undefined) {
      address = value instanceof Wave ? this.placeWave(value) : this.placeList(value);
      this.addresses.set(value, address);
      this.constants.set(address, value);
    }
    return address;
  }

  addressOfVoices(voices: NoteVoices): number {
    this.packer ??= new VoicePacker(
      { allocate: (bytes) => this.allocateConstant(bytes), buffer: () => this.views.memory.buffer },
      this.tables.world.sampleRate,
    );
    return this.packer.addressOf(voices);
  }

  /** Constants don't count against the instances' limit. */
  private allocateConstant(bytes: number): number {
    const limit = Math.min(this.views.words[CONTROL.byteLimit] + bytes, MEMORY_PAGES * PAGE_BYTES - MARGIN_BYTES);
    this.views.words[CONTROL.byteLimit] = limit;
    return this.allocate(bytes);
  }

  private placeHeader(length: number, flags: number): number {
    const before = flags === WAVE_FLAG ? WAVE_FACT.bytes : 0;
    const address = before + this.allocateConstant(before + LIST.entries + (length + 1) * 8);
    this.views.words[(address + LIST.length) >> 2] = length;
    this.views.words[(address + LIST.flags) >> 2] = flags;
    return address;
  }

  private placeList({ entries }: List): number {
    const isNested = entries.some((entry) => entry instanceof List || entry instanceof Wave);
    const address = this.placeHeader(entries.length, isNested ? NESTED_FLAG : 0);
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index];
      if (entry === undefined) this.views.words[((address + LIST.entries) >> 2) + 2 * index + 1] = HOLE_HIGH_BITS;
      else this.views.set(address + LIST.entries, index, this.numberOf(entry));
    }
    return address;
  }

  private placeWave(wave: Wave): number {
    const address = this.placeHeader(wave.length, WAVE_FLAG);
    const { doubles } = this.views;
    const first = (address + LIST.entries) >> 3;
    const { channels, length } = wave;
    for (const [fact, read] of Object.entries(WAVE_FACTS))
      doubles[(address - WAVE_FACT.bytes + WAVE_FACT[fact as WaveFact]) >> 3] = read(wave);
    doubles.set(channels[0], first);
    for (const samples of channels.slice(1))
      for (let index = 0; index < length; index++) doubles[first + index] += samples[index];
    if (channels.length > 1) for (let index = first; index < first + length; index++) doubles[index] /= channels.length;
    for (const side of ["left", "right"] as const) {
      const channel =
        wave.channels.length > 1 && this.classes.some(readsSides) ? this.addressOf(wave.side(side)) : address;
      this.views.words[(address + LIST[side]) >> 2] = channel;
    }
    const original = wave.original && this.classes.some(readsOriginal) ? this.addressOf(wave.original.wave) : address;
    this.views.words[(address + LIST.internal_original) >> 2] = original;
    this.views.words[(address + LIST.internal_original_rate) >> 2] = wave.original?.sampleRate ?? 0;
    return address;
  }
}
