// The outline of a waveform, in a fixed amount of memory however long the piece is.

const MOST_BINS: number = 2 ** 18;
const SMALLEST_BIN: number = 16;

export class Peaks {
  /** The greatest magnitude so far. */
  greatest: number = 0;
  private readonly binLength: number;
  /** For each channel, the lowest and the highest sample of each bin. A bin with no sound yet holds 0. */
  private readonly low: Float32Array[];
  private readonly high: Float32Array[];

  /** Covers the samples of the piece from `from` up to `to`. */
  constructor(
    readonly channels: number,
    readonly from: number,
    readonly to: number,
  ) {
    this.binLength = Math.max(SMALLEST_BIN, 2 ** Math.ceil(Math.log2((to - from) / MOST_BINS)));
    const column = (): Float32Array => new Float32Array(Math.ceil((to - from) / this.binLength));
    this.low = Array.from({ length: channels }, column);
    this.high = Array.from({ length: channels }, column);
  }

  /** Takes in a chunk that begins at sample `start` of the piece. A bin is started afresh at its first sample. */
  add(chunk: readonly Float32Array[], start: number): void {
    const { binLength } = this;
    for (const [channel, samples] of chunk.entries()) {
      for (let index = 0; index < samples.length; ) {
        const bin = Math.floor((start - this.from + index) / binLength);
        const within = start - this.from + index - bin * binLength;
        const stop = Math.min(samples.length, index + binLength - within);
        let low = within === 0 ? samples[index] : this.low[channel][bin];
        let high = within === 0 ? samples[index] : this.high[channel][bin];
        for (; index < stop; index++) {
          if (samples[index] < low) low = samples[index];
          if (samples[index] > high) high = samples[index];
        }
        this.low[channel][bin] = low;
        this.high[channel][bin] = high;
        this.greatest = Math.max(this.greatest, high, -low);
      }
    }
  }

  /** The lowest and highest sample of the bins that a range touches; nothing if it touches none. */
  between(channel: number, from: number, to: number): [number, number] | undefined {
    const first = Math.max(0, Math.floor((from - this.from) / this.binLength));
    const last = Math.min(this.low[channel].length, Math.ceil((to - this.from) / this.binLength));
    if (first >= last) return undefined;
    let [low, high] = [this.low[channel][first], this.high[channel][first]];
    for (let bin = first + 1; bin < last; bin++) {
      low = Math.min(low, this.low[channel][bin]);
      high = Math.max(high, this.high[channel][bin]);
    }
    return [low, high];
  }
}
