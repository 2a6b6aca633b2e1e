// Which notes may be computed and summed together.
import { CHUNK_SAMPLES } from "../engine/jobs.js";
import type { Edge } from "./nodes.js";
import { sidechainsOfLevel } from "./streams.js";

/**
 * A kernel's notes are dealt to groups in runs, so that a chord can share lanes and a crowd can share threads. A run is
 * a multiple of these notes, and has at least these samples, which repay a group's own sum.
 */
const NOTES_IN_RUN = 8;
const SAMPLES_IN_RUN: number = 16 * CHUNK_SAMPLES;
const GROUPS_IN_SET = 16;

/** Deals the notes that have one key. */
export class Dealer {
  private current: number = 0;
  private notesInRun: number = 0;
  private samplesInRun: number = 0;

  get isRunOver(): boolean {
    return this.samplesInRun >= SAMPLES_IN_RUN && this.notesInRun % NOTES_IN_RUN === 0;
  }

  /** The number of the next note's group, given its length. */
  next(samples: number): number {
    if (this.isRunOver) {
      this.current = (this.current + 1) % GROUPS_IN_SET;
      this.notesInRun = 0;
      this.samplesInRun = 0;
    }
    this.notesInRun++;
    this.samplesInRun += samples;
    return this.current;
  }
}

/** A note whose levels read a side-chain may itself feed that side-chain, so its targets' own jobs must mix it. */
export function mixesLate(edges: readonly Edge[]): boolean {
  return edges.length > 1 && edges.some(({ level }) => sidechainsOfLevel(level).length > 0);
}

/** Tells apart the notes that feed one sum. */
export function groupKeyOf(kernel: number, edges: readonly Edge[]): number | string {
  return edges.length === 1 ? kernel : `${kernel} ${mixesLate(edges)} ${edges.map(({ to }) => to.order)}`;
}
