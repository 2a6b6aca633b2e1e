import { Resampler, resampledLength } from "./resample.js";

export interface StreamShape {
  readonly sampleRate: number;
  readonly channels: number;
  readonly length: number;
}

/** Converts sound of a known length chunk by chunk. The output for the last chunk completes it. */
export class StreamResampler {
  private readonly resampler: Resampler;
  private readonly length: number;
  /** The inputs that later outputs still depend on. They start at input `origin`. */
  private kept: Float32Array[];
  private origin: number = 0;
  private sent: number = 0;

  constructor({ sampleRate, channels, length }: StreamShape, toRate: number) {
    this.resampler = new Resampler(sampleRate, toRate);
    this.length = length;
    this.kept = Array.from({ length: channels }, () => new Float32Array(0));
  }

  push(chunk: readonly Float32Array[]): Float32Array[] {
    const { fromRate, toRate, reach } = this.resampler;
    const inputs = this.kept.map((kept, channel) => {
      const joined = new Float32Array(kept.length + chunk[channel].length);
      joined.set(kept);
      joined.set(chunk[channel], kept.length);
      return joined;
    });
    const received = this.origin + inputs[0].length;
    const settled = received === this.length ? received : Math.max(0, received - reach - 1);
    const end = resampledLength(settled, fromRate, toRate);
    const outputs = inputs.map((samples) => this.resampler.convert(samples, this.origin, this.sent, end));
    const origin = Math.max(0, settled - reach);
    this.kept = inputs.map((samples) => samples.subarray(origin - this.origin));
    this.origin = origin;
    this.sent = end;
    return outputs;
  }
}
