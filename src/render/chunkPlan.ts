// The jobs of one chunk, and the memory that they use until the chunk is finished.
import { OVERRUN_SAMPLES } from "../compile/layout.js";
import type { Span } from "../diagnostics/source.js";
import type { Level, Patch } from "../score/score.js";
import { CHANGE, CHUNK_SAMPLES, JOB, PART } from "./jobs.js";
import type { Store } from "./store.js";

const BLOCK_BYTES = 4 * (CHUNK_SAMPLES * 8 + 1024);

/** Sound in memory. `left` and `right` are the same if it is mono, and are the addresses of its sample at `from`. */
export interface Stretch {
  readonly from: number;
  readonly count: number;
  readonly left: number;
  readonly right: number;
}

export interface Job extends Stretch {
  readonly address: number;
  lastPart: number;
}

/** A note or DSP that is being computed. */
export interface Running {
  readonly patch: Patch;
  readonly origin?: Span;
  readonly kernel: number;
  readonly record: number;
  readonly recordBytes: number;
  readonly start: number;
  readonly end: number;
}

export class ChunkPlan {
  /** By stage. A job uses only what earlier stages made, so each stage can run in a later round than the last. */
  readonly stages: number[][] = [];
  /** The parts that compute something, by their order. */
  readonly computing: { readonly part: number; readonly instance: Running }[] = [];
  /** The file's 32-bit samples, if any of this chunk is wanted. */
  output: Stretch | undefined;
  private readonly ended: Running[] = [];
  private readonly blocks: number[] = [];
  private unused: number = 0;

  constructor(
    private readonly store: Store,
    readonly from: number,
    readonly to: number,
  ) {}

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

  addJob(stage: number, from: number, to: number, channels: number): Job {
    const count = to - from;
    const bytes = (count + OVERRUN_SAMPLES) * 8;
    const left = this.allocate(bytes);
    const right = channels === 2 ? this.allocate(bytes) : left;
    return this.placeJob(stage, { from, count, left, right }, channels);
  }

  /** A job with no parts, on sound that an earlier stage has made. */
  addFinishedJob(stage: number, sound: Stretch, channels: number): Job {
    const job = this.placeJob(stage, sound, channels);
    this.store.views.set(job.address, JOB.written, sound.count);
    return job;
  }

  private placeJob(stage: number, { from, count, left, right }: Stretch, channels: number): Job {
    const { views } = this.store;
    const address = this.row(JOB.size);
    views.set(address, JOB.from, from);
    views.set(address, JOB.count, count);
    views.set(address, JOB.left, left);
    views.set(address, JOB.right, channels === 2 ? right : 0);
    while (this.stages.length <= stage) this.stages.push([]);
    this.stages[stage].push(address);
    return { address, from, count, left, right, lastPart: 0 };
  }

  addSound(job: Job, { from, count, left, right }: Stretch, level: Level): number {
    const part = this.addPart(job, from, count);
    this.setPair(part, PART.sourceLeft, left, right);
    this.mix(part, level);
    return part;
  }

  /** The part of an instance that lies in a job. */
  addInstance(job: Job, instance: Running): number {
    const { views } = this.store;
    const [from, to] = [Math.max(instance.start, job.from), Math.min(instance.end, job.from + job.count)];
    const part = this.addPart(job, from, to - from);
    views.set(part, PART.order, this.computing.push({ part, instance }) - 1);
    views.set(part, PART.record, instance.record);
    views.set(part, PART.kernel, instance.kernel);
    views.set(part, PART.lifetime, from - instance.start);
    if (to === instance.end) {
      views.set(part, PART.endsInstance, 1);
      this.ended.push(instance);
    }
    return part;
  }

  /** `earlier` is the part's last change, or 0. */
  addChange(part: number, earlier: number, lifetime: number, slot: number, value: number): number {
    const { views } = this.store;
    const change = this.row(CHANGE.size);
    views.set(change, CHANGE.lifetime, lifetime);
    views.set(change, CHANGE.slot, slot);
    views.set(change, CHANGE.value, value);
    views.set(earlier || part, earlier ? CHANGE.next : PART.change, change);
    return change;
  }

  mix(part: number, { left, right }: Level): void {
    this.store.views.set(part, PART.isMixed, 1);
    this.setPair(part, PART.gainLeft, left, right);
  }

  endBatch(part: number): void {
    this.store.views.set(part, PART.endsBatch, 1);
  }

  /** Sets a left field and the right one after it. */
  setPair(row: number, field: number, left: number, right: number): void {
    this.store.views.set(row, field, left);
    this.store.views.set(row, field + 1, right);
  }

  retire(): void {
    for (const block of this.blocks) this.store.giveBack(block, BLOCK_BYTES);
    for (const { record, recordBytes } of this.ended) this.store.giveBack(record, recordBytes);
  }

  private row(fields: number): number {
    const address = this.allocate(fields * 8);
    const { doubles } = this.store.views;
    for (let field = 0; field < fields; field++) doubles[(address >> 3) + field] = 0;
    return address;
  }

  private addPart(job: Job, from: number, count: number): number {
    const { views } = this.store;
    const part = this.row(PART.size);
    views.set(part, PART.from, from);
    views.set(part, PART.count, count);
    views.set(job.lastPart || job.address, job.lastPart ? PART.next : JOB.firstPart, part);
    job.lastPart = part;
    return part;
  }
}
