import { CHUNK_SAMPLES } from "../engine/jobs.js";

export type Chunks = AsyncIterable<Float32Array[]> | Iterable<Float32Array[]>;

export function silence(channels: number, length: number): Float32Array[] {
  return Array.from({ length: channels }, () => new Float32Array(length));
}

/** Gives chunks of any sizes out in the sizes that are asked for. After their end, it gives silence. */
export class ChunkReader {
  private readonly iterator: AsyncIterator<Float32Array[]> | Iterator<Float32Array[]>;
  private readonly buffers: Float32Array[];
  private current: Float32Array[] | undefined;
  private taken: number = 0;

  constructor(chunks: Chunks, channels: number) {
    this.iterator = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
    this.buffers = silence(channels, CHUNK_SAMPLES);
    this.current = silence(channels, 0);
  }

  /** At most `CHUNK_SAMPLES`. The arrays may be written to, and are used again by the next call. */
  async read(count: number): Promise<Float32Array[]> {
    const { buffers } = this;
    let filled = 0;
    while (filled < count && this.current !== undefined) {
      const { current, taken } = this;
      const length = Math.min(count - filled, current[0].length - taken);
      for (const [channel, buffer] of buffers.entries())
        buffer.set(current[channel].subarray(taken, taken + length), filled);
      filled += length;
      this.taken += length;
      if (filled < count) [this.current, this.taken] = [(await this.iterator.next()).value ?? undefined, 0];
    }
    return buffers.map((buffer) => buffer.fill(0, filled, count).subarray(0, count));
  }

  async close(): Promise<void> {
    await this.iterator.return?.();
  }
}

/** Cuts a stretch of time into chunks: each one's first sample, and its length. */
export function* chunkRanges(from: number, to: number): Generator<[number, number]> {
  for (let at = from; at < to; at += CHUNK_SAMPLES) yield [at, Math.min(CHUNK_SAMPLES, to - at)];
}
