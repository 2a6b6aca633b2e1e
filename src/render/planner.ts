// Walks the score a chunk at a time: starts what is due, and writes the jobs.
// Most of a render is over before V8 optimises this, and until then an indexed loop is several times quicker.
import type { Score } from "../score/score.js";
import { BusRun, outputChannels } from "./busRun.js";
import { type Recording, SoundCache } from "./cache.js";
import { ChunkPlan, type Stretch } from "./chunkPlan.js";
import type { Instances } from "./instances.js";
import { CHUNK_SAMPLES, JOB } from "./jobs.js";
import { stretchOf } from "./noteGroup.js";
import type { Selection } from "./selection.js";
import type { RenderSettings } from "./settings.js";
import { type Signature, Signer } from "./signatures.js";

/** How long before the DSPs a sketch starts its notes: enough for most envelopes to settle. */
const SKETCHED_NOTE_SAMPLES = 4 * CHUNK_SAMPLES;

/** In notes. */
const PATIENCE = 2048;

/** A routed block is computed, and perhaps recorded as it goes, or else played from a recording. */
interface SoundingBus {
  readonly index: number;
  readonly run: BusRun | undefined;
  readonly recording: Recording | undefined;
}

export class Planner {
  /** Notes are stage 0, the deepest buses stage 1, and the file this one. */
  readonly lastStage: number;

  private readonly cache: SoundCache;
  private readonly signer: Signer;
  private readonly depths: Int32Array;
  private readonly repeatedBuses: Map<number, Signature>;
  private readonly file: BusRun;
  /** The buses being computed. What feeds any other is not needed. */
  private readonly runs: Map<number, BusRun> = new Map();
  /** By falling index, so that each comes before its parent. */
  private sounding: SoundingBus[] = [];
  private nextNote: number = 0;
  private notesSinceRepeat: number = 0;
  private nextBus: number = 0;
  private time: number;

  constructor(
    private readonly score: Score,
    private readonly settings: RenderSettings,
    private readonly selection: Selection,
    private readonly instances: Instances,
  ) {
    const { buses, notes } = score;
    this.depths = new Int32Array(buses.length);
    for (let index = 1; index < buses.length; index++) this.depths[index] = this.depths[buses[index].parent] + 1;
    this.lastStage = 1 + selection.buses.reduce((deepest, index) => Math.max(deepest, this.depths[index]), 0);
    this.cache = new SoundCache(instances.store);
    this.signer = new Signer((patch) => instances.shapeOf(patch), instances.store);
    const reusesBuses = settings.reuse && settings.lookBack === undefined;
    this.repeatedBuses = reusesBuses ? this.signer.ofRepeatedBuses(score, selection, this.depths) : new Map();
    this.file = new BusRun({ ...buses[0], channels: score.channels }, instances);
    this.runs.set(0, this.file);

    while (this.nextNote < notes.count && !selection.needsNote(this.nextNote)) this.nextNote++;
    const firstNote = this.nextNote < notes.count ? notes.startOf(this.nextNote) : settings.from;
    const firstBus =
      selection.buses.length > 0 ? Math.max(buses[selection.buses[0]].start, selection.earliest) : settings.from;
    // In a sketch, an older note skips ahead as a DSP does.
    const oldest = selection.earliest - SKETCHED_NOTE_SAMPLES;
    const first = Math.min(settings.from, Math.max(firstNote, oldest), firstBus);
    this.time = Math.floor(first / CHUNK_SAMPLES) * CHUNK_SAMPLES;
  }

  planNext(): ChunkPlan | undefined {
    if (this.time >= this.settings.to) return undefined;
    const chunk = new ChunkPlan(this.instances.store, this.time, Math.min(this.time + CHUNK_SAMPLES, this.settings.to));
    this.time += CHUNK_SAMPLES;
    this.startBuses(chunk);
    this.startNotes(chunk);
    this.file.planNotes(chunk);
    const { sounding } = this;
    this.sounding = [];
    for (let at = 0; at < sounding.length; at++) sounding[at].run?.planNotes(chunk);
    for (let at = 0; at < sounding.length; at++) {
      const bus = sounding[at];
      this.planBus(chunk, bus);
      if (this.score.buses[bus.index].end > chunk.to) this.sounding.push(bus);
      else this.runs.delete(bus.index);
    }
    this.planFile(chunk);
    return chunk;
  }

  /** The note that was started last, or is next. */
  get currentNote(): number {
    return Math.min(this.nextNote, this.score.notes.count - 1);
  }

  retire(chunk: ChunkPlan): void {
    chunk.retire();
    this.cache.finishedUntil = chunk.to;
  }

