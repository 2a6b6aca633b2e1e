// The plain meaning of the built-ins on waves and lists. Those that kernels call run the same WebAssembly here.
import { voicePlayer } from "../audio/banks/voicePlayer.js";
import type { Processor } from "../audio/privateMemory.js";
import { convolver } from "../audio/spectral/convolver.js";
import { Fourier } from "../audio/spectral/fourier.js";
import type { NativeName } from "../builtins/native.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { bankOf, keyOf, midiVelocity, withPreset } from "./banks.js";
import { Fault } from "./fault.js";
import type { Frame } from "./frame.js";
import { entryAt, reserve, type Sequence } from "./lists.js";
import { badFourierLength, responseTooLong } from "./messages/recorded.js";
import { oneValue } from "./moving.js";
import { stretcherOf } from "./stretching.js";
import { List, type Value, Wave } from "./values.js";
import { KEY_OF_C0 } from "./waveFacts.js";

/** The checked types vouch for the operands. */
type Native = (frame: Frame, span: Span, ...operands: never[]) => Value;

class ProcessorValue extends Wave {
  constructor(readonly processor: Processor) {
    super([processor.output]);
  }
}

function numbersOf(frame: Frame, list: Sequence, span: Span): Float64Array {
  frame.instance.countWork(list.length >> 2, span);
  return new Float64Array(list.length).map((_, index) => oneValue<number>(frame, entryAt(list, index, span), span));
}

function waveOf(frame: Frame, list: Sequence, span: Span): Wave {
  return list instanceof Wave ? list : stretcherOf(frame.instance.world).waveOf(numbersOf(frame, list, span), span);
}

/** A song mostly keeps to a size or two. Larger ones aren't worth holding on to. */
const transforms: Map<number, Fourier> = new Map();
const LONGEST_KEPT = 2 ** 16;

function transform(frame: Frame, span: Span, re: Sequence, im: Sequence, isInverse: boolean): Value {
  const { length } = re;
  if (length !== im.length || length === 0 || (length & (length - 1)) !== 0)
    throw new Fault(badFourierLength(length, im.length), span);
  for (const _ of [re, im]) reserve(frame, length, span);
  const fourier = transforms.get(length) ?? new Fourier(length);
  if (length <= LONGEST_KEPT) transforms.set(length, fourier);
  const rows = isInverse ? [fourier.im, fourier.re] : [fourier.re, fourier.im];
  rows[0].set(numbersOf(frame, re, span));
  rows[1].set(numbersOf(frame, im, span));
  fourier.transform();
  const scale = isInverse ? 1 / length : 1;
  // Adding 0 turns -0 into 0, which prints better.
  return new List(rows.map((row) => new List(Array.from(row, (value) => value * scale + 0))));
}

function step(_frame: Frame, _span: Span, { processor }: ProcessorValue, ...inputs: number[]): number {
  processor.step(...inputs);
  return 0;
}

export const NATIVE_MEANINGS: Readonly<Record<NativeName, Native>> = {
  time_stretch: (frame, span, list: Sequence, factor: number) =>
    stretcherOf(frame.instance.world).timeStretch(waveOf(frame, list, span), factor, span),
  pitch_shift: (frame, span, list: Sequence, semitones: number) =>
    stretcherOf(frame.instance.world).pitchShift(waveOf(frame, list, span), semitones, span),
  fft: (frame, span, re: Sequence, im: Sequence) => transform(frame, span, re, im, false),
  inverse_fft: (frame, span, re: Sequence, im: Sequence) => transform(frame, span, re, im, true),

  internal_output: (_frame, _span, { processor }: ProcessorValue, index: number) => processor.output[index],
  internal_start_convolution(frame, span, left: Sequence, right: Sequence) {
    if (left.length > LIMITS.responseSamples) throw new Fault(responseTooLong(left.length), span);
    return new ProcessorValue(convolver(numbersOf(frame, left, span), numbersOf(frame, right, span)));
  },
  internal_convolve: step,

  internal_voices_tail({ instance: { world } }, span, wave: Wave, ...numbers: number[]) {
    const [bank, preset, pitch, velocity, length, bend] = numbers;
    const key = keyOf(pitch);
    const cents = 100 * (pitch + KEY_OF_C0 - key + bend) || 0;
    return withPreset(bankOf(wave, world.sampleRate), bank, preset, span, (preview) =>
      preview.tailSeconds(key, midiVelocity(velocity), length / world.sampleRate, cents),
    );
  },
  internal_start_voices: ({ instance: { voices, length, world } }) =>
    new ProcessorValue(voicePlayer(voices, length, world.sampleRate)),
  internal_play_voices: step,
};
