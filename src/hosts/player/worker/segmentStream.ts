import { silence } from "../../../api/chunks.js";
import type { Range } from "../../../api/range.js";
import { SEGMENT_LENGTH, type Segment } from "../jobs.js";

/** Cuts a render's borrowed chunks, whatever their sizes, into segments that the page can keep. */
export class SegmentStream {
  /** The index of the next segment, and of the one after the last. */
  next: number;
  readonly end: number;
  private left: Float32Array[] = [new Float32Array(0)];

  /** The chunks cover `range`, which begins where a segment does. */
  constructor(
    private readonly chunks: AsyncGenerator<Float32Array[]>,
    private readonly channelCount: number,
    private readonly range: Range,
  ) {
    [this.next, this.end] = [range.from / SEGMENT_LENGTH, Math.ceil(range.to / SEGMENT_LENGTH)];
  }

  get hasEnded(): boolean {
    return this.next >= this.end;
  }

  async read(): Promise<Segment> {
    const index = this.next++;
    const length = Math.min(SEGMENT_LENGTH, this.range.to - index * SEGMENT_LENGTH);
    const channels = silence(this.channelCount, length);
    for (let filled = 0; filled < length; ) {
      if (this.left[0].length === 0) {
        const { done, value } = await this.chunks.next();
        if (done) throw new Error("it gave fewer samples than the piece has");
        this.left = value;
      }
      const count = Math.min(length - filled, this.left[0].length);
      for (const [channel, samples] of this.left.entries()) channels[channel].set(samples.subarray(0, count), filled);
      this.left = this.left.map((samples) => samples.subarray(count));
      filled += count;
    }
    return { index, channels };
  }

  close(): void {
    this.chunks.return(undefined);
  }
}
