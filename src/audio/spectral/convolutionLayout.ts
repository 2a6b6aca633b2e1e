// How convolution.wat lays out its block of memory. All are byte offsets.

export const CONVOLVER = {
  /** Doubles, which the caller reads: the last output of each side. */
  left: 0,
  right: 8,
  /** From the left side's state to the right's. */
  sideBytes: 16,
  /** The right side is computed only once it has differed from the left. */
  sidesDiffer: 20,
  /** Where the left side's state begins. */
  sides: 24,
  /** Doubles: the levels of the input and of its convolution in the output. */
  dry: 32,
  wet: 40,
  /** The caller writes the left response here, as doubles, and then the right. */
  responses: 48,
} as const;

/** Offsets from the start of a side. */
export const SIDE = {
  samplesHeard: 0,
  /** The `LEVEL` with the largest blocks. */
  top: 4,
  /** One less than the samples in such a block. */
  historyMask: 8,
  work: 12,
  levels: 16,
  /** The first 64 taps, four times, delayed by 0 to 3 samples. */
  head: 128,
  /** What earlier input adds to the present 64 outputs. It is the lowest level's `pending`. */
  sums: 1152,
  /** The input since the top level's last boundary. The work and the levels' data follow it. */
  history: 1408,
} as const;

/** Its addresses count from the start of the side, so that a side can be copied. */
export const LEVEL = {
  blockSamples: 0,
  partitions: 4,
  /** How many spectra of the input are held, and which is the newest. */
  held: 8,
  newest: 12,
  twiddles: 16,
  responses: 20,
  inputs: 24,
  pending: 28,
  bytes: 32,
} as const;
