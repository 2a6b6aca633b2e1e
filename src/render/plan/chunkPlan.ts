// The jobs of one chunk, and the memory that they use until the chunk is finished.
// Rows are named by the index of their first word, which is a quarter of their address.
import { OVERRUN_SAMPLES } from "../../compile/layout.js";
import type { Span } from "../../diagnostics/source.js";
import type { Patch } from "../../score/score.js";
import type { KeptSound } from "../cache/editCache.js";
import type { JobChain } from "../engine/engine.js";
import { CHANGE, CHUNK_SAMPLES, DEPENDENCY, JOB, PART, PART_BYTES, PART_KIND, ROW_BYTES, SUM } from "../engine/jobs.js";
import type { Store } from "../engine/store.js";
import type { Records } from "./records.js";

export const MOST_IN_CLUSTER = 32;
/** Rows are cleared this many bytes at a time. */
const PAGE_BYTES = MOST_IN_CLUSTER * PART_BYTES;
const BLOCK_BYTES = 4 * (CHUNK_SAMPLES * 8 + PAGE_BYTES);

export interface Job {
  readonly row: number;
  /** Its chunk's number. */
  readonly chunk: number;
  /** The word that is to hold the next part's address. */
  link: number;
  latestDependency: Job | undefined;
}

/** Samples in memory. `left` and `right` are the same if they are mono, and are the addresses of the one at `from`. */
export interface Sound {
  readonly from: number;
  readonly count: number;
  readonly left: number;
  readonly right: number;
  /** They are there once this is done. */
  readonly job: Job | undefined;
}

export interface Sum extends Sound {
  readonly row: number;
}

/** A level as the runner takes it: two factors, and perhaps a mono `Sound` of further factors for each. */
export interface Gain {
  readonly left: number;
  readonly right: number;
  readonly curves?: readonly [Sound | undefined, Sound | undefined];
}

/** A note, a cluster of notes, a DSP or a step of a curve that is being computed. */
export interface Running {
  readonly patch: Patch;
  readonly origin?: Span;
  /** Its kernel's index, and the address of its row. */
  readonly kernel: number;
  readonly kernelRow: number;
  /** Of a cluster: its first note's record and start, the latest end, and how many notes it has. */
  readonly record: number;
  readonly start: number;
  end: number;
  count: number;
}

export function excerptOf(sound: Sound, from: number, to: number): Sound {
  const skipped = (from - sound.from) * 8;
  return { from, count: to - from, left: sound.left + skipped, right: sound.right + skipped, job: sound.job };
}

export class ChunkPlan implements JobChain {
  firstJob: number = 0;
  lastJob: number = 0;
  readonly unfinished: number;
  /** The addresses of the 32-bit samples of each channel that the caller gets, and how many each has. */
  readonly output: number[] = [];
  outputCount: number = 0;
  /** What goes into the edit cache once the chunk is done, each after so many samples of its sound. */
  readonly keeping: { readonly kept: KeptSound; readonly skipped: number; readonly sound: Sound }[] = [];
  /** What else is to be done then. */
  readonly onDone: (() => void)[] = [];
  /** The instances that it computes, and the first part of each. */
  private readonly instances: Running[] = [];
  private readonly computingParts: number[] = [];
  private readonly ending: Running[] = [];
  private readonly blocks: number[] = [];
  private unused: number = 0;
  private nextRow: number = 0;
  private endOfRows: number = 0;

  constructor(
    private readonly store: Store,
    private readonly records: Records,
    readonly number: number,
    readonly from: number,
    readonly to: number,
  ) {
    this.unfinished = this.row(2 * ROW_BYTES) << 2;
  }

  get bytes(): number {
    return this.blocks.length * BLOCK_BYTES;
  }

  allocate(wanted: number): number {
    const bytes = (wanted + 63) & ~63;
    if (bytes > this.unused) {
      this.blocks.push(this.store.borrow(BLOCK_BYTES));
      this.unused = BLOCK_BYTES;
    }
    const address = this.blocks[this.blocks.length - 1] + BLOCK_BYTES - this.unused;
    this.unused -= bytes;
    return address;
  }

