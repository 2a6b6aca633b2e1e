// The work that the planner writes into memory and that any thread can do. Its rows are of 32-bit words.
// Times are samples from the start of the piece. A buffer holds doubles, and its address is that of its sample at `from`.
// Those that the planner fills for every note are enums, since the bundler puts an enum's numbers in place.
import { ANCHOR_SAMPLES, FIRST_SLOT, OVERRUN_SAMPLES } from "../../compile/layout.js";

export const CHUNK_SAMPLES = 16_384;

/** Sums are added up this many samples at a time, which stay in the CPU's nearest cache. */
export const TILE_SAMPLES = 1024;

/** One pass over a sum adds up to this many terms. */
export const TERMS_IN_PASS = 4;
/** So many terms may wait to be added, if they are of at least so many samples. */
export const MOST_TERMS = 48;
export const LEAST_WAITING_SAMPLES = 256;

/** The most instances that are computed together, before they are mixed. */
export const BATCH_VOICES = 16;

/** Fewer samples than this don't repay starting a kernel with lanes. */
export const LEAST_GAP_SAMPLES = 16;

/** A thread looks no further down the queue than this for a job that is ready. */
export const MOST_JOBS_SCANNED = 1024;

/** A DSP's instance with more state than this has no checkpoints. */
export const MOST_SAVED_BYTES = 2 ** 21;

/** One thread does a job's parts, in order, once all the jobs that it depends on are done. */
export enum JOB {
  /** The next in the queue. */
  next = 0,
  /** The first of each that is not yet known to be done. */
  firstPart = 1,
  firstDependency = 2,
  isDone = 3,
  /** The address of its chunk's count of unfinished jobs. */
  unfinished = 4,
}

/** `job` is an address. Once the chunk with this number is retired, the job is done and its row may hold anything. */
export enum DEPENDENCY {
  next = 0,
  job = 1,
  chunk = 2,
}

/** Buffers that parts are mixed into. */
export enum SUM {
  from = 0,
  count = 1,
  left = 2,
  /** 0 in a mono sum, which takes the mean of a stereo part. */
  right = 3,
  /** How many samples its buffers hold so far. The rest are yet to be cleared. */
  written = 4,
}

/** One channel of a part, on its way into one buffer of a sum. */
export const TERM = {
  buffer: 0,
  /** In bytes from the buffer's start. */
  start: 1,
  end: 2,
  /** Where the sample for the buffer's start would lie, and its further factor. `curve` may be 0. */
  source: 3,
  curve: 4,
  /** The next term of the stretch that is being added, or 0. */
  nextSounding: 5,
  /** A double. */
  gain: 6,
} as const;

export enum PART_KIND {
  /** Some samples of one instance, or of sound that is already computed. They are copied and mixed as the row says. */
  sound = 0,
  /** Adds the terms that are waiting, and fills what is unwritten of its `sum` with silence. */
  finish = 1,
  /** Copies its source as 32-bit floats, for the caller. */
  narrow = 2,
  /** Copies the `count` slots of the record at `sourceLeft`, and its lists, to a list of the record at `copyLeft`. */
  saveState = 3,
}

export enum PART {
  next = 0,
  kind = 1,
  /** Its place among the chunk's instances. Of two faults at one time, the earlier instance's is reported. */
  order = 2,
  from = 3,
  /** A fault shortens it. */
  count = 4,
  /** An instance's input, or the sound itself. */
  sourceLeft = 5,
  sourceRight = 6,
  /** Where it is mixed, if anywhere, and at what level. The gains are doubles. */
  sum = 7,
  gainLeft = 8,
  gainRight = 10,
  /** Buffers of further factors, from the sum's `from` on, or 0. */
  curveLeft = 12,
  curveRight = 13,
  /** A row like this one, of which only the fields from `sum` to here count: the part is mixed there too. */
  nextSend = 14,
  endsBatch = 15,
  /** Where it is copied to, if anywhere. */
  copyLeft = 16,
  copyRight = 17,
  /** 0 if the sound is already computed. */
  record = 18,
  /** The address of its kernel's row. */
  kernel = 19,
  /** The cycle at `from`. If the instance has not run that far, it skips there after its first cycle. */
  lifetime = 20,
  /** The first legato change that is still to come, or 0. */
  change = 21,
  endsInstance = 22,
  /** How many samples are computed, and where the left channel's lie. */
  done = 23,
  buffer = 24,
  /** The two details are doubles. */
  faultSite = 25,
  faultFirst = 26,
  faultSecond = 28,
  /** The address of a word for each stream: where its sample at time 0 would lie, modulo 2³². */
  streams = 30,
}

