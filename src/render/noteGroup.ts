// Notes of one kernel on one bus that are computed and summed in one job.
import { FIELD, FIRST_SLOT } from "../compile/layout.js";
import type { Note } from "../score/score.js";
import type { Recording } from "./cache.js";
import type { ChunkPlan, Job, Running, Stretch } from "./chunkPlan.js";
import type { Instances } from "./instances.js";
import { BATCH_VOICES, PART } from "./jobs.js";

/** A note is computed, and perhaps recorded as it goes, or else played from a recording. */
export interface SoundingNote {
  readonly note: Note;
  readonly end: number;
  readonly running: Running | undefined;
  readonly recording: Recording | undefined;
  nextChange: number;
}

/** Where a recording of something that starts at `start` holds the samples from `from` to `to`. */
export function stretchOf({ left, right }: Recording, start: number, from: number, to: number): Stretch {
  return { from, count: to - from, left: left + (from - start) * 8, right: right + (from - start) * 8 };
}

export class NoteGroup {
  /** By rising start. */
  notes: SoundingNote[] = [];

  constructor(
    readonly id: number,
    private readonly instances: Instances,
  ) {}

  plan(chunk: ChunkPlan): Job {
    const { notes } = this;
    const { channels, voiceLanes } = this.instances.shapeOf(notes[0].note.patch);
    let end = chunk.from;
    let isStereo = channels === 2;
    for (const sounding of notes) {
      end = Math.max(end, sounding.end);
      isStereo ||= sounding.note.left !== sounding.note.right;
    }
    const job = chunk.addJob(0, Math.max(chunk.from, notes[0].note.start), Math.min(chunk.to, end), isStereo ? 2 : 1);
    let computed = 0;
    for (const sounding of notes) {
      const { note, running, recording } = sounding;
      const recorded =
        recording &&
        stretchOf(recording, note.start, Math.max(chunk.from, note.start), Math.min(chunk.to, sounding.end));
      if (running === undefined) {
        if (recorded) chunk.addSound(job, recorded, note);
        continue;
      }
      const part = chunk.addInstance(job, running, note);
      if (recorded) chunk.setPair(part, PART.copyLeft, recorded.left, channels === 2 ? recorded.right : 0);
      if (note.changes.length > 0) this.planChanges(chunk, part, sounding);
      if (voiceLanes.length === 0 || ++computed % BATCH_VOICES === 0) chunk.endBatch(part);
    }
    this.notes = notes.filter((sounding) => sounding.end > chunk.to);
    return job;
  }

  private planChanges(chunk: ChunkPlan, part: number, sounding: SoundingNote): void {
    const { changes, start } = sounding.note;
    let last = 0;
    while (sounding.nextChange < changes.length && start + changes[sounding.nextChange].at < chunk.to) {
      const { at, target, value } = changes[sounding.nextChange++];
      const slot = target === "pitch" ? FIELD.pitch : FIRST_SLOT + target;
      last = chunk.addChange(part, last, at, slot, this.instances.store.numberOf(value));
    }
  }
}
