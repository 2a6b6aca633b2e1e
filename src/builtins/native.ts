// The built-in functions on waves and lists. The evaluator and the compiler each have a table that runs them.
import type { BuiltInFunction, ManualEntry, Signature } from "./record.js";

export interface NativeFunction extends Signature {
  /** It takes far longer than a sample lasts, so instruments and DSPs can't call it. */
  readonly isForBlocks?: boolean;
}

/** Its path is read with the text, as `addwave`'s is. */
export const LOAD: BuiltInFunction<"string" | "wave"> = {
  parameters: { path: "string" },
  result: "wave",
  purpose:
    "A sound file as a wave, or a bank for `multisampler`. The path must be written out, and is relative to the file that holds it.",
  example: 'block main { tempo 120; matrix 1/2 { select [ sampler ] wave load("samples/stab.wav") } }',
};

const PUBLIC = {
  time_stretch: {
    parameters: { wave: "wave", factor: "number" },
    result: "wave",
    isForBlocks: true,
    purpose: "The wave made `factor` times as long, at the same pitch. It is for blocks and constants.",
    example:
      "const tone = harmonic_table([ 1 1/2 ], 100) * 50;\nblock main { tempo 120; matrix 1/2 { select [ sampler ] wave time_stretch(tone, 2) gain 0.3 } }",
  },
  pitch_shift: {
    parameters: { wave: "wave", semitones: "number" },
    result: "wave",
    isForBlocks: true,
    purpose: "The wave at another pitch, up to 48 semitones either way, and as long. It is for blocks and constants.",
    example:
      "const tone = harmonic_table([ 1 1/2 ], 100) * 50;\nblock main { tempo 120; matrix 1/2 { select [ sampler ] wave pitch_shift(tone, -5) gain 0.3 } }",
  },
  fft: {
    parameters: { re: "wave", im: "wave" },
    result: "spectrum",
    purpose:
      "`{ re, im }` of the discrete Fourier transform, unscaled. The two lists have one length, which is a power of two.",
    example: "instrument show { init: print fft([ 1 2 3 4 ], [ 0 0 0 0 ]); }",
  },
  inverse_fft: {
    parameters: { re: "wave", im: "wave" },
    result: "spectrum",
    purpose: "Undoes `fft`, and gives `{ re, im }`.",
    example: "instrument show { init: print inverse_fft([ 4 0 0 0 ], [ 0 0 0 0 ]); }",
  },
} as const satisfies Record<string, NativeFunction & ManualEntry>;

/**
 * Only the prelude sees these. A `start` gives a processor, which passes for a list but is changed in place, so it must
 * stay in one variable of a unit generator. `internal_output` reads what its last step gave: the left side, then the right.
 */
const INTERNAL = {
  internal_output: { parameters: { processor: "wave", index: "number" }, result: "number" },
  internal_start_convolution: { parameters: { left: "wave", right: "wave" }, result: "wave" },
  /** One sample: `dry` times the input, plus `wet` times its convolution. */
  internal_convolve: {
    parameters: { processor: "wave", left: "number", right: "number", dry: "number", wet: "number" },
    result: "number",
  },
  /** In seconds. Only the score uses it. */
  internal_voices_tail: {
    parameters: {
      ...{ wave: "wave", bank: "number", preset: "number" },
      ...{ pitch: "pitch", velocity: "number", length: "number", bend: "number" },
    },
    result: "number",
  },
  /** The voices that the score has chosen for the note. */
  internal_start_voices: { parameters: {}, result: "wave" },
  /** 64 samples. The rest are in MIDI's units. */
  internal_play_voices: {
    parameters: {
      ...{ processor: "wave", key: "number", modulation: "number", volume: "number" },
      ...{ balance: "number", expression: "number", pressure: "number", wheel: "number" },
    },
    result: "number",
  },
} as const satisfies Record<string, NativeFunction>;

export type NativeName = keyof typeof PUBLIC | keyof typeof INTERNAL;

export const PUBLIC_NATIVES: Readonly<Record<keyof typeof PUBLIC, BuiltInFunction>> = PUBLIC;
export const NATIVES: Readonly<Record<NativeName, NativeFunction>> = { ...PUBLIC, ...INTERNAL };

export function isNativeName(name: string, isInPrelude: boolean): name is NativeName {
  return Object.hasOwn(isInPrelude ? NATIVES : PUBLIC, name);
}
