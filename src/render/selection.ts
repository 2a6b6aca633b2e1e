// Which notes and buses must be computed for what is to be heard.
import type { Score } from "../score/score.js";
import type { RenderSettings } from "./settings.js";

export class Selection {
  /** For each bus, the time from which its input matters. Infinite for a bus that doesn't run. */
  private readonly neededFrom: Float64Array;
  /** The buses that run, by rising start, and parents first. */
  readonly buses: readonly number[];
  /** Nothing but notes that are still sounding is computed before this. */
  readonly earliest: number;

  constructor(
    private readonly score: Score,
    private readonly settings: RenderSettings,
  ) {
    const { from, to, hearsBus, lookBack = Number.POSITIVE_INFINITY } = settings;
    this.earliest = from - lookBack;
    this.neededFrom = new Float64Array(score.buses.length).fill(Number.POSITIVE_INFINITY);
    const running: number[] = [];
    for (const [index, { parent, start, end }] of score.buses.entries()) {
      if (parent < 0) this.neededFrom[index] = from;
      // A DSP that is still running has heard everything since its start.
      else if (end > this.neededFrom[parent] && start < to && (hearsBus?.(index) ?? true)) {
        this.neededFrom[index] = Math.max(start, this.earliest);
        running.push(index);
      }
    }
    this.buses = running.sort((a, b) => score.buses[a].start - score.buses[b].start || a - b);
  }

  needsNote(index: number): boolean {
    const { notes } = this.score;
    return notes.endOf(index) > this.neededFrom[notes.busOf(index)] && (this.settings.hearsNote?.(index) ?? true);
  }

  /** In the order of their starts. */
  forEachNote(visit: (index: number) => void): void {
    const { notes } = this.score;
    for (let index = 0; index < notes.count && notes.startOf(index) < this.settings.to; index++) {
      if (this.needsNote(index)) visit(index);
    }
  }
}
