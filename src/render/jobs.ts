// The work that the planner writes into memory and that any thread can do. Its rows are of 32-bit words.
// Times are samples from the start of the piece. A buffer's address is that of its sample at `from`.
import {
  ANCHOR_SAMPLES,
  FIRST_SLOT,
  MOST_STAGED_VALUES,
  OVERRUN_SAMPLES,
  STAGE_STRIDE_BYTES,
} from "../compile/layout.js";

export const CHUNK_SAMPLES = 16_384;

/** A multiple of `ANCHOR_SAMPLES`, whose doubles fit the CPU's nearest cache. */
export const PIECE_SAMPLES = 2048;

/** The most instances that are computed together, before they are mixed. */
export const BATCH_VOICES = 16;

/** A job does its parts in order. */
export const JOB = {
  /** The first that is not yet done. */
  firstPart: 0,
  from: 1,
  count: 2,
  left: 3,
  /** 0 in a mono job. */
  right: 4,
  /** Where the result goes as well, if anywhere: to the cache, or as 32-bit samples to the file. */
  copyLeft: 5,
  copyRight: 6,
  narrows: 7,
  /** How many samples its buffers hold so far. Past them, a part is written rather than added. */
  written: 8,
} as const;

/** A part is a stretch of one instance, or of sound that is already computed. */
export const PART = {
  next: 0,
  /** Its place among the chunk's parts. Of two faults at one time, the earlier part's is reported. */
  order: 1,
  from: 2,
  /** A fault shortens it. */
  count: 3,
  /** An instance's input, or the sound itself. */
  sourceLeft: 4,
  sourceRight: 5,
  /** Whether it is added to the job's buffers, and at what level. The gains are doubles. */
  isMixed: 6,
  endsBatch: 7,
  gainLeft: 8,
  gainRight: 10,
  /** Where it is copied to, if anywhere. */
  copyLeft: 12,
  copyRight: 13,
  /** 0 if the sound is already computed. */
  record: 14,
  /** The address of its kernel's row. */
  kernel: 15,
  /** The cycle at `from`. If the instance has not run that far, it skips there after its first cycle. */
  lifetime: 16,
  /** The first legato change that is still to come, or 0. */
  change: 17,
  endsInstance: 18,
  /** How many samples are computed, and where the left channel's lie. */
  done: 19,
  buffer: 20,
  /** The two details are doubles. */
  faultSite: 21,
  faultFirst: 22,
  faultSecond: 24,
} as const;

/** The value is a double. */
export const CHANGE = { next: 0, lifetime: 1, slot: 2, value: 4 } as const;

/** A job, a part or a change. */
export const ROW_BYTES = 128;

/** What the runner needs to know of a kernel. `changingSlots` lists them, and ends with 0. */
export const KERNEL = {
  /** Of its first function in each thread's table. The others follow, in the order of `ENTRY`. */
  entries: 0,
  isStereo: 1,
  goesAcrossTime: 2,
  rotates: 3,
  hasAnchors: 4,
  writesLists: 5,
  /** 0, 2, 4 or 8. */
  mostLanes: 6,
  changingSlots: 7,
} as const;

export const ENTRY = { first: 0, later: 1, time: 2, anchor: 3, voices2: 4, voices4: 5, voices8: 6 } as const;

/** Below these, src/render/heap.wat has its own. */
export const CONTROL = {
  firstUnusedByte: 16,
  byteLimit: 17,
  /** Jobs are counted from the start of the render. Each counter has a cache line to itself. */
  published: 64,
  /** The address of the addresses of this round's jobs, and the number of the first of them. */
  table: 65,
  firstInTable: 66,
  stopped: 67,
  claimed: 80,
  finished: 96,
  hasFault: 112,
  /** 64 bits: the earliest fault's time above its part's order. */
  earliestFault: 114,
} as const;

/** With room on both sides for lanes that go across time. The odd size keeps buffers apart in the CPU's cache. */
export const BUFFER_BYTES = (ANCHOR_SAMPLES + CHUNK_SAMPLES + 2 * OVERRUN_SAMPLES) * 8;
const SAVED_AT = 128 + FIRST_SLOT * 8 + 48;
const STAGE_AT = SAVED_AT + 2 * ANCHOR_SAMPLES * 8;
const BUFFERS_AT = STAGE_AT + MOST_STAGED_VALUES * STAGE_STRIDE_BYTES;

/** Byte offsets in the memory that each thread has for itself. */
export const SCRATCH = {
  /** The parts of a batch that lanes have still to compute. */
  waiting: 0,
  /** The records in the lanes. */
  records: 128,
  /** Samples that a rotation is about to overwrite. */
  saved: SAVED_AT,
  stage: STAGE_AT,
  firstBuffer: BUFFERS_AT + ANCHOR_SAMPLES * 8,
  size: BUFFERS_AT + BATCH_VOICES * 2 * BUFFER_BYTES,
} as const;
