// What voicePacker.ts writes and voicePlayer.wat reads. All are byte offsets, and all times are in samples.
export { OPEN_CUTOFF } from "./bank.js";

/** All that one note sounds: this header, its voices, then their modulators. */
export const PROGRAM = {
  // Words.
  voiceCount: 0,
  /** The address of the `SINC` entries. */
  sincs: 4,
  // Doubles.
  sampleRate: 8,
  /** Where the modulation controller stands while the song leaves it alone. */
  restingModulation: 16,
  voices: 24,
} as const;

/** An envelope or an LFO. All are doubles but `attackCurve`, an address. */
export const SOURCE = {
  ...{ toPitch: 0, toCutoff: 8, toVolume: 16, delay: 24 },
  ...{ start: 32, attack: 40, hold: 48, decay: 56, sustain: 64, release: 72, attackCurve: 80 },
  ...{ fade: 32, frequency: 40 },
  bytes: 88,
} as const;

/** One of a voice's two, as doubles: its gains before the pan law, and what it adds to the voice's pan. */
export const CHANNEL = { left: 0, right: 8, pan: 16, bytes: 24 } as const;

export const VOICE = {
  /** Words. The modulators' places count from the start of the program. */
  ...{ samples: 0, secondSamples: 4, modulators: 8, modulatorsEnd: 12 },
  ...{ channels: 16, secondChannel: 40 },
  /** Two sounds that are alike from here on, and in their modulators, can be one voice. */
  shared: 64,
  // Words.
  ...{ hasIntegers: 64, start: 68, end: 72, loopStart: 76, loopEnd: 80, looping: 84 },
  ...{ waitsForRelease: 88, ignoresRelease: 92, isFiltered: 96 },
  // Doubles. `step` is the sample's rate over the render's.
  ...{ step: 104, delay: 112 },
  /** From the note's start: when another note releases the voice, or chokes it, and how long that takes. */
  ...{ releaseAt: 120, chokeAt: 128, choke: 136 },
  /** `pitch` is in cents above the recorded speed, at key 0. */
  ...{ pitch: 144, attenuation: 152, leastAttenuation: 160, pan: 168 },
  ...{ cutoff: 176, resonance: 184, resonanceLoss: 192 },
  /** The filter's output is a mix of its input, its band and its lows. */
  ...{ inputShare: 200, bandShare: 208, lowShare: 216 },
  /** One `SOURCE`, then two, then three. */
  ...{ volumeEnvelope: 224, envelopes: 312, lfos: 488 },
  bytes: 752,
} as const;

export const LOOPING = { never: 0, always: 1, whileHeld: 2 } as const;

export const MODULATOR = {
  amount: 0,
  /** Words: a field of `VOICE`; then for each source the offset of a `PLAYER.controllers` and a curve's address or 0. */
  ...{ target: 8, firstController: 12, firstCurve: 16, secondController: 20, secondCurve: 24 },
  bytes: 32,
} as const;

/**
 * One interpolation filter, which serves steps up to `mostStep`, a float. Rows count from the first entry.
 * The narrower ones also have `INTEGER_PHASES` rows of 16-bit weights. Else `integerTaps` is 0.
 */
export const SINC = { mostStep: 0, taps: 4, phases: 8, rows: 12, integerTaps: 16, integerRows: 20, bytes: 24 } as const;
export const INTEGER_PHASES = 1024;
/** A weight of 1. The sizes of a row's weights add up to less than 2^16, so no sum overflows. */
export const INTEGER_ONE = 28_000;

/** Samples computed at once. Controllers, pitch and filter move in steps of this. */
export const VOICE_BLOCK = 64;
/** A sample that would play faster than this is left out. */
export const MOST_STEP = 256;
/** The taps of the filter for steps up to 1. Faster ones have proportionally more. */
export const LEAST_TAPS = 16;

/** The block of memory in which a note is played. */
export const PLAYER = {
  /** Doubles, which the caller reads: a block of the left side, then one of the right. */
  output: 0,
  ...{ program: 1024, clock: 1032, controllers: 1040 },
  /** Floats: the sums, and one voice's sounds and envelope, which may be overrun. */
  ...{ left: 1088, right: 1344, sounds: 1600, secondSound: 1856, envelope: 2112 },
  /** A vector of partial sums for each sample. */
  products: 2384,
  /** The stretch of the sample that a block reads, with its loop written out. */
  window: 3408,
  /** A `PLAYING` for each voice. */
  voices: 28_032,
} as const;

/** A copy of the `VOICE` with its modulators added in, and then its state. */
export const PLAYING = {
  ...{ isOver: 752, hasStarted: 756, filterIsOn: 760 },
  /** Doubles. `origin` is on the note's clock, and the other times count from it. */
  ...{ origin: 768, released: 776, choked: 784 },
  /** A place in the sample as if its loop were written out, and where in those terms the loop is left. */
  ...{ position: 792, loopExit: 800 },
  ...{ tunedCutoff: 808, tunedResonance: 816, phases: 824, amplitude: 848 },
  /** Vectors of floats. */
  ...{ panGains: 864, gains: 880, filterState: 896, toOutputs: 912, toState: 1008 },
  bytes: 1104,
} as const;
