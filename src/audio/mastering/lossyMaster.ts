// A lossy codec moves a sound's peaks, by a decibel or two, and its loudness. So its master is found by trial.
import type { Bytes } from "../bytes.js";
import { toDecibels } from "../decibels.js";
import { type Measured, openSoundWriter } from "../encodeSound.js";
import type { OpenEncoder } from "../meteredEncoder.js";
import type { Encoding } from "../writers/encoder.js";
import { LoudnessMissed, type Master, type MasterGoal, type Mastering } from "./master.js";
import type { Sound } from "./sound.js";
import { Survey } from "./survey.js";

/** A whole file. `header` goes over its start. */
export interface EncodedFile {
  readonly parts: readonly Bytes[];
  readonly header?: Uint8Array;
  readonly measured: Measured;
}

export interface LossyMaster extends Master {
  /** The trial that succeeded, unless it was too large to keep. */
  readonly file?: EncodedFile;
}

export interface Trials {
  readonly encoding: Encoding;
  readonly openEncoder: OpenEncoder;
  /** Plays all of a sound for a trial, which takes long enough to show progress. */
  play(sound: Sound): AsyncIterable<Float32Array[]>;
}

/** For the loudness. The ceiling is always met in the end, since the margin grows with each miss. */
const MOST_TRIALS = 10;
const MOST_KEPT_BYTES = 2 ** 24;
/** In LU. */
const NEAR = 0.12;
/** In dB: what decoders differ by. */
const HEADROOM = 0.02;
/** In dB. A limited sound has so many peaks at the ceiling that the codec raises one of them by about this. */
const FIRST_MARGIN = 0.5;

async function encodeTrial(
  sound: Sound,
  { encoding, openEncoder, play }: Trials,
): Promise<{ heard: Survey; file?: EncodedFile }> {
  const parts: Bytes[] = [];
  let size = 0;
  let header: Uint8Array | undefined;
  let heard!: Survey;
  const sink = {
    write(bytes: Uint8Array): void {
      size += bytes.length;
      if (size <= MOST_KEPT_BYTES) parts.push(bytes.slice());
      else parts.length = 0;
    },
    close(finalHeader?: Uint8Array): void {
      header = finalHeader;
    },
  };
  const writer = await openSoundWriter(sink, { ...encoding, ...sound.shape }, openEncoder, (decoded) => {
    heard = new Survey(decoded);
    return heard.meter;
  });
  for await (const chunk of play(sound)) await writer.write(chunk);
  const measured = await writer.finish();
  heard.finish();
  return { heard, file: size <= MOST_KEPT_BYTES ? { parts, header, measured } : undefined };
}

/**
 * Encodes and decodes until the result meets the goal. After a miss the limiter learns where the codec overshot. It
 * also keeps a wider margin everywhere, since the least change to the sound gives the codec other errors.
 */
export async function makeLossyMaster(mastering: Mastering, goal: MasterGoal, trials: Trials): Promise<LossyMaster> {
  let { lufs } = goal;
  let margin = 0;
  let master = await mastering.make(goal);
  const remake = (): Promise<Master> => mastering.make({ ...goal, lufs, ceiling: goal.ceiling - margin });
  if (master.limiting > 0) {
    margin = FIRST_MARGIN;
    master = await remake();
  }
  for (let trial = 1; ; trial++) {
    const { heard, file } = await encodeTrial(master.sound, trials);
    const excess = toDecibels(heard.highestPeak()) - (goal.ceiling - HEADROOM);
    const loudness = heard.meter.loudness();
    const miss = goal.lufs === undefined ? 0 : (loudness ?? Number.NaN) - goal.lufs;
    if (excess <= 0 && Math.abs(miss) <= NEAR) return { ...master, file };
    if ((trial >= MOST_TRIALS && excess <= 0) || Number.isNaN(miss)) throw new LoudnessMissed(loudness);
    if (lufs !== undefined) lufs -= miss;
    if (excess > 0) {
      mastering.expectPeaksOf(heard);
      margin += trial < MOST_TRIALS ? Math.min(excess, 0.5) + 0.1 : excess + 1;
    }
    master = await remake();
  }
}
