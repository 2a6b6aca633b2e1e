import { wasm } from "../generated/wat/meter.js";
import { instantiateKernel } from "./kernel.js";
import { HOPS_PER_BLOCK, HOPS_PER_SECOND, integratedLoudness, kWeighting } from "./loudness.js";
import { TruePeakMeter } from "./truePeak.js";

export interface MeterResult {
  /** The largest magnitude of any sample. */
  readonly peak: number;
  /** The highest point between samples too. */
  readonly truePeak: number;
  /** Samples beyond ±1, counted in every channel. */
  readonly clippedSamples: number;
  /** The position of the earliest of them, in samples from the start. */
  readonly firstClippedSample: number | undefined;
  /** Integrated loudness in LUFS (ITU-R BS.1770). Undefined for silence and for less than 400 ms. */
  readonly loudness: number | undefined;
}

export interface MeterSettings {
  /** `false` saves the time, and gives the sample peak in its place. An array is filled with each block's. */
  readonly truePeak?: boolean | Float32Array;
}

interface MeterKernel {
  inspect(at: number, count: number): number;
  weigh(start: number, hop: number, leadIn: number): void;
  meanOver(at: number, blocks: number, gate: number): number;
}

// Places in the kernel's memory, counted in floats.
const PEAK = 6;
const ENERGIES = 16;
const SAMPLES = 32;
/** The kernel clears this many floats past the samples that it inspects. */
const OVERRUN = 16;

const BATCH_HOPS = 16;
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
  private readonly truePeaks: TruePeakMeter | undefined;
  /** Where each channel's batch starts. The `leadIn` samples before it are the end of the previous batch. */
  private readonly batches: number[];
  private readonly hop: number;
  private readonly leadIn: number;
  private readonly batchFrames: number;
  /** Turns the kernel's energy of a block into its mean square. */
  private readonly powerScale: number;
  /** One for each hop of the finished batches, with room for another batch: 144 kB to an hour. */
  private energies: Float32Array = new Float32Array(BATCH_HOPS);
  private finishedHops: number = 0;
  private gathered: number = 0;
  private clippedSamples: number = 0;
  private firstClippedSample: number | undefined;

  constructor(sampleRate: number, channels: number, { truePeak = true }: MeterSettings = {}) {
    if (truePeak) this.truePeaks = new TruePeakMeter(channels, truePeak === true ? undefined : truePeak);
    this.hop = Math.max(1, Math.round(sampleRate / HOPS_PER_SECOND));
    this.leadIn = Math.ceil(this.hop / 2);
    this.batchFrames = BATCH_HOPS * this.hop;
    const room = this.leadIn + this.batchFrames + OVERRUN;
    this.batches = Array.from({ length: channels }, (_, channel) => SAMPLES + channel * room + this.leadIn);
    const { exports, memory } = instantiateKernel<MeterKernel>(wasm, 4 * (SAMPLES + channels * room));
    this.kernel = exports;
    this.floats = new Float32Array(memory);
    const { gain, pole, b1, b2, a1, a2 } = kWeighting(sampleRate);
    this.floats.set([pole, b1, b2, a1, a2, HUM]);
    this.powerScale = (gain * gain) / (HOPS_PER_BLOCK * this.hop);
  }

  /** Takes an array for each channel, of any one length. */
  add(chunk: readonly Float32Array[]): void {
    this.truePeaks?.add(chunk);
    for (let from = 0; from < chunk[0].length; ) {
      const count = Math.min(chunk[0].length - from, this.batchFrames - this.gathered);
      for (let channel = 0; channel < this.batches.length; channel++) {
        this.gather(chunk[channel].subarray(from, from + count), this.batches[channel] + this.gathered);
      }
      from += count;
      this.gathered += count;
      if (this.gathered === this.batchFrames) this.endBatch();
    }
  }

  /** The measurements so far. More sound may be added afterwards. */
  result(): MeterResult {
    const { clippedSamples, firstClippedSample } = this;
    const peak = this.floats[PEAK];
    const truePeak = Math.max(peak, this.truePeaks?.flush() ?? 0);
    return { peak, truePeak, clippedSamples, firstClippedSample, loudness: this.loudness() };
  }

  /** What the loudness would be after a gain. */
  loudness(gain: number = 1): number | undefined {
    const hops = this.finishedHops + Math.floor(this.gathered / this.hop);
    const blocks = hops - HOPS_PER_BLOCK + 1;
    if (blocks < 1) return undefined;
    this.weighBatch();
    const { exports, memory } = instantiateKernel<MeterKernel>(wasm, 4 * hops);
    new Float32Array(memory).set(this.energies.subarray(0, hops));
    const scale = this.powerScale * gain * gain;
    return integratedLoudness((gate) => scale * exports.meanOver(0, blocks, gate / scale));
  }

  /** Gives a sound of under 400 ms a loudness, by counting silence after it. */
  fillBlock(): void {
    if (this.finishedHops === 0) this.gathered = Math.max(this.gathered, HOPS_PER_BLOCK * this.hop);
  }

  private gather(samples: Float32Array, at: number): void {
    this.floats.set(samples, at);
    const clipped = this.kernel.inspect(4 * at, samples.length);
    if (clipped === 0) return;
    this.clippedSamples += clipped;
    const start = this.finishedHops * this.hop + this.gathered;
    const earliest = this.firstClippedSample ?? Number.POSITIVE_INFINITY;
    if (earliest > start) {
      this.firstClippedSample = Math.min(earliest, start + samples.findIndex((sample) => Math.abs(sample) > 1));
    }
  }

  private weighBatch(): void {
    const sums = this.floats.subarray(ENERGIES, ENERGIES + BATCH_HOPS).fill(0);
    for (const start of this.batches) this.kernel.weigh(4 * start, this.hop, this.leadIn);
    this.energies.set(sums, this.finishedHops);
  }

  private endBatch(): void {
    this.weighBatch();
    for (const start of this.batches) {
      this.floats.copyWithin(start - this.leadIn, start + this.batchFrames - this.leadIn, start + this.batchFrames);
    }
    this.gathered = 0;
    this.finishedHops += BATCH_HOPS;
    if (this.finishedHops === this.energies.length) {
      const larger = new Float32Array(2 * this.finishedHops);
      larger.set(this.energies);
      this.energies = larger;
    }
  }
}
