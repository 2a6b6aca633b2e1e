// True peak (ITU-R BS.1770, annex 2): the highest point of the wave that the samples stand for.
import { wasm } from "../generated/wat/truePeak.js";
import { instantiateKernel } from "./kernel.js";
import { besselI0 } from "./resample.js";

interface TruePeakKernel {
  scan(at: number, blocks: number, peaks: number, share: number, top: number): number;
}

/** Peaks are found for blocks of this many samples. */
export const PEAK_BLOCK = 64;

const MOST_BLOCKS = 128;
/** A block's peak depends on no sample further than this from it. */
const REACH = 36;
// Places in the kernel's memory, counted in floats. Below the first are its weights and its oversampled block.
const PEAKS = 1024;
const SAMPLES: number = PEAKS + MOST_BLOCKS + 2;
const GATHERED_FRAMES: number = MOST_BLOCKS * PEAK_BLOCK + REACH;
/** The silence that `flush` puts after the sound fits too. */
const CHANNEL_FLOATS: number = REACH + GATHERED_FRAMES + PEAK_BLOCK + REACH;

/** One half of a Kaiser-windowed sinc, for the midpoint between two samples. */
function midpointWeights(pairs: number, beta: number): number[] {
  const weights = Array.from({ length: pairs }, (_, pair) => {
    const distance = pair + 0.5;
    return ((-1) ** pair * besselI0(beta * Math.sqrt(1 - (distance / pairs) ** 2))) / distance;
  });
  const sum = weights.reduce((total, weight) => total + 2 * weight, 0);
  return weights.map((weight) => weight / sum);
}

/**
 * Oversamples four times, in two steps of which only the first needs a long filter, and fits a parabola to each
 * crest. That is slow, so a block is passed over if a quick bound shows that it can't matter.
 */
export class TruePeakMeter {
  private readonly kernel: TruePeakKernel;
  private readonly floats: Float32Array;
  /** Where each channel's next block starts. */
  private readonly starts: number[];
  private gathered: number = 0;
  private blocksDone: number = 0;
  private top: number = 0;

  /**
   * `blockPeaks` is filled with each block's peak over all channels. One that is 20 dB below an earlier one may be
   * overstated.
   */
  constructor(
    channels: number,
    private readonly blockPeaks?: Float32Array,
  ) {
    const { exports, memory } = instantiateKernel<TruePeakKernel>(wasm, 4 * (SAMPLES + channels * CHANNEL_FLOATS));
    this.kernel = exports;
    this.floats = new Float32Array(memory);
    this.starts = Array.from({ length: channels }, (_, channel) => SAMPLES + channel * CHANNEL_FLOATS + REACH);
    for (const [index, weight] of [...midpointWeights(16, 9), ...midpointWeights(4, 6)].entries()) {
      this.floats.fill(weight, 4 * index, 4 * index + 4);
    }
  }

  add(chunk: readonly Float32Array[]): void {
    const { floats, starts } = this;
    for (let from = 0; from < chunk[0].length; ) {
      const count = Math.min(chunk[0].length - from, GATHERED_FRAMES - this.gathered);
      for (let channel = 0; channel < starts.length; channel++) {
        floats.set(chunk[channel].subarray(from, from + count), starts[channel] + this.gathered);
      }
      from += count;
      this.gathered += count;
      if (this.gathered < GATHERED_FRAMES) return;
      this.top = this.scan(MOST_BLOCKS);
      for (const start of starts) {
        floats.copyWithin(start - REACH, start + GATHERED_FRAMES - 2 * REACH, start + GATHERED_FRAMES);
      }
      this.gathered = REACH;
      this.blocksDone += MOST_BLOCKS;
    }
  }

  /** The true peak, if silence follows. More sound may be added all the same. */
  flush(): number {
    for (const start of this.starts) this.floats.fill(0, start + this.gathered, start - REACH + CHANNEL_FLOATS);
    return this.gathered === 0 ? this.top : this.scan(Math.ceil(this.gathered / PEAK_BLOCK));
  }

  private scan(blocks: number): number {
    const { floats, blockPeaks, blocksDone } = this;
    // The thousandth spares a steady low tone from being looked at on every crest.
    const share = blockPeaks ? 0.1 : 1.001;
    let { top } = this;
    floats.fill(0, PEAKS, PEAKS + blocks);
    for (const start of this.starts) top = this.kernel.scan(4 * start, blocks, 4 * PEAKS, share, top);
    blockPeaks?.set(floats.subarray(PEAKS, PEAKS + blocks), blocksDone);
    return top;
  }
}