  allocateBuffer(count: number): number {
    return this.allocate((count + OVERRUN_SAMPLES) * 8);
  }

  /** Samples that no job writes can be set while planning. */
  fill(address: number, count: number, value: number): void {
    this.store.views.doubles.fill(value, address >> 3, (address >> 3) + count);
  }

  write(address: number, samples: Float64Array): void {
    this.store.views.doubles.set(samples, address >> 3);
  }

  /** Queues a job that copies a sound to buffers of its own. */
  copyOf(sound: Sound): Sound {
    const job = this.startJob();
    const copy = this.addSum(job, sound.from, sound.from + sound.count, sound.left === sound.right ? 1 : 2);
    this.copy(this.addSound(job, sound), copy);
    this.queue(job);
    return copy;
  }

  /** `kept` starts at `start`, and gets what `sound` has of it. */
  keep(kept: KeptSound, start: number, sound: Sound): void {
    const from = Math.max(start, sound.from);
    const to = Math.min(start + kept.channels[0].length, sound.from + sound.count);
    this.keeping.push({ kept, skipped: from - start, sound: excerptOf(sound, from, to) });
  }

  /** A job must be queued after all that it depends on. */
  startJob(): Job {
    const row = this.row(ROW_BYTES);
    return { row, chunk: this.number, link: row + JOB.firstPart, latestDependency: undefined };
  }

  queue({ row }: Job): void {
    const { words } = this.store.views;
    words[row + JOB.unfinished] = this.unfinished;
    words[this.unfinished >> 2]++;
    if (this.lastJob === 0) this.firstJob = row << 2;
    else words[(this.lastJob >> 2) + JOB.next] = row << 2;
    this.lastJob = row << 2;
  }

  dependOn(job: Job, other: Job | undefined): void {
    if (other === undefined || other === job || other === job.latestDependency) return;
    const row = this.row(ROW_BYTES);
    const { words } = this.store.views;
    job.latestDependency = other;
    words[row + DEPENDENCY.job] = other.row << 2;
    words[row + DEPENDENCY.chunk] = other.chunk;
    words[row + DEPENDENCY.next] = words[job.row + JOB.firstDependency];
    words[job.row + JOB.firstDependency] = row << 2;
  }

  /** The job mixes parts into it, and must then `finishSum`. */
  addSum(job: Job, from: number, to: number, channels: number): Sum {
    const count = to - from;
    const left = this.allocateBuffer(count);
    const right = channels === 2 ? this.allocateBuffer(count) : left;
    const row = this.row(ROW_BYTES);
    this.setPair(row, SUM.from, from, count);
    this.setPair(row, SUM.left, left, channels === 2 ? right : 0);
    return { from, count, left, right, job, row };
  }

  finishSum(job: Job, sum: Sum): void {
    const part = this.addPart(job, 0, 0);
    this.store.views.words[part + PART.kind] = PART_KIND.finish;
    this.store.views.words[part + PART.sum] = sum.row << 2;
  }

  addSound(job: Job, sound: Sound, kind: number = PART_KIND.sound): number {
    const part = this.addPart(job, sound.from, sound.count);
    this.store.views.words[part + PART.kind] = kind;
    this.setPair(part, PART.sourceLeft, sound.left, sound.right);
    this.dependOn(job, sound.job);
    return part;
  }

  /** The part of an instance that lies from `from` to `to`. A cluster's must then be `spread`. */
  addInstance(job: Job, instance: Running, from: number, to: number): number {
    const part = this.addPart(job, from, to - from, instance.count);
    const { words } = this.store.views;
    words[part + PART.order] = (this.instances.push(instance) - 1) * MOST_IN_CLUSTER;
    this.computingParts.push(part);
    words[part + PART.record] = instance.record;
    words[part + PART.kernel] = instance.kernelRow;
    words[part + PART.lifetime] = from - instance.start;
    if (to !== instance.end) return part;
    words[part + PART.endsInstance] = 1;
    this.ending.push(instance);
    return part;
  }

