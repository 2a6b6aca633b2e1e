import type { ChunkPlan, Sound } from "../plan/chunkPlan.js";
import type { KeptSound } from "./editCache.js";
import { play, type Recording } from "./soundCache.js";

/** Where the samples of a note or a route come from. If it is computed, it fills the two. If not, it is played from one. */
export interface Origin {
  readonly isComputed: boolean;
  /** In this render's memory. */
  readonly recording: Recording | undefined;
  /** In the edit cache. */
  readonly kept: KeptSound | undefined;
}

export const COMPUTED: Origin = { isComputed: true, recording: undefined, kept: undefined };

/** The samples from `from` to `to` of a sound that starts at `start`, and is not computed. */
export function playFrom(
  { recording, kept }: Origin,
  start: number,
  from: number,
  to: number,
  chunk: ChunkPlan,
): Sound {
  if (recording !== undefined) return play(recording, start, from, to, chunk);
  const [left, right = left] = (kept as KeptSound).channels.map((samples) =>
    chunk.place(samples.subarray(from - start, to - start)),
  );
  return { from, count: to - from, left, right, job: undefined };
}
