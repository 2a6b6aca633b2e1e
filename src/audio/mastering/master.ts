// Brings a sound to a loudness, under a ceiling on its true peak.
import { fromDecibels, toDecibels } from "../decibels.js";
import { ABSOLUTE_GATE_LUFS } from "../loudness.js";
import { Meter } from "../meter.js";
import { PEAK_BLOCK, TruePeakMeter } from "../truePeak.js";
import { Limiter } from "./limiter.js";
import { playAll, type Sound } from "./sound.js";
import type { Survey } from "./survey.js";
import { trimmed } from "./trim.js";

export interface MasterGoal {
  /** Without it, the sound is amplified by `gain`. */
  readonly lufs?: number;
  readonly gain: number;
  /** In dBTP. */
  readonly ceiling: number;
  readonly trim: boolean;
}

export interface Master {
  /** Valid until the next master is made of the same source. */
  readonly sound: Sound;
  /** The most by which the limiter turns it down, in dB. */
  readonly limiting: number;
}

/** The goal's loudness is out of reach. `nearest` is absent for silence. */
export class LoudnessMissed extends Error {
  constructor(readonly nearest?: number) {
    super("the loudness can't be reached");
  }
}

/** In LU: where the search ends, and what will do where the gate makes the loudness jump over that. */
const NEAR = 0.04;
const NEAR_ENOUGH = 0.15;
const MOST_TRIES = 16;
/** In dB, beyond the gain that the loudness would need with no limiter. More makes nothing but noise louder. */
const MOST_DRIVE = 30;
/** Between these drives the limiter gains haste, so that a loud master comes from its peaks more than from its swells. */
const HASTE = { from: 2, to: 10 } as const;
/** In dB. Room for a moving gain's own peaks between samples, for rounding, and for other meters' filters. */
const HEADROOM = 0.03;

interface Try {
  /** In dB. */
  readonly gain: number;
  /** In LU, above the goal. */
  readonly miss: number;
}

/** By the secant through the last two tries, but between the nearest on either side of the goal. */
function nextGain(tries: readonly Try[]): number {
  const [last, earlier] = [...tries].reverse();
  const slope = earlier ? (last.miss - earlier.miss) / (last.gain - earlier.gain) : 0.8;
  const guess = last.gain - last.miss / Math.min(1, Math.max(0.02, slope || 0));
  const low = Math.max(...tries.filter(({ miss }) => miss < 0).map(({ gain }) => gain));
  const high = Math.min(...tries.filter(({ miss }) => miss > 0).map(({ gain }) => gain));
  return guess > low && guess < high ? guess : (low + high) / 2;
}

export class Mastering {
  private limiter: Limiter | undefined;
  /** How much more gain than the loudness alone asks for the last master needed, in dB. The next starts from there. */
  private drive: number = 0;

  private constructor(
    private readonly source: Sound,
    private readonly survey: Survey,
  ) {}

  /** `survey` has heard all of `source`. */
  static async of(source: Sound, survey: Survey): Promise<Mastering> {
    survey.finish();
    const mastering = new Mastering(source, survey);
    await mastering.hearSeam();
    return mastering;
  }

  /** Throws a `LoudnessMissed`. */
  async make(goal: MasterGoal): Promise<Master> {
    const { lufs } = goal;
    if (lufs === undefined) return this.amplify(goal.gain, goal);
    const plainGain = this.plainGain(lufs);
    if (!goal.trim && !this.limits(fromDecibels(plainGain), goal)) return this.amplify(fromDecibels(plainGain), goal);
    const tries: Try[] = [];
    for (let gain = plainGain + this.drive; tries.length < MOST_TRIES; ) {
      const master = await this.amplify(fromDecibels(gain), goal, gain - plainGain);
      const miss = (await loudnessOf(master.sound)) - lufs;
      this.drive = gain - plainGain;
      if (Math.abs(miss) <= NEAR) return master;
      tries.push({ gain, miss });
      const next = Math.min(nextGain(tries), plainGain + MOST_DRIVE);
      if (next === gain) break;
      gain = next;
    }
    const best = tries.reduce((a, b) => (Math.abs(b.miss) < Math.abs(a.miss) ? b : a));
    if (Math.abs(best.miss) > NEAR_ENOUGH) throw new LoudnessMissed(lufs + best.miss);
    return this.amplify(fromDecibels(best.gain), goal, best.gain - plainGain);
  }

  /** Takes it that each block will peak as it did in `heard`, a survey of the last master after some further step. */
  expectPeaksOf(heard: Survey): void {
    const { peaks } = this.survey;
    const knots = this.limiter?.knots ?? [];
    const ratio = this.source.shape.sampleRate / heard.sampleRate;
    heard.peaks.forEach((peak, index) => {
      const block = Math.min(Math.floor((index + 0.5) * ratio), peaks.length - 1);
      peaks[block] = Math.max(peaks[block], peak / Math.max(knots[block], knots[block + 1]));
    });
    this.limiter = undefined;
  }

  private limits(gain: number, { ceiling }: MasterGoal): boolean {
    return gain * this.survey.highestPeak() > fromDecibels(ceiling);
  }

  /** In dB. The gate at -70 LUFS lets more through as the gain rises, so the gain is found in a few steps. */
  private plainGain(lufs: number): number {
    let gain = -toDecibels(this.survey.highestPeak());
    for (let step = 0; step < 3; step++) {
      const loudness = this.survey.meter.loudness(fromDecibels(gain));
      if (loudness === undefined) throw new LoudnessMissed();
      gain += lufs - loudness;
    }
    return gain;
  }

  private async amplify(gain: number, goal: MasterGoal, drive: number = 0): Promise<Master> {
    const ceiling = this.limits(gain, goal) ? fromDecibels(goal.ceiling - HEADROOM) : Number.POSITIVE_INFINITY;
    this.limiter ??= new Limiter(this.source, this.survey.peaks);
    this.limiter.set(gain, ceiling, Math.min(1, Math.max(0, (drive - HASTE.from) / (HASTE.to - HASTE.from))));
    const sound = this.limiter.limited();
    return {
      sound: goal.trim ? await trimmed(sound) : sound,
      limiting: Math.max(0, toDecibels((gain * this.survey.highestPeak()) / ceiling)),
    };
  }

  /** Where a loop's end meets its start, there are peaks that the sound doesn't have when it is played once. */
  private async hearSeam(): Promise<void> {
    const { source, survey } = this;
    const { channels, loopPoints } = source.shape;
    if (loopPoints === undefined) return;
    const { start, end } = loopPoints;
    const seam = Math.min(2 * PEAK_BLOCK, end - start);
    const peaks = new Float32Array(4);
    const meter = new TruePeakMeter(channels, peaks);
    meter.add(Array(channels).fill(new Float32Array(2 * PEAK_BLOCK - seam)));
    for await (const chunk of source.play(end - seam, end)) meter.add(chunk);
    for await (const chunk of source.play(start, start + seam)) meter.add(chunk);
    meter.flush();
    for (const block of [start, end - 1].map((sample) => Math.floor(sample / PEAK_BLOCK))) {
      survey.peaks[block] = Math.max(survey.peaks[block], peaks[1], peaks[2]);
    }
  }
}

async function loudnessOf(sound: Sound): Promise<number> {
  const meter = new Meter(sound.shape.sampleRate, sound.shape.channels, { truePeak: false });
  for await (const chunk of playAll(sound)) meter.add(chunk);
  meter.fillBlock();
  return meter.loudness() ?? ABSOLUTE_GATE_LUFS;
}
