// Sounds that have been computed, in a ring of fixed size. The oldest that nothing is playing make way.
import type { Hash } from "../../compile/hash.js";
import { CHUNK_SAMPLES } from "../engine/jobs.js";
import type { Store } from "../engine/store.js";
import type { ChunkPlan, Job, Sound } from "../plan/chunkPlan.js";

const CAPACITY_BYTES = 24 * 2 ** 20;
const LARGEST_BYTES = CAPACITY_BYTES / 2;
const SMALLEST_BYTES = 256;
const SIGHTING_SLOTS = 2 ** 14;

export interface Recording {
  readonly key: number;
  readonly low: number;
  /** When the instance that fills it starts and ends. */
  readonly start: number;
  readonly end: number;
  /** The same address if it is mono. */
  readonly left: number;
  readonly right: number;
  readonly bytes: number;
  /** The end of the last instance that fills or plays it. */
  usedUntil: number;
  /** The last job that fills it, and the last of an earlier chunk than that. */
  writer: Job | undefined;
  earlierWriter: Job | undefined;
}

export const fitsInRing = (length: number, channels: number): boolean => 8 * length * channels <= LARGEST_BYTES;

/** A sound may only be played from what earlier chunks record, so its recording must be a chunk ahead, or whole. */
export function canPlay(recording: Recording, start: number, chunk: ChunkPlan): boolean {
  return recording.start + CHUNK_SAMPLES <= start || recording.end <= chunk.from;
}

function excerpt({ left, right }: Recording, skipped: number, from: number, to: number, job: Job | undefined): Sound {
  return { from, count: to - from, left: left + skipped * 8, right: right + skipped * 8, job };
}

/** The samples from `from` to `to` of a sound that starts at `start`. */
export function play(recording: Recording, start: number, from: number, to: number, chunk: ChunkPlan): Sound {
  const { writer, earlierWriter } = recording;
  return excerpt(recording, from - start, from, to, writer?.chunk === chunk.number ? earlierWriter : writer);
}

/** Where a job is to put the samples from `from` to `to` of the sound that is being recorded. */
export function recordInto(recording: Recording, from: number, to: number, job: Job, chunk: ChunkPlan): Sound {
  chunk.dependOn(job, recording.writer);
  recording.earlierWriter = recording.writer;
  recording.writer = job;
  return excerpt(recording, from - recording.start, from, to, job);
}

export class SoundCache {
  /** All sound before this time is finished. */
  finishedUntil: number = Number.NEGATIVE_INFINITY;
  private readonly recordings: Map<number, Recording> = new Map();
  private readonly sightings: Int32Array = new Int32Array(SIGHTING_SLOTS);
  /** By address: those before the cursor, rising, and those after it, falling. */
  private behind: Recording[] = [];
  private ahead: Recording[] = [];
  private base: number = 0;
  private cursor: number = 0;

  constructor(private readonly store: Store) {}

  find({ key, low }: Hash): Recording | undefined {
    const recording = this.recordings.get(key);
    return recording?.low === low ? recording : undefined;
  }

  /** A sound is recorded only when it has been met before, so music that never repeats pays nothing. */
  hasMetBefore({ high, low }: Hash): boolean {
    const slot = high & (SIGHTING_SLOTS - 1);
    const isKnown = this.sightings[slot] === low;
    this.sightings[slot] = low;
    return isKnown;
  }

  /** Makes room for a sound, if there is room to be had. */
  record({ key, low }: Hash, start: number, end: number, channels: number): Recording | undefined {
    const channelBytes = (end - start) * 8;
    const bytes = Math.max(channelBytes * channels, SMALLEST_BYTES);
    if (!fitsInRing(end - start, channels) || this.recordings.has(key) || !this.makeRoom(bytes)) return undefined;
    const left = this.cursor;
    const recording = {
      key,
      low,
      start,
      end,
      left,
      right: left + (channels - 1) * channelBytes,
      bytes,
      usedUntil: end,
      writer: undefined,
      earlierWriter: undefined,
    };
    this.cursor += bytes;
    this.behind.push(recording);
    this.recordings.set(key, recording);
    return recording;
  }

  /** Records a sound that is computed already. */
  load(signature: Hash, channels: readonly Float64Array[], usedUntil: number): Recording | undefined {
    const room = this.record(signature, 0, channels[0].length, channels.length);
    if (room === undefined) return undefined;
    const { doubles } = this.store.views;
    for (const [channel, samples] of channels.entries()) doubles.set(samples, (channel ? room.right : room.left) >> 3);
    return Object.assign(room, { start: Number.NEGATIVE_INFINITY, usedUntil });
  }

  private makeRoom(bytes: number): boolean {
    this.base ||= this.store.allocate(CAPACITY_BYTES);
    if (this.cursor === 0 || this.cursor + bytes > this.base + CAPACITY_BYTES) {
      this.ahead = this.ahead.concat(this.behind.reverse());
      this.behind = [];
      this.cursor = this.base;
    }
    for (
      let next = this.ahead.at(-1);
      next !== undefined && next.left < this.cursor + bytes;
      next = this.ahead.at(-1)
    ) {
      this.ahead.pop();
      if (next.usedUntil > this.finishedUntil) {
        this.behind.push(next);
        this.cursor = next.left + next.bytes;
        return false;
      }
      this.recordings.delete(next.key);
    }
    return true;
  }
}
