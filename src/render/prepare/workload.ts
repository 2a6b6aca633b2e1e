// How much one kernel has to compute, and so which of its forms with lanes will repay their compiling.
import type { CheckedClass } from "../../analysis/program.js";
import { nodesReachedBy } from "../../analysis/walk.js";
import type { LanesWanted } from "../../compile/speculate/laneForms.js";
import type { NoteTable } from "../../score/noteTable.js";
import { REAL } from "../../score/noteWriter.js";
import type { Patch } from "../../score/score.js";
import { CHUNK_SAMPLES } from "../engine/jobs.js";

/** A form costs and saves in proportion to its kernel's size, so it is repaid after about this many samples of any. */
const WORTH_PAIRS = 2_500_000;
const WORTH_VOICES = 1_500_000;

/** How many of a kernel's notes are looked at, to see how many are repeats. */
const SURVEYED_NOTES = 1000;
const CHUNK_BITS = Math.log2(CHUNK_SAMPLES);

export function allLanes(canShareLanes: boolean): LanesWanted {
  return { voiceLanes: canShareLanes ? 8 : 0, wantsPairs: true, evenIfSlower: true };
}

/** For a kernel that is kept. An edit or a range seldom changes this, which would mean compiling it again. */
export function lanesForWholePiece(target: CheckedClass, samples: number, canShareLanes: boolean): LanesWanted {
  const voiceLanes = canShareLanes && samples >= WORTH_VOICES ? (target.kind === "dsp" ? 2 : 8) : 0;
  return { voiceLanes, wantsPairs: samples >= WORTH_PAIRS };
}

export class Workload {
  samples: number = 0;
  /** How many chunks its notes sound in: each counted once, and once for each note. */
  private chunks: number = 0;
  private parts: number = 0;
  private lastChunk: number = Number.NEGATIVE_INFINITY;
  private surveyed: number = 0;
  private distinct: number = 0;
  private readonly sounds: Map<Patch, Set<number>> = new Map();

  /** Notes come by rising start. */
  add(start: number, end: number): void {
    const first = start >> CHUNK_BITS;
    const last = (end - 1) >> CHUNK_BITS;
    this.samples += end - start;
    this.parts += last - first + 1;
    if (last <= this.lastChunk) return;
    this.chunks += last - Math.max(first - 1, this.lastChunk);
    this.lastChunk = last;
  }

  addNote(notes: NoteTable, index: number): void {
    this.add(notes.starts[index], notes.ends[index]);
    if (this.surveyed < SURVEYED_NOTES) this.survey(notes, index);
  }

  /** This only estimates, so two sounds may now and then count as one. */
  private survey(notes: NoteTable, index: number): void {
    const { patch, moving } = notes.setupOf(index);
    const samples = notes.endOf(index) - notes.startOf(index);
    const sound = notes.real(index, REAL.pitch) * Math.PI + notes.real(index, REAL.velocity) * Math.E + samples;
    const sounds = this.sounds.get(patch) ?? new Set();
    const before = sounds.size;
    if (before === 0) this.sounds.set(patch, sounds);
    this.surveyed++;
    if (sounds.add(sound).size > before || moving.length > 0) this.distinct++;
  }

  lanesFor(target: CheckedClass, canShareLanes: boolean, reuse: boolean): LanesWanted {
    if (this.samples < WORTH_VOICES) return { voiceLanes: 0, wantsPairs: false };
    // A DSP shares lanes only between its two channels.
    if (target.kind === "dsp")
      return { voiceLanes: canShareLanes ? 2 : 0, wantsPairs: this.samples >= WORTH_PAIRS && "ifNoVoiceLanes" };
    // A sound is computed twice, and played from a recording after that.
    const isReused = reuse && !nodesReachedBy(target).some(({ kind }) => kind === "random");
    const computed = this.samples * (isReused ? Math.min(1, (2 * this.distinct) / this.surveyed) : 1);
    const crowd = this.parts / this.chunks;
    const alone = computed * Math.min(1, 2 / crowd ** 2);
    const voiceLanes = computed - alone < WORTH_VOICES ? 0 : crowd > 4 ? 8 : crowd > 2 ? 4 : 2;
    return { voiceLanes, wantsPairs: (voiceLanes > 0 ? alone : computed) >= WORTH_PAIRS };
  }
}