  /** Copies the job's last part for each note of its cluster. Gives how many sound in it. See records.wat. */
  spread(job: Job, part: number, batched: number, batchSize: number): number {
    const count = this.records.spread(part << 2, batched, batchSize);
    job.link = part + (count - 1) * (PART_BYTES / 4) + PART.next;
    return count;
  }

  /** The part with this order, and its instance, if it computes one. */
  computingPart(order: number): { readonly instance: Running; readonly part: number } | undefined {
    const index = Math.floor(order / MOST_IN_CLUSTER);
    const instance = this.instances[index];
    return instance && { instance, part: this.computingParts[index] + (order % MOST_IN_CLUSTER) * (PART_BYTES / 4) };
  }

  /** They must cover the part. */
  addStreams(job: Job, part: number, streams: readonly Sound[]): void {
    if (streams.length === 0) return;
    const table = this.allocate(4 * streams.length);
    this.store.views.words[part + PART.streams] = table;
    for (let index = 0; index < streams.length; index++) {
      const stream = streams[index];
      this.dependOn(job, stream.job);
      this.store.views.words[(table >> 2) + index] = stream.left - 8 * stream.from;
    }
  }

  /** Has a part mixed into a sum, beside any that it already goes to. */
  mix(job: Job, part: number, sum: Sum, { left, right, curves }: Gain): void {
    const row = this.store.views.words[part + PART.sum] === 0 ? part : this.row(PART_BYTES / 2);
    for (let side = 0; curves !== undefined && side < 2; side++) {
      const curve = curves[side];
      if (curve === undefined) continue;
      this.dependOn(job, curve.job);
      this.store.views.words[row + PART.curveLeft + side] = curve.left + (sum.from - curve.from) * 8;
    }
    const { words, doubles } = this.store.views;
    words[row + PART.sum] = sum.row << 2;
    doubles[(row + PART.gainLeft) >> 1] = left;
    doubles[(row + PART.gainRight) >> 1] = right;
    if (row === part) return;
    words[row + PART.nextSend] = words[part + PART.nextSend];
    words[part + PART.nextSend] = row << 2;
  }

  /** `target` starts where the part does. */
  copy(part: number, { left, right }: Pick<Sound, "left" | "right">): void {
    this.setPair(part, PART.copyLeft, left, right === left ? 0 : right);
  }

  /** `earlier` is the part's last change, or 0. */
  addChange(part: number, earlier: number, lifetime: number, slot: number, value: number): number {
    const change = this.row(ROW_BYTES);
    const { words, doubles } = this.store.views;
    words[change + CHANGE.lifetime] = lifetime;
    words[change + CHANGE.slot] = slot;
    doubles[(change + CHANGE.value) >> 1] = value;
    words[earlier ? earlier + CHANGE.next : part + PART.change] = change << 2;
    return change;
  }

  /** The instances of a batch are computed together, and must be of one kernel. */
  endBatch(part: number): void {
    this.store.views.words[part + PART.endsBatch] = 1;
  }

  /** Sets a field and the one after it. */
  setPair(row: number, field: number, first: number, second: number): void {
    const { words } = this.store.views;
    words[row + field] = first;
    words[row + field + 1] = second;
  }

  retire(): void {
    for (const action of this.onDone) action();
    for (const block of this.blocks) this.store.giveBack(block, BLOCK_BYTES);
    const { ending, records } = this;
    for (let index = 0; index < ending.length; index++) records.release(ending[index].record);
  }

  private row(bytes: number): number {
    if (this.nextRow + (bytes >> 2) > this.endOfRows) {
      this.nextRow = this.allocate(PAGE_BYTES) >> 2;
      this.endOfRows = this.nextRow + PAGE_BYTES / 4;
      this.store.clear(this.nextRow << 2, PAGE_BYTES);
    }
    const row = this.nextRow;
    this.nextRow += bytes >> 2;
    return row;
  }

  /** Of the kind `sound`, which is 0. It has room for so many parts. */
  private addPart(job: Job, from: number, count: number, room: number = 1): number {
    const part = this.row(room * PART_BYTES);
    const { words } = this.store.views;
    words[part + PART.from] = from;
    words[part + PART.count] = count;
    words[job.link] = part << 2;
    job.link = part + PART.next;
    return part;
  }
}
