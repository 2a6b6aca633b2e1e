// Notes of one kernel that go to the same sums, and that are computed and mixed in one job.
import type { KernelShape } from "../../compile/compileKernels.js";
import type { Curve } from "../../runtime/curve.js";
import type { LegatoChange, Level } from "../../score/score.js";
import { COMPUTED, type Origin, playFrom } from "../cache/origin.js";
import { recordInto } from "../cache/soundCache.js";
import { BATCH_VOICES } from "../engine/jobs.js";
import { UNITY } from "../graph/nodes.js";
import type { ChunkPlan, Job, Running, Sound, Sum } from "./chunkPlan.js";
import type { CurvePlan } from "./curvePlan.js";
import { type Instances, slotOf } from "./instances.js";

/** Or a cluster: notes that differ in little but their times and pitches, and are planned as one. */
export interface SoundingNote extends Level {
  readonly start: number;
  end: number;
  /** For each of its group's targets. Nothing where it has the note's own level. */
  readonly sendLevels: readonly (Level | undefined)[];
  readonly streams: readonly Curve[];
  readonly origin: Origin;
  readonly running: Running | undefined;
  readonly changes: readonly LegatoChange[];
  nextChange: number;
}

/** Something for a sum to add. */
export interface Input {
  readonly sound: Sound;
  readonly level: Level;
  /** Inputs are added by rising rank. */
  readonly rank: number;
  /** A group's sum belongs to the input alone. A lone note has been through no sum, which would have made its -0s 0s. */
  readonly source: "group" | "note" | "node";
}

export interface Target {
  readonly channels: 1 | 2;
  readonly inputs: Input[];
  /** False where the edit cache has its sound, or nothing wants that. */
  isComputedBetween(from: number, to: number): boolean;
}

/** Recordings that take turns give their targets the same bits one by one as their sum would. */
function needsNoSum(notes: readonly SoundingNote[]): boolean {
  for (let index = 0; index < notes.length; index++) {
    if (notes[index].running || (index > 0 && notes[index].start < notes[index - 1].end)) return false;
  }
  return true;
}

function differsBySide({ left, right, motion }: Level): boolean {
  return left !== right || motion?.left !== motion?.right;
}

export class NoteGroup {
  /** By rising start. */
  readonly notes: SoundingNote[] = [];
  private latestJob: Job | undefined;
  private latestChunk: ChunkPlan | undefined;
  private computed: number = 0;
  private readonly batchSize: number;

  constructor(
    /** Groups are numbered as they first get a note. */
    private readonly rank: number,
    private readonly instances: Instances,
    private readonly shape: KernelShape,
    /** One that is played from a cache is absent. */
    readonly targets: readonly (Target | undefined)[],
    readonly mixesLate: boolean,
  ) {
    this.batchSize = shape.voiceLanes.length === 0 ? 1 : BATCH_VOICES;
  }

  /** Gives this chunk's sound to all its targets, unless it has, and lets go of the notes that end in the chunk. */
  plan(chunk: ChunkPlan, curves: CurvePlan): void {
    if (this.latestChunk === chunk) return;
    this.latestChunk = chunk;
    const { notes } = this;
    if (this.isHeardBetween(chunk.from, chunk.to) || notes.some(({ running }) => running))
      this.planSound(chunk, curves);
    let kept = 0;
    for (let index = 0, { to } = chunk; index < notes.length; index++)
      if (notes[index].end > to) notes[kept++] = notes[index];
    if (kept < notes.length) notes.length = kept;
  }

  isHeardBetween(from: number, to: number): boolean {
    const { targets } = this;
    for (let index = 0; index < targets.length; index++) if (targets[index]?.isComputedBetween(from, to)) return true;
    return false;
  }

  private planSound(chunk: ChunkPlan, curves: CurvePlan): void {
    const { notes } = this;
    if (needsNoSum(notes)) {
      for (let index = 0; index < notes.length; index++) this.handOver(notes[index], this.played(notes[index], chunk));
    } else {
      const job = chunk.startJob();
      chunk.dependOn(job, this.latestJob);
      this.latestJob = job;
      this.computed = 0;
      if (this.mixesLate) this.planApart(chunk, curves, job);
      else this.planSums(chunk, curves, job);
      chunk.queue(job);
    }
  }

  private handOver(note: SoundingNote, sound: Sound): void {
    const { targets, rank } = this;
    for (let index = 0; index < targets.length; index++)
      targets[index]?.inputs.push({ sound, level: note.sendLevels[index] ?? note, rank, source: "note" });
  }

