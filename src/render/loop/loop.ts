// Sound that goes round. A short loop is held. A long one is computed again whenever it is played.
import { ChunkReader, type Chunks, chunkRanges, silence } from "./chunkReader.js";

/** Of all channels together. */
const MOST_HELD_SAMPLES = 2 ** 24;

export interface Loop {
  readonly channels: number;
  readonly length: number;
  /** With 0 <= from <= to <= length. */
  play(from: number, to: number): Chunks;
}

/** Sound from time 0 to `end`, which may be past a loop's length. */
export interface Unfolded {
  readonly channels: number;
  readonly end: number;
  /** Whether computing it prints, so that the first time must leave nothing out. */
  readonly prints: boolean;
  render(from: number, to: number, isFirst: boolean): Chunks;
}

function* slices(sound: readonly Float32Array[], from: number, to: number): Generator<Float32Array[]> {
  for (const [at, count] of chunkRanges(from, to)) yield sound.map((samples) => samples.subarray(at, at + count));
}

/** Adds `source`, whose first sample belongs at index `at` of `target`, as far as the two overlap. */
function addAt(target: readonly Float32Array[], source: readonly Float32Array[], at: number): void {
  const to = Math.min(target[0].length, at + source[0].length);
  for (const [channel, sums] of target.entries()) {
    const samples = source[channel];
    for (let index = Math.max(0, at); index < to; index++) sums[index] += samples[index - at];
  }
}

/** Wraps all that sounds after `length` around, as often as it takes. */
export async function fold(sound: Unfolded, length: number, onProgress?: (fraction: number) => void): Promise<Loop> {
  const { channels, end } = sound;
  const isHeld = channels * length <= MOST_HELD_SAMPLES;
  const held = silence(channels, isHeld ? length : Math.max(0, Math.min(end - length, length)));
  const first = isHeld || sound.prints ? 0 : length;
  let at = first;
  for await (const chunk of sound.render(first, Math.max(end, length), true)) {
    const next = at + chunk[0].length;
    for (let lap = Math.max(isHeld ? 0 : 1, Math.floor(at / length)); lap * length < next; lap++)
      addAt(held, chunk, at - lap * length);
    at = next;
    onProgress?.((at - first) / (Math.max(end, length) - first));
  }

  async function* computed(from: number, to: number): AsyncGenerator<Float32Array[]> {
    const reader = new ChunkReader(sound.render(from, to, false), channels);
    try {
      for (const [start, count] of chunkRanges(from, to)) {
        const chunk = await reader.read(count);
        addAt(chunk, held, -start);
        yield chunk;
      }
    } finally {
      await reader.close();
    }
  }
  return { channels, length, play: isHeld ? (from, to) => slices(held, from, to) : computed };
}

export function wrap(time: number, length: number): number {
  return ((time % length) + length) % length;
}

/** Any stretch of the endless repetition of a loop. */
export async function* repeat(loop: Loop, from: number, to: number): AsyncGenerator<Float32Array[]> {
  for (let at = from; at < to; ) {
    const start = wrap(at, loop.length);
    const count = Math.min(to - at, loop.length - start);
    yield* loop.play(start, start + count);
    at += count;
  }
}
