// A true-peak limiter that knows the whole sound beforehand, so it needs no delay.
import { wasm } from "../../generated/wat/gain.js";
import { instantiateKernel } from "../kernel.js";
import { PEAK_BLOCK } from "../truePeak.js";
import { PAGE_FRAMES, type Sound } from "./sound.js";

interface GainKernel {
  apply(at: number, blocks: number, knots: number): void;
}

/** The gain falls over this long, and has arrived when the peak does. */
const ATTACK_SECONDS = 0.006;
/** With the attack, this spans a cycle of 50 Hz and half a cycle of 25 Hz, whose shapes the gain must not follow. */
const HOLD_SECONDS = 0.012;
/** The time constant of its recovery, with no haste and with the most. */
const RELEASE_SECONDS = { slowest: 0.06, fastest: 0.002 } as const;
/** The release ends when it is this near, so that the sound is untouched from then on. */
const ARRIVED = 0.9999;

/** Each value becomes the largest of the `width` from it on. Every round doubles how many it covers. */
function slideMaximum(values: Float32Array, width: number): void {
  for (let covered = 1; covered < width; ) {
    const step = Math.min(covered, width - covered);
    for (let index = 0; index + step < values.length; index++) {
      if (values[index + step] > values[index]) values[index] = values[index + step];
    }
    covered += step;
  }
}

/** Lets the values fall at once, but rise only gradually. */
function release(values: Float32Array, rate: number): void {
  for (let index = 1, last = values[0]; index < values.length; index++) {
    const risen = last + (values[index] - last) * rate;
    if (risen < values[index] * ARRIVED) values[index] = risen;
    last = values[index];
  }
}

/** A mean of the values from each index on, with weights that rise to `reach + 1` and fall again. */
function smooth(values: Float32Array, reach: number, scale: number, into: Float32Array): void {
  const factor = scale / (reach + 1) ** 2;
  for (let index = 0; index < into.length; index++) {
    let sum = (reach + 1) * values[index + reach];
    for (let tap = 0; tap < reach; tap++) sum += (tap + 1) * (values[index + tap] + values[index + 2 * reach - tap]);
    into[index] = sum * factor;
  }
}

/**
 * The gain has a knot at each edge between blocks. Each block's need is spread to both sides, by as much as the
 * smoothing then reaches, so no knot near a peak is higher than that peak allows.
 */
export class Limiter {
  /** The whole gain, as last set. */
  readonly knots: Float32Array;
  /** To either side of a knot, in blocks. */
  private readonly reach: number;
  private readonly blocksPerSecond: number;
  /** The highest peak near each knot, without the hold and with it. These three have `reach` more entries at either end. */
  private readonly nearPeaks: Float32Array;
  private readonly heldPeaks: Float32Array;
  private readonly needs: Float32Array;

  /** `peaks` has the true peak of each block. */
  constructor(
    private readonly sound: Sound,
    peaks: Float32Array,
  ) {
    this.blocksPerSecond = sound.shape.sampleRate / PEAK_BLOCK;
    this.reach = Math.max(1, Math.round((ATTACK_SECONDS / 2) * this.blocksPerSecond));
    this.knots = new Float32Array(peaks.length + 1);
    this.needs = new Float32Array(this.knots.length + 2 * this.reach);
    // A peak between samples depends on the blocks beside its own, so the gain is flat over the one before it too.
    const side = this.reach + 1;
    const hold = Math.ceil(HOLD_SECONDS * this.blocksPerSecond);
    const near = new Float32Array(this.needs.length + side + hold);
    near.set(peaks, this.reach + side + hold);
    slideMaximum(near, 2 * side + 1);
    this.nearPeaks = near.subarray(hold);
    this.heldPeaks = near.slice();
    slideMaximum(this.heldPeaks, hold + 1);
  }

  /**
   * Plans to amplify the sound by `gain`, and by less where it would pass the ceiling. As `haste` goes from 0 to 1, the
   * gain holds less and recovers sooner, which is louder and less clean.
   */
  set(gain: number, ceiling: number, haste: number): void {
    const { needs, nearPeaks, heldPeaks } = this;
    const most = ceiling / gain;
    for (let index = 0; index < needs.length; index++) {
      const peak = heldPeaks[index] + haste * (nearPeaks[index] - heldPeaks[index]);
      needs[index] = peak > most ? most / peak : 1;
    }
    const { slowest, fastest } = RELEASE_SECONDS;
    const rate = 1 - Math.exp(-1 / (slowest * (fastest / slowest) ** haste * this.blocksPerSecond));
    release(needs, rate);
    this.closeLoop(rate);
    smooth(needs, this.reach, gain, this.knots);
  }

  /** The sound with the gain that is set when it is played. */
  limited(): Sound {
    const { shape } = this.sound;
    const room = PAGE_FRAMES + 2 * PEAK_BLOCK;
    const knotsAt = shape.channels * room;
    const { exports, memory } = instantiateKernel<GainKernel>(wasm, 4 * (knotsAt + room / PEAK_BLOCK + 1));
    const floats = new Float32Array(memory);
    const { sound, knots } = this;
    async function* play(from: number, to: number): AsyncGenerator<Float32Array[]> {
      let at = from;
      for await (const chunk of sound.play(from, to)) {
        const [first, offset] = [Math.floor(at / PEAK_BLOCK), at % PEAK_BLOCK];
        const blocks = Math.ceil((offset + chunk[0].length) / PEAK_BLOCK);
        floats.set(knots.subarray(first, first + blocks + 1), knotsAt);
        at += chunk[0].length;
        yield chunk.map((samples, channel) => {
          const start = channel * room + offset;
          floats.set(samples, start);
          exports.apply(4 * channel * room, blocks, 4 * knotsAt);
          return floats.subarray(start, start + samples.length);
        });
      }
    }
    return { shape, play };
  }

  /** Makes the gain flat, and the same, at the loop's two ends. */
  private closeLoop(releaseRate: number): void {
    const { needs, reach } = this;
    const { loopPoints } = this.sound.shape;
    if (loopPoints === undefined) return;
    const ends = [loopPoints.start, loopPoints.end].map((sample) => {
      const block = Math.floor(sample / PEAK_BLOCK);
      return needs.subarray(Math.max(0, block - 1), block + 2 * reach + 3);
    });
    const lowest = Math.min(...ends[0], ...ends[1]);
    for (const end of ends) end.fill(lowest);
    release(needs, releaseRate);
  }
}