  private played({ start, end, origin }: SoundingNote, chunk: ChunkPlan): Sound {
    return playFrom(origin, start, Math.max(chunk.from, start), Math.min(chunk.to, end), chunk);
  }

  /** Has a computed part copied to its recording, or else to buffers of its own. */
  private copyOut(chunk: ChunkPlan, job: Job, part: number, { start, end, origin }: SoundingNote): Sound {
    const { recording, kept } = origin;
    const from = Math.max(chunk.from, start);
    const to = Math.min(chunk.to, end);
    const sound = recording
      ? recordInto(recording, from, to, job, chunk)
      : chunk.addSum(job, from, to, this.shape.channels);
    chunk.copy(part, sound);
    if (kept !== undefined) chunk.keep(kept, start, sound);
    return sound;
  }

  private planApart(chunk: ChunkPlan, curves: CurvePlan, job: Job): void {
    for (const sounding of this.notes) {
      const [from, to] = [Math.max(chunk.from, sounding.start), Math.min(chunk.to, sounding.end)];
      const part = sounding.running && this.compute(chunk, curves, job, sounding, from, to);
      if (part) this.batch(chunk, job, part, sounding.running as Running);
      this.handOver(sounding, part ? this.copyOut(chunk, job, part, sounding) : this.played(sounding, chunk));
    }
  }

  private planSums(chunk: ChunkPlan, curves: CurvePlan, job: Job): void {
    const { notes, targets } = this;
    const sums: (Sum | undefined)[] = [];
    for (let index = 0; index < targets.length; index++) sums.push(this.addSum(chunk, job, index));
    const { from: chunkFrom, to: chunkTo } = chunk;
    for (let index = 0; index < notes.length; index++) {
      const note = notes[index];
      const { start, end, running, origin } = note;
      const from = Math.max(start, chunkFrom);
      const to = Math.min(end, chunkTo);
      const part = running
        ? this.compute(chunk, curves, job, note, from, to)
        : chunk.addSound(job, playFrom(origin, start, from, to, chunk));
      if (origin !== COMPUTED && running && (origin.recording || origin.kept)) this.copyOut(chunk, job, part, note);
      for (let at = 0; at < sums.length; at++) {
        const sum = sums[at];
        if (sum === undefined) continue;
        const level = note.sendLevels[at] ?? note;
        chunk.mix(job, part, sum, level.motion === undefined ? level : curves.gainOf(level, from, to));
      }
      if (running) this.batch(chunk, job, part, running);
    }
    for (let index = 0; index < targets.length; index++) {
      const sum = sums[index];
      if (sum === undefined) continue;
      chunk.finishSum(job, sum);
      targets[index]?.inputs.push({ sound: sum, level: UNITY, rank: this.rank, source: "group" });
    }
  }

  private addSum(chunk: ChunkPlan, job: Job, target: number): Sum | undefined {
    const { notes } = this;
    const channels = this.targets[target]?.channels;
    if (channels === undefined || !this.targets[target]?.isComputedBetween(chunk.from, chunk.to)) return undefined;
    let end = chunk.from;
    let isStereo = this.shape.channels === 2;
    for (let index = 0; index < notes.length; index++) {
      const note = notes[index];
      if (note.end > end) end = note.end;
      if (channels === 2 && !isStereo) isStereo = differsBySide(note.sendLevels[target] ?? note);
    }
    const from = Math.max(chunk.from, notes[0].start);
    return chunk.addSum(job, from, Math.min(chunk.to, end), isStereo ? channels : 1);
  }

  private compute(
    chunk: ChunkPlan,
    curves: CurvePlan,
    job: Job,
    sounding: SoundingNote,
    from: number,
    to: number,
  ): number {
    const { streams, changes, start } = sounding;
    const part = chunk.addInstance(job, sounding.running as Running, from, to);
    if (streams.length > 0) chunk.addStreams(job, part, curves.soundsOf(streams, from, to));
    for (let last = 0; sounding.nextChange < changes.length && start + changes[sounding.nextChange].at < to; ) {
      const { at, target, value } = changes[sounding.nextChange++];
      last = chunk.addChange(part, last, at, slotOf(target), this.instances.store.numberOf(value));
    }
    return part;
  }

  /** Once all else of the part is planned, since a cluster's notes get copies of it. */
  private batch(chunk: ChunkPlan, job: Job, part: number, { count }: Running): void {
    if (count > 1) this.computed += chunk.spread(job, part, this.computed, this.batchSize);
    else if (++this.computed % this.batchSize === 0) chunk.endBatch(part);
  }
}
