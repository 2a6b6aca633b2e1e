// The work that the planner writes into memory and that any thread can do. Jobs and parts are rows of doubles.
// Times are samples from the start of the piece. A buffer's address is that of its sample at `from`.

export const CHUNK_SAMPLES = 16_384;

/** The most instances that are computed together, before they are mixed. */
export const BATCH_VOICES = 16;

/** A job does its parts in order.  */
export const JOB = {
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
  /** How many samples its buffers already hold. */
  written: 8,
  size: 9,
} as const;

/** A part is a stretch of one instance, or of sound that is already computed. */
export const PART = {
  next: 0,
  /** Its place among the chunk's parts. Of two faults at one time, the earlier part's is reported. */
  order: 1,
  from: 2,
  count: 3,
  /** An instance's input, or the sound itself. */
  sourceLeft: 4,
  sourceRight: 5,
  /** Whether it is added to the job's buffers, and at what level. */
  isMixed: 6,
  gainLeft: 7,
  gainRight: 8,
  /** Where it is copied to, if anywhere. */
  copyLeft: 9,
  copyRight: 10,
  /** 0 if the sound is already computed. */
  record: 11,
  kernel: 12,
  /** The cycle at `from`. If the instance has not run that far, it skips there after its first cycle. */
  lifetime: 13,
  /** The first legato change that is still to come, or 0. */
  change: 14,
  endsInstance: 15,
  endsBatch: 16,
  faultSite: 17,
  faultFirst: 18,
  faultSecond: 19,
  size: 20,
} as const;

export const CHANGE = { next: 0, lifetime: 1, slot: 2, value: 3, size: 4 } as const;

/** Indexes of 32-bit words. Below them, src/render/heap.wat has its own. */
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
  end: 128,
} as const;
