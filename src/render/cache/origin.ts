import type { ChunkPlan, Sound } from "../plan/chunkPlan.js";
import type { KeptSound } from "./editCache.js";
import { play, type Recording } from "./soundCache.js";

/** Where the samples of a note or a route come from. If it is computed, it fills the two. If not, it is played from one. */
export interface Origin {
  readonly isComputed: boolean;
  /** In this render's memory. */
  readonly recording: Recording | undefined;
  /** A note in the edit cache. */
  readonly kept: KeptSound | undefined;
}

export const COMPUTED: Origin = { isComputed: true, recording: undefined, kept: undefined };
/** Of a node that the edit cache has wherever it is wanted. */
export const NOT_COMPUTED: Origin = { ...COMPUTED, isComputed: false };

/** The samples from `from` to `to` of a sound that starts at `start`, and is not computed. */
export function playFrom(
  { recording, kept }: Origin,
  start: number,
  from: number,
  to: number,
  chunk: ChunkPlan,
): Sound {
  if (recording !== undefined) return play(recording, start, from, to, chunk);
  const [left, right = left] = (kept as KeptSound).channels.map((samples) => {
    const buffer = chunk.allocateBuffer(to - from);
    chunk.write(buffer, samples.subarray(from - start, to - start));
    return buffer;
  });
  return { from, count: to - from, left, right, job: undefined };
}