/** The value is a double. */
export enum CHANGE {
  next = 0,
  lifetime = 1,
  slot = 2,
  value = 4,
}

/** Before each record. `next` is the next record of its cluster, or of its pool's spare ones. */
export enum HEAD {
  next = 0,
  pool = 1,
  start = 2,
  end = 3,
}
export const HEAD_BYTES = 64;

/** The records of one kernel. */
export enum POOL {
  recordBytes = 0,
  firstSpare = 1,
}

export const PART_BYTES = 128;
/** A job, a dependency, a sum, a term or a change. */
export const ROW_BYTES = 32;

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
  mayBeSlow: 7,
  firstStreamSlot: 8,
  streamCount: 9,
  hasPairs: 10,
  /** A `STAND_IN`. */
  standIn: 11,
  changingSlots: 12,
} as const;

export const ENTRY = { first: 0, later: 1, time: 2, anchor: 3, voices2: 4, voices4: 5, voices8: 6, pairs: 7 } as const;

/** The start of memory, which all threads share. The empty list lies before it. Busy words have a cache line each. */
export const CONTROL = {
  firstUnusedByte: 16,
  byteLimit: 17,
  heapLock: 18,
  /** 32 words: for each size class, the first list that is free. */
  freeLists: 32,
  /** The queue holds the jobs that no thread has taken. `lastLink` is the address of the word that ends it. */
  queueLock: 64,
  firstJob: 65,
  lastLink: 66,
  retiredChunks: 67,
  /** Goes up whenever a job is queued or done. An idle thread sleeps on it. */
  events: 80,
  sleepers: 81,
  stopped: 82,
  hasFault: 112,
  /** 64 bits: the earliest fault's time above its part's order. */
  earliestFault: 114,
} as const;

/** With room on both sides for lanes that go across time. The odd size keeps buffers apart in the CPU's cache. */
export const BUFFER_BYTES = (ANCHOR_SAMPLES + CHUNK_SAMPLES + 2 * OVERRUN_SAMPLES) * 8;
const RECORDS_AT = 128;
const TERMS_AT = RECORDS_AT + Math.ceil(FIRST_SLOT / 8) * 64;
const SAVED_AT = TERMS_AT + MOST_TERMS * ROW_BYTES;
const MEAN_AT = SAVED_AT + 2 * ANCHOR_SAMPLES * 8;
const BUFFERS_AT = MEAN_AT + BUFFER_BYTES;

/** Byte offsets in the memory that each thread has for itself. */
export const SCRATCH = {
  /** The parts of a batch that lanes have still to compute. */
  waiting: 0,
  /** A worker sets this word as it leaves. */
  hasLeft: 64,
  /** The records in the lanes. */
  records: RECORDS_AT,
  terms: TERMS_AT,
  /** Samples that a rotation is about to overwrite. */
  saved: SAVED_AT,
  /** The mean of a stereo part. */
  mean: MEAN_AT,
  firstBuffer: BUFFERS_AT + ANCHOR_SAMPLES * 8,
  size: BUFFERS_AT + (TERMS_IN_PASS - 1 + BATCH_VOICES) * 2 * BUFFER_BYTES,
} as const;
