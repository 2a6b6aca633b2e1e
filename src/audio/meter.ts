import { wasm } from "../generated/wat/meter.js";
import { instantiateKernel } from "./kernel.js";
import { HOPS_PER_SECOND, integratedLoudness, kWeighting } from "./loudness.js";

export interface MeterResult {
  /** The largest magnitude of any sample. */
  readonly peak: number;
  /** Samples beyond ±1, counted in every channel. */
  readonly clippedSamples: number;
  /** The position of the earliest of them, in samples from the start. */
  readonly firstClippedSample: number | undefined;
  /** Integrated loudness in LUFS (ITU-R BS.1770). Undefined for silence and for less than 400 ms. */
  readonly loudness: number | undefined;
}

interface MeterKernel {
  peak(at: number, count: number): number;
  countOver(at: number, count: number, limit: number): number;
  weigh(at: number, stride: number, count: number): void;
}

// Places in the kernel's memory, counted in floats.
const SUMS = 8;
const STATE = 12;
const SAMPLES = 48;
/** The kernel reads this far past the samples that it is given. */
const OVERRUN = 16;

const LANES = 4;
const HOPS_PER_LANE = 4;
const HUM = 1e-10;

/**
 * Measures sound that arrives in chunks. Every channel has the weight 1, as mono and stereo do in the standard.
 *
 * A recursive filter can't be spread over lanes sample by sample, so the meter gathers a batch of 1.6 s and gives each
 * lane a quarter of it. A lane starts from rest, 50 ms early: by then the filter has forgotten all but a ten-thousandth
 * of what came before. The result doesn't depend on how the sound is cut into chunks.
 */
export class Meter {
  private readonly kernel: MeterKernel;
  private readonly floats: Float32Array;
  /** Where each channel's batch starts. The `leadIn` samples before it are the end of the previous batch. */
  private readonly batches: number[];
  private readonly hop: number;
  private readonly leadIn: number;
  private readonly batchFrames: number;
  private readonly powerScale: number;
  private readonly hopPowers: number[] = [];
  private gathered: number = 0;
  private frames: number = 0;
  private peak: number = 0;
  private clippedSamples: number = 0;
  private firstClippedSample: number | undefined;

  constructor(sampleRate: number, channels: number) {
    this.hop = Math.max(1, Math.round(sampleRate / HOPS_PER_SECOND));
    this.leadIn = Math.ceil(this.hop / 2);
    this.batchFrames = LANES * HOPS_PER_LANE * this.hop;
    const room = this.leadIn + this.batchFrames + OVERRUN;
    this.batches = Array.from({ length: channels }, (_, channel) => SAMPLES + channel * room + this.leadIn);
    const { exports, memory } = instantiateKernel<MeterKernel>(wasm, 4 * (SAMPLES + channels * room));
    this.kernel = exports;
    this.floats = new Float32Array(memory);
    const { gain, pole, b1, b2, a1, a2 } = kWeighting(sampleRate);
    this.floats.set([pole, b1, b2, a1, a2, HUM]);
    this.powerScale = (gain * gain) / this.hop;
  }

  /** Takes an array for each channel, of any one length. */
  add(chunk: readonly Float32Array[]): void {
    for (let from = 0; from < chunk[0].length; ) {
      const count = Math.min(chunk[0].length - from, this.batchFrames - this.gathered);
      for (let channel = 0; channel < this.batches.length; channel++) {
        this.gather(chunk[channel].subarray(from, from + count), this.batches[channel] + this.gathered);
      }
      from += count;
      this.frames += count;
      this.gathered += count;
      if (this.gathered === this.batchFrames) this.endBatch();
    }
  }

  /** The measurements so far. More sound may be added afterwards. */
  result(): MeterResult {
    const { peak, clippedSamples, firstClippedSample } = this;
    const unfinished = this.weighBatch().slice(0, Math.floor(this.gathered / this.hop));
    return {
      peak,
      clippedSamples,
      firstClippedSample,
      loudness: integratedLoudness(this.hopPowers.concat(unfinished)),
    };
  }

  private gather(samples: Float32Array, at: number): void {
    this.floats.set(samples, at);
    this.floats.fill(0, at + samples.length, at + samples.length + OVERRUN);
    const peak = this.kernel.peak(4 * at, samples.length);
    this.peak = Math.max(this.peak, peak);
    if (!(peak > 1)) return;
    this.clippedSamples += this.kernel.countOver(4 * at, samples.length, 1);
    const earliest = this.firstClippedSample ?? Number.POSITIVE_INFINITY;
    if (earliest > this.frames) {
      this.firstClippedSample = Math.min(earliest, this.frames + samples.findIndex((sample) => Math.abs(sample) > 1));
    }
  }

  private endBatch(): void {
    this.hopPowers.push(...this.weighBatch());
    for (const start of this.batches) {
      this.floats.copyWithin(start - this.leadIn, start + this.batchFrames - this.leadIn, start + this.batchFrames);
    }
    this.gathered = 0;
  }

  /** The K-weighted mean square of each hop of the batch, summed over the channels. */
  private weighBatch(): number[] {
    const powers = new Array<number>(LANES * HOPS_PER_LANE).fill(0);
    const stride = 4 * HOPS_PER_LANE * this.hop;
    for (const start of this.batches) {
      this.floats.fill(0, STATE, SAMPLES);
      this.kernel.weigh(4 * (start - this.leadIn), stride, this.leadIn);
      for (let hop = 0; hop < HOPS_PER_LANE; hop++) {
        this.kernel.weigh(4 * (start + hop * this.hop), stride, this.hop);
        for (let lane = 0; lane < LANES; lane++) {
          powers[lane * HOPS_PER_LANE + hop] += this.floats[SUMS + lane] * this.powerScale;
        }
      }
    }
    return powers;
  }
}
