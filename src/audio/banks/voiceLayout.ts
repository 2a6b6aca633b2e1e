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

export const VOICE = {
  // Words.
  ...{ samples: 0, hasIntegers: 4, start: 8, end: 12, loopStart: 16, loopEnd: 20, looping: 24 },
  ...{ waitsForRelease: 28, ignoresRelease: 32, isFiltered: 36 },
  /** From the start of the program. */
  ...{ modulators: 40, modulatorsEnd: 44 },
  // Doubles. `step` is the sample's rate over the render's.
  ...{ step: 48, delay: 56, left: 64, right: 72 },
  /** From the note's start: when another note releases the voice, or chokes it, and how long that takes. */
  ...{ releaseAt: 80, chokeAt: 88, choke: 96 },
  /** `pitch` is in cents above the recorded speed, at key 0. */
  ...{ pitch: 104, attenuation: 112, leastAttenuation: 120, pan: 128 },
  ...{ cutoff: 136, resonance: 144, resonanceLoss: 152 },
  /** The filter's output is a mix of its input, its band and its lows. */
  ...{ inputShare: 160, bandShare: 168, lowShare: 176 },
  /** One `SOURCE`, then two, then three. */
  ...{ volumeEnvelope: 184, envelopes: 272, lfos: 448 },
  bytes: 712,
} as const;

export const LOOPING = { never: 0, always: 1, whileHeld: 2 } as const;

export const MODULATOR = {
  amount: 0,
  /** Words: a field of `VOICE`; then for each source the offset of a `PLAYER.controllers` and a curve's address or 0. */
  ...{ target: 8, firstController: 12, firstCurve: 16, secondController: 20, secondCurve: 24 },
  bytes: 32,
} as const;

/** One interpolation filter. `rows` counts from the first entry. It serves steps up to `mostStep`, a float. */
export const SINC = { mostStep: 0, taps: 4, phases: 8, rows: 12, bytes: 16 } as const;

/** Samples computed at once. Controllers, pitch and filter move in steps of this. */
export const VOICE_BLOCK = 64;
/** A sample that would play faster than this is left out. */
export const MOST_STEP = 256;
/** The taps of the filter for steps up to 1. Faster ones have proportionally more. */
export const LEAST_TAPS = 16;

/** The block of memory in which a note is played. */
export const PLAYER = {
  /** Doubles, which the caller reads: a block of left and right in turn. */
  output: 0,
  ...{ program: 1024, clock: 1032, controllers: 1040 },
  /** Floats: the sums, and one voice's sound and envelope, which may be overrun. */
  ...{ left: 1088, right: 1344, sound: 1600, envelope: 1856 },
  /** A vector of partial sums for each sample. */
  products: 2128,
  /** The stretch of the sample that a block reads, with its loop written out. */
  window: 3152,
  /** A `PLAYING` for each voice. */
  voices: 27_776,
} as const;

/** A copy of the `VOICE` with its modulators added in, and then its state. */
export const PLAYING = {
  ...{ isOver: 712, hasStarted: 716, filterIsOn: 720 },
  /** Doubles. `origin` is on the note's clock, and the other times count from it. */
  ...{ origin: 728, released: 736, choked: 744 },
  /** A place in the sample as if its loop were written out, and where in those terms the loop is left. */
  ...{ position: 752, loopExit: 760 },
  ...{ panLeft: 768, panRight: 776, gainLeft: 784, gainRight: 792 },
  ...{ tunedCutoff: 800, tunedResonance: 808, phases: 816, amplitude: 840 },
  /** Vectors of floats. */
  ...{ filterState: 848, toOutputs: 864, toState: 960 },
  bytes: 1056,
} as const;
