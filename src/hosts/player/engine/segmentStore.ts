// The sound of a rendering, in a bounded amount of memory.
import { SEGMENT_LENGTH, type Segment } from "../jobs.js";

/** About four and a half minutes of stereo. */
const MOST_BYTES: number = 96 * 2 ** 20;
/** What lies behind the playhead is less likely to be needed than what lies ahead. */
const BEHIND_WEIGHT: number = 4;

export const segmentAt = (sample: number): number => Math.floor(sample / SEGMENT_LENGTH);

export class SegmentStore {
  private readonly segments: Map<number, readonly Float32Array[]> = new Map();

  constructor(private readonly mostBytes: number = MOST_BYTES) {}

  get size(): number {
    return this.segments.size;
  }

  has(index: number): boolean {
    return this.segments.has(index);
  }

  /** When full, forgets the segment farthest from the first of those `needed`, and never one of them. */
  put({ index, channels }: Segment, needed: readonly number[]): void {
    this.segments.set(index, channels);
    if (this.segments.size * channels.length * SEGMENT_LENGTH * 4 <= this.mostBytes) return;
    const [here = 0] = needed;
    let [farthest, greatest] = [-1, -1];
    for (const held of this.segments.keys()) {
      const distance = held < here ? (here - held) * BEHIND_WEIGHT : held - here;
      if (distance > greatest && !needed.includes(held)) [farthest, greatest] = [held, distance];
    }
    this.segments.delete(farthest);
  }

  /** Adds the sound from sample `from` on to `into`, as far as it is there. */
  addTo(into: readonly Float32Array[], from: number): void {
    for (let done = 0; done < into[0].length; ) {
      const within = (from + done) % SEGMENT_LENGTH;
      const count = Math.min(SEGMENT_LENGTH - within, into[0].length - done);
      for (const [channel, samples] of this.segments.get(segmentAt(from + done))?.entries() ?? []) {
        const part = samples.subarray(within, within + count);
        for (let index = 0; index < part.length; index++) into[channel][done + index] += part[index];
      }
      done += count;
    }
  }
}