  private startBuses(chunk: ChunkPlan): void {
    const { buses } = this.selection;
    const before = this.sounding.length;
    for (; this.nextBus < buses.length && this.score.buses[buses[this.nextBus]].start < chunk.to; this.nextBus++) {
      const index = buses[this.nextBus];
      const bus = this.score.buses[index];
      if (!this.runs.has(bus.parent)) continue;

      const signature = this.repeatedBuses.get(index);
      const known = signature && this.cache.find(signature);
      if (known) known.usedUntil = Math.max(known.usedUntil, bus.end);
      const recording = known ?? (signature && this.cache.record(signature, bus.start, bus.end, outputChannels(bus)));
      const run = known ? undefined : new BusRun(bus, this.instances);
      if (run) this.runs.set(index, run);
      this.sounding.push({ index, run, recording });
    }
    if (this.sounding.length > before) this.sounding.sort((a, b) => b.index - a.index);
  }

  private startNotes(chunk: ChunkPlan): void {
    const { notes } = this.score;
    const { cache, instances } = this;
    for (; this.nextNote < notes.count && notes.startOf(this.nextNote) < chunk.to; this.nextNote++) {
      const run = this.runs.get(notes.busOf(this.nextNote));
      if (run === undefined || !this.selection.needsNote(this.nextNote)) continue;
      const note = notes.get(this.nextNote);
      const end = note.start + note.length + note.tail;
      const signature =
        this.settings.reuse && note.start >= chunk.from && this.isWorthSigning() ? this.signer.ofNote(note) : undefined;
      const known = signature && cache.find(signature);
      const hasMet = signature !== undefined && (known !== undefined || cache.hasMetBefore(signature));
      this.notesSinceRepeat = hasMet ? 0 : this.notesSinceRepeat + 1;
      // The jobs of one chunk run in any order, so a recording must be a whole chunk ahead, or finished.
      if (known && (known.start + CHUNK_SAMPLES <= note.start || known.end <= chunk.from)) {
        known.usedUntil = Math.max(known.usedUntil, end);
        run.add({ note, end, running: undefined, recording: known, nextChange: 0 });
        continue;
      }
      const isWorthRecording = signature && hasMet && !known;
      const recording = isWorthRecording
        ? cache.record(signature, note.start, end, instances.shapeOf(note.patch).channels)
        : undefined;
      run.add({ note, end, running: instances.startNote(note), recording, nextChange: 0 });
    }
  }

  /** In music that has long not repeated, only a run of notes now and then is looked up. */
  private isWorthSigning(): boolean {
    return this.notesSinceRepeat < PATIENCE || this.notesSinceRepeat % PATIENCE < PATIENCE / 8;
  }

  private planBus(chunk: ChunkPlan, { index, run, recording }: SoundingBus): void {
    const bus = this.score.buses[index];
    const from = Math.max(bus.start, chunk.from, this.selection.earliest);
    const to = Math.min(bus.end, chunk.to);
    if (from >= to) return;
    const recorded = recording && stretchOf(recording, bus.start, from, to);
    let sound = recorded as Stretch;
    if (run !== undefined) {
      const job = run.planMix(chunk, this.lastStage - this.depths[index], from, to);
      const isStereo = outputChannels(bus) === 2;
      if (recorded) chunk.setPair(job.row, JOB.copyLeft, recorded.left, isStereo ? recorded.right : 0);
      sound = isStereo ? job : { from, count: job.count, left: job.left, right: job.left };
    }
    this.runs.get(bus.parent)?.inputs.push({ sound, level: bus, isOneNote: false });
  }

  private planFile(chunk: ChunkPlan): void {
    const from = Math.max(chunk.from, this.settings.from);
    if (from >= chunk.to) return;
    const { channels } = this.score;
    const { inputs } = this.file;
    const only = inputs.length === 1 && !inputs[0].isOneNote ? inputs[0] : undefined;
    // Most pieces end in one route, whose sound is the file's as it lies.
    const isWhole = only && only.sound.from === from && only.sound.count === chunk.to - from;
    const { row, count } =
      isWhole && only.level.left === 1 && only.level.right === 1
        ? chunk.addFinishedJob(this.lastStage, only.sound, channels)
        : this.file.planMix(chunk, this.lastStage, from, chunk.to);
    const left = chunk.allocate(count * 4);
    const right = channels === 2 ? chunk.allocate(count * 4) : left;
    chunk.setPair(row, JOB.copyLeft, left, channels === 2 ? right : 0);
    this.instances.store.views.words[row + JOB.narrows] = 1;
    chunk.output = { from, count, left, right };
  }
}
