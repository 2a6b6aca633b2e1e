// `time_stretch` and `pitch_shift`. Equal calls give one wave.
import { shiftPitch, stretch } from "../audio/spectral/stretch.js";
import { roundHalfUp } from "../builtins/arithmetic.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { Fault } from "./fault.js";
import { memoised } from "./memo.js";
import * as messages from "./messages/recorded.js";
import { Wave } from "./values.js";
import type { World } from "./world.js";

/** A list has no identity, so its waves are found by its length and its sum. */
function summaryOf(samples: Float64Array): string {
  return `${samples.length} ${samples.reduce((sum, sample, index) => sum + sample * (index + 1), 0)}`;
}

/** What the latest render made of each wave. The next takes what it needs from there, so an edit stretches nothing again. */
const latestMade: WeakMap<Wave, ReadonlyMap<string, Wave>> = new WeakMap();

interface Changes {
  readonly made: Map<string, Wave>;
  readonly earlier: ReadonlyMap<string, Wave> | undefined;
}

export class Stretcher {
  private readonly changes: Map<Wave, Changes> = new Map();
  private readonly lists: Map<string, Wave[]> = new Map();
  private samplesLeft: number = LIMITS.stretchedSamples;

  constructor(private readonly world: World) {}

  /** The same wave for the same numbers. */
  waveOf(samples: Float64Array, span: Span): Wave {
    if (!samples.every((sample) => Number.isFinite(Math.fround(sample))))
      throw new Fault(messages.notFiniteInWave(), span);
    const summary = summaryOf(samples);
    const alike = this.lists.get(summary) ?? [];
    let wave = alike.find(({ channels: [known] }) => known.every((sample, index) => sample === samples[index]));
    if (wave === undefined) {
      this.spend(samples.length, span);
      wave = new Wave([samples]);
      this.lists.set(summary, [...alike, wave]);
    }
    return wave;
  }

  timeStretch(wave: Wave, factor: number, span: Span): Wave {
    if (!(factor > 0)) throw new Fault(messages.badStretchFactor(factor), span);
    const { sampleRate, poll } = this.world;
    const length = roundHalfUp(wave.length * factor) || 0;
    return this.once(wave, `to ${length}`, length, span, () => stretch(wave.channels, length, sampleRate, poll));
  }

  pitchShift(wave: Wave, semitones: number, span: Span): Wave {
    if (!(Math.abs(semitones) <= LIMITS.shiftSemitones)) throw new Fault(messages.badShift(semitones), span);
    const { sampleRate, poll } = this.world;
    const ratio = 2 ** (semitones / 12);
    // On the way up it is first stretched by the ratio.
    if (wave.channels.length * wave.length * ratio > LIMITS.stretchedSamples)
      throw new Fault(messages.stretchedTooMuch(), span);
    return this.once(wave, `by ${semitones}`, wave.length, span, () =>
      shiftPitch(wave.channels, ratio, sampleRate, poll),
    );
  }

  private spend(samples: number, span: Span): void {
    if (samples > this.samplesLeft) throw new Fault(messages.stretchedTooMuch(), span);
    this.samplesLeft -= samples;
  }

  /** The result keeps the wave's root. Its loop would no longer join up. */
  private once(wave: Wave, change: string, length: number, span: Span, compute: () => Float32Array[]): Wave {
    const { bank, loop: _, ...facts } = wave.facts;
    if (bank !== undefined) throw new Fault(messages.bankAsWave(bank.name), span);
    const { made, earlier } = this.changes.get(wave) ?? { made: new Map(), earlier: latestMade.get(wave) };
    this.changes.set(wave, { made, earlier });
    latestMade.set(wave, made);
    if (!made.has(change)) {
      this.spend(wave.channels.length * length, span);
      made.set(change, earlier?.get(change) ?? new Wave(compute(), undefined, facts));
    }
    return made.get(change) as Wave;
  }
}

export const stretcherOf: (world: World) => Stretcher = memoised((world) => new Stretcher(world));
