/** Cuts sound into blocks of one size, however it arrives. */
export class BlockCutter {
  private readonly block: Float32Array[];
  private filled: number = 0;

  constructor(channels: number, frames: number) {
    this.block = Array.from({ length: channels }, () => new Float32Array(frames));
  }

  /** The blocks that this chunk completes, each valid until the next. */
  *cut(chunk: readonly Float32Array[]): Generator<Float32Array[]> {
    const frames = this.block[0].length;
    for (let from = 0; from < chunk[0].length; ) {
      const count = Math.min(chunk[0].length - from, frames - this.filled);
      for (const [channel, samples] of this.block.entries()) {
        samples.set(chunk[channel].subarray(from, from + count), this.filled);
      }
      from += count;
      this.filled = (this.filled + count) % frames;
      if (this.filled === 0) yield this.block;
    }
  }

  rest(): Float32Array[] {
    return this.block.map((samples) => samples.subarray(0, this.filled));
  }
}
