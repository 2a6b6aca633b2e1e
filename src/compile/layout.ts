// How instances and lists lie in memory. The build writes these constants into the .wat files.

/** An instance's record is a row of doubles: these fields, its class's parameters, its streams' addresses, and its other state. */
export enum FIELD {
  /** The first of the lists it owns, as a 32-bit address. */
  ownedLists = 0,
  lifetime = 1,
  length = 2,
  pitch = 3,
  velocity = 4,
  wave = 5,
  tempo = 6,
  keyA = 7,
  keyB = 8,
  /** Where the next sample is written and read. */
  outputLeft = 9,
  outputRight = 10,
  inputLeft = 11,
  inputRight = 12,
  /** This cycle's, for functions that are not inlined. */
  position = 13,
  /** Passed to and from functions that are not inlined. */
  iterations = 14,
  callerSite = 15,
  /** Two doubles that values pass through on their way to the sample loop. See `Code.pin`. */
  pinning = 16,
  /** The address of the voices that a bank's note sounds. */
  voices = 18,
  /** The loop iterations run and the list entries made since the scalar kernel was called, if it may be slow. */
  work = 19,
  /** The address of its voice player or its convolver. */
  processor = 20,
}

export const FIRST_SLOT = 21;

/** Byte offsets in a list. Its entries are doubles, whatever their type. Address 0 is the empty list. */
export const LIST = {
  length: 0,
  /** The length while one variable holds the list, else 0: one comparison guards a write. */
  writableLength: 4,
  /** How many variables and lists hold it. 0 in a constant, which is never freed. */
  references: 8,
  flags: 12,
  /** In a list that a kernel made: the log2 of its capacity, and its links in the chain of its instance's lists. */
  sizeClass: 16,
  linkHere: 20,
  next: 24,
  /** In a wave: its channels. */
  left: 16,
  right: 20,
  /** A wave before its rate was converted, and that rate in Hz. Else the wave itself, and 0. */
  internal_original: 24,
  internal_original_rate: 28,
  entries: 32,
} as const;

/** Byte offsets of the doubles that lie just before a wave. */
export const WAVE_FACT = { root: 0, loop_start: 8, loop_end: 16, internal_file_rate: 24, bytes: 32 } as const;

export const WAVE_FLAG = 1;
export const NESTED_FLAG = 2;

/** The upper half of the NaN that marks an entry never assigned. Its lower half is 0. */
export const HOLE_HIGH_BITS = 0x7ffd1234;
export const HOLE_BITS = `0x${HOLE_HIGH_BITS.toString(16)}00000000`;

/** What the list functions return in place of an address. */
export const LIST_FAILURE = { tooLong: -1, isWave: -2, noMemory: -3 } as const;

/** Just under 2 GB, so that an address is never negative. */
export const MEMORY_PAGES = 32_767;
export const PAGE_BYTES = 2 ** 16;
/** Memory starts with this many pages, and grows by at least as many. */
export const GROWTH_PAGES = 256;

/** Adding this rounds a number to a whole one, and leaves that in the low bits. */
export const ROUNDER = 1.5 * 2 ** 52;

/** The most samples that a kernel is asked for in one call. Between calls, vanishing state is set to 0. */
export const CALL_SAMPLES = 8192;

/** The scalar kernel returns after the cycle in which its `work` passes this, so that the thread can be stopped. */
export const MOST_WORK_IN_CALL = 2 ** 19;

/** Lanes leave a cycle with more loop iterations than this to the scalar kernel. */
export const MOST_ITERATIONS_IN_LANES = 2 ** 14;

/** Rotating sines start afresh wherever `lifetime` is a multiple of this. */
export const ANCHOR_SAMPLES = 1024;

/** Kernels that go across time may write this many samples past the last one asked for. */
export const OVERRUN_SAMPLES = 8;

/** Smaller state counts as 0, so that a decay never reaches the slow denormal numbers. */
export const VANISHING = 1e-290;

export const LARGEST_SAMPLE = 3.4028234663852886e38;

/** What a kernel that goes across time returns. It never reports a fault: the scalar kernel repeats the work and does. */
export const LANE_OUTCOME = { done: 0, suspectOutput: 1, gaveUp: 2 } as const;

/** Hand-written code that does most cycles of one of the prelude's classes. */
export const STAND_IN = { none: 0, multisampler: 1, convolver: 2 } as const;
