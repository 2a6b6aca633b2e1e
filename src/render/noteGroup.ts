// Notes of one kernel on one bus that are computed and summed in one job.
import { FIELD, FIRST_SLOT } from "../compile/layout.js";
import type { Level, Note } from "../score/score.js";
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

export interface BusInput {
  readonly sound: Stretch;
  readonly level: Level;
  /** It has been through no sum, which would have turned its -0s into 0s. */
  readonly isOneNote: boolean;
}

const UNCHANGED: Level = { left: 1, right: 1 };

/** Where a recording of something that starts at `start` holds the samples from `from` to `to`. */
export function stretchOf({ left, right }: Recording, start: number, from: number, to: number): Stretch {
  return { from, count: to - from, left: left + (from - start) * 8, right: right + (from - start) * 8 };
}

function recordedIn(chunk: ChunkPlan, { note, end, recording }: SoundingNote): Stretch | undefined {
  return recording && stretchOf(recording, note.start, Math.max(chunk.from, note.start), Math.min(chunk.to, end));
}

/** Recordings that take turns give their bus the same bits one by one as their sum would. */
function needsNoSum(notes: readonly SoundingNote[]): boolean {
  for (let index = 0; index < notes.length; index++) {
    if (notes[index].running || (index > 0 && notes[index].note.start < notes[index - 1].end)) return false;
  }
  return true;
}

export class NoteGroup {
  /** By rising start. */
  readonly notes: SoundingNote[] = [];

  constructor(
    readonly id: number,
    private readonly instances: Instances,
  ) {}

  /** Adds this chunk's sound to `inputs`, and lets go of the notes that end in it. */
  plan(chunk: ChunkPlan, inputs: BusInput[]): void {
    const { notes } = this;
    if (needsNoSum(notes)) {
      for (let index = 0; index < notes.length; index++)
        inputs.push({ sound: recordedIn(chunk, notes[index]) as Stretch, level: notes[index].note, isOneNote: true });
    } else inputs.push({ sound: this.planSum(chunk), level: UNCHANGED, isOneNote: false });
    let kept = 0;
    for (let index = 0; index < notes.length; index++) if (notes[index].end > chunk.to) notes[kept++] = notes[index];
    while (notes.length > kept) notes.pop();
  }

  private planSum(chunk: ChunkPlan): Job {
    const { notes } = this;
    const { channels, voiceLanes } = this.instances.shapeOf(notes[0].note.patch);
    let end = chunk.from;
    let isStereo = channels === 2;
    for (let index = 0; index < notes.length; index++) {
      const sounding = notes[index];
      if (sounding.end > end) end = sounding.end;
      isStereo ||= sounding.note.left !== sounding.note.right;
    }
    const job = chunk.addJob(0, Math.max(chunk.from, notes[0].note.start), Math.min(chunk.to, end), isStereo ? 2 : 1);
    let computed = 0;
    for (let index = 0; index < notes.length; index++) {
      const sounding = notes[index];
      const { note, running } = sounding;
      const recorded = recordedIn(chunk, sounding);
      if (running === undefined) {
        chunk.addSound(job, recorded as Stretch, note);
        continue;
      }
      const part = chunk.addInstance(job, running, note);
      if (recorded) chunk.setPair(part, PART.copyLeft, recorded.left, channels === 2 ? recorded.right : 0);
      if (note.changes.length > 0) this.planChanges(chunk, part, sounding);
      if (voiceLanes.length === 0 || ++computed % BATCH_VOICES === 0) chunk.endBatch(part);
    }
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
