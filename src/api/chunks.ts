// What is done to rendered chunks. A chunk is borrowed: valid until the next is asked for, and never written to.
import type { Shape } from "../audio/mastering/sound.js";
import type { Samples } from "./results.js";

/** Consecutive samples for each channel. */
export type Chunk = Float32Array[];
export type Chunks = AsyncIterable<Chunk>;

export function silence(channels: number, length: number): Samples[] {
  return Array.from({ length: channels }, () => new Float32Array(length));
}

export function peakOf(chunk: Chunk): number {
  let peak = 0;
  for (const samples of chunk) {
    for (let index = 0; index < samples.length; index++) {
      const level = Math.abs(samples[index]);
      if (level > peak) peak = level;
    }
  }
  return peak;
}

export function scaleInPlace(chunk: Chunk, gain: number): void {
  for (const samples of chunk) for (let index = 0; index < samples.length; index++) samples[index] *= gain;
}

/** Lets `change` write to a copy of each chunk, in buffers that are used again. */
export async function* changed(chunks: Chunks, change: (copy: Chunk) => void): AsyncGenerator<Chunk> {
  let buffers: Chunk = [];
  for await (const chunk of chunks) {
    const { length } = chunk[0];
    if (buffers.length === 0 || buffers[0].length < length) buffers = silence(chunk.length, length);
    const copy = buffers.map((buffer) => buffer.subarray(0, length));
    for (let channel = 0; channel < chunk.length; channel++) copy[channel].set(chunk[channel]);
    change(copy);
    yield copy;
  }
}

/** Its channels, so many at a time. */
export function inGroups(chunk: Chunk, channels: number): Chunk[] {
  return Array.from({ length: chunk.length / channels }, (_, group) =>
    chunk.slice(group * channels, (group + 1) * channels),
  );
}

export function sumOf([first, ...others]: readonly Chunk[]): Chunk {
  return first.map((samples, channel) => {
    const sums = samples.slice();
    for (const { [channel]: added } of others)
      for (let index = 0; index < sums.length; index++) sums[index] += added[index];
    return sums;
  });
}

/** Joins chunks into a whole sound. */
export class Collector {
  readonly channelData: Samples[];
  private length: number = 0;

  constructor({ channels, length }: Shape) {
    this.channelData = silence(channels, length);
  }

  write(chunk: Chunk): void {
    for (let channel = 0; channel < chunk.length; channel++) this.channelData[channel].set(chunk[channel], this.length);
    this.length += chunk[0].length;
  }
}
