// The jobs of one chunk, and the memory that they use until the chunk is finished.
// Rows are named by the index of their first word, which is a quarter of their address.
import { OVERRUN_SAMPLES } from "../compile/layout.js";
import type { Span } from "../diagnostics/source.js";
import type { Level, Patch } from "../score/score.js";
import { CHANGE, CHUNK_SAMPLES, JOB, PART, ROW_BYTES } from "./jobs.js";
import type { Store } from "./store.js";

/** Rows are cleared this many bytes at a time. */
const PAGE_BYTES = 32 * ROW_BYTES;
const BLOCK_BYTES = 4 * (CHUNK_SAMPLES * 8 + PAGE_BYTES);

/** Sound in memory. `left` and `right` are the same if it is mono, and are the addresses of its sample at `from`. */
export interface Stretch {
  readonly from: number;
  readonly count: number;
  readonly left: number;
  readonly right: number;
}

export interface Job extends Stretch {
  readonly row: number;
  /** The word that is to hold the next part's address. */
  link: number;
}

/** A note or DSP that is being computed. */
export interface Running {
  readonly patch: Patch;
  readonly origin?: Span;
  /** The address of its kernel's row. */
  readonly kernel: number;
  readonly record: number;
  readonly recordBytes: number;
  readonly start: number;
  readonly end: number;
}

export class ChunkPlan {
  /** Jobs' addresses. A job uses only what earlier stages made, so each stage can run a round after the last. */
  readonly stages: number[][] = [];
  /** The parts that compute something, by their order, and their instances. */
  readonly computingParts: number[] = [];
  readonly instances: Running[] = [];
  /** The file's 32-bit samples, if any of this chunk is wanted. */
  output: Stretch | undefined;
  private readonly blocks: number[] = [];
  private unused: number = 0;
  private nextRow: number = 0;
  private endOfRows: number = 0;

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
    this.store.views.words[job.row + JOB.written] = sound.count;
    return job;
  }

  addSound(job: Job, { from, count, left, right }: Stretch, level: Level): number {
    const part = this.addPart(job, from, count, level);
    this.setPair(part, PART.sourceLeft, left, right);
    return part;
  }

  /** The part of an instance that lies in a job. With a level, it is mixed. */
  addInstance(job: Job, instance: Running, level?: Level): number {
    const from = Math.max(instance.start, job.from);
    const to = Math.min(instance.end, job.from + job.count);
    const part = this.addPart(job, from, to - from, level);
    const { words } = this.store.views;
    words[part + PART.order] = this.instances.push(instance) - 1;
    this.computingParts.push(part);
    words[part + PART.record] = instance.record;
    words[part + PART.kernel] = instance.kernel;
    words[part + PART.lifetime] = from - instance.start;
    words[part + PART.endsInstance] = to === instance.end ? 1 : 0;
    return part;
  }

  /** `earlier` is the part's last change, or 0. */
  addChange(part: number, earlier: number, lifetime: number, slot: number, value: number): number {
    const change = this.row();
    const { words, doubles } = this.store.views;
    words[change + CHANGE.lifetime] = lifetime;
    words[change + CHANGE.slot] = slot;
    doubles[(change + CHANGE.value) >> 1] = value;
    words[earlier ? earlier + CHANGE.next : part + PART.change] = change << 2;
    return change;
  }

  endBatch(part: number): void {
    this.store.views.words[part + PART.endsBatch] = 1;
  }

  /** Sets a left field and the right one after it. */
  setPair(row: number, field: number, left: number, right: number): void {
    const { words } = this.store.views;
    words[row + field] = left;
    words[row + field + 1] = right;
  }

  retire(): void {
    for (const block of this.blocks) this.store.giveBack(block, BLOCK_BYTES);
    for (let index = 0; index < this.instances.length; index++) {
      const { end, record, recordBytes } = this.instances[index];
      if (end <= this.to) this.store.giveBack(record, recordBytes);
    }
  }

  private row(): number {
    if (this.nextRow === this.endOfRows) {
      this.nextRow = this.allocate(PAGE_BYTES) >> 2;
      this.endOfRows = this.nextRow + PAGE_BYTES / 4;
      this.store.clear(this.nextRow << 2, PAGE_BYTES);
    }
    const row = this.nextRow;
    this.nextRow += ROW_BYTES >> 2;
    return row;
  }

  private placeJob(stage: number, { from, count, left, right }: Stretch, channels: number): Job {
    const row = this.row();
    const { words } = this.store.views;
    words[row + JOB.from] = from;
    words[row + JOB.count] = count;
    words[row + JOB.left] = left;
    words[row + JOB.right] = channels === 2 ? right : 0;
    while (this.stages.length <= stage) this.stages.push([]);
    this.stages[stage].push(row << 2);
    return { row, from, count, left, right, link: row + JOB.firstPart };
  }

  private addPart(job: Job, from: number, count: number, level?: Level): number {
    const part = this.row();
    const { words, doubles } = this.store.views;
    words[part + PART.from] = from;
    words[part + PART.count] = count;
    words[job.link] = part << 2;
    job.link = part + PART.next;
    if (level !== undefined) {
      words[part + PART.isMixed] = 1;
      doubles[(part + PART.gainLeft) >> 1] = level.left;
      doubles[(part + PART.gainRight) >> 1] = level.right;
    }
    return part;
  }
}
