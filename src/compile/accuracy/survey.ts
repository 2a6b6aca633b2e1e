// What a kernel's instances are like. The renderer gathers this from the score.
import type { Value } from "../../runtime/values.js";
import type { NoteSummary } from "../../score/noteSummaries.js";
import type { Effect, NoteSetup, Patch } from "../../score/score.js";
import type { InstanceBounds } from "./bounds.js";
import { boundsOfMoving } from "./curveBounds.js";
import { ANY, type Interval } from "./intervals.js";

/** Rounds up to a power of 2, or to its negative. Figures in a request are coarse, so that most edits leave it as it was. */
export function coarse(value: number): number {
  return value < 0 ? -(2 ** Math.floor(Math.log2(-value))) : 2 ** Math.ceil(Math.log2(value));
}

/** Whether a number is no short decimal and no plain fraction, as a drawn one isn't. */
export function hasManyDigits(value: number): boolean {
  const scaled = value * 9 * 7;
  return Math.abs(Number(scaled.toPrecision(10)) / scaled - 1) > 1e-14;
}

/** As `coarse`, to a power of 16. */
function veryCoarse(value: number): number {
  return Math.sign(value) * Math.abs(coarse(Math.sign(value) * Math.abs(value) ** 0.25)) ** 4;
}

/** Very coarse where a figure may be drawn, so that most seeds leave it as it was too. */
function coarser(value: number): number {
  return hasManyDigits(value) ? veryCoarse(value) : coarse(value);
}

const SEMITONES_STEP = 12;

/** The sizes of time tables, and how often each entry must be read to repay its making. */
const [SHORTEST_TABLE, LONGEST_TABLE, READS_OF_ENTRY] = [2 ** 14, 2 ** 17, 256];

class Extent {
  private low: number = Number.POSITIVE_INFINITY;
  private high: number = Number.NEGATIVE_INFINITY;

  add(low: number, high: number = low): void {
    if (low < this.low) this.low = low;
    if (high > this.high) this.high = high;
  }

  rounded(up: (value: number) => number = coarse): Interval {
    return this.low <= this.high ? [0 - up(0 - this.low), up(this.high) + 0] : ANY;
  }
}

export class InstanceSurvey {
  private readonly length: Extent = new Extent();
  private readonly tempo: Extent = new Extent();
  private readonly pitch: Extent = new Extent();
  private readonly velocity: Extent = new Extent();
  private readonly parameters: Extent[] = [];
  private hasPitchChanges: boolean = false;
  private noteSamples: number = 0;
  private duration: number = 1;
  private durationInLengths: number = 1;
  private latestParameters: Patch["parameters"] | undefined;

  /** `duration` is how many samples it runs for, tail and all. */
  addEffect(effect: Effect, duration: number): void {
    this.length.add(effect.length);
    this.tempo.add(effect.tempo);
    this.addDuration(duration, duration / effect.length);
    this.addSettings(effect);
  }

  addNotes(notes: NoteSummary): void {
    this.noteSamples += notes.samples;
    this.length.add(notes.shortest, notes.longest);
    this.tempo.add(notes.slowest, notes.fastest);
    this.pitch.add(notes.lowest, notes.highest);
    this.velocity.add(notes.leastVelocity, notes.mostVelocity);
    this.addDuration(notes.longestDuration, notes.mostDurationInLengths);
    this.addSettings(notes.setup);
    for (const { target, value } of notes.setup.changes) {
      this.add(target, value);
      this.hasPitchChanges ||= target === "pitch";
    }
  }

  private addDuration(samples: number, lengths: number): void {
    if (samples > this.duration) this.duration = samples;
    if (lengths > this.durationInLengths) this.durationInLengths = lengths;
  }

  private addSettings({ patch, moving }: NoteSetup | Effect): void {
    const { parameters } = patch;
    if (parameters !== this.latestParameters)
      for (let index = 0; index < parameters.length; index++) this.add(index, parameters[index]);
    this.latestParameters = parameters;
    for (let at = 0; at < moving.length; at++)
      for (const end of boundsOfMoving(moving[at].curve)) this.add(moving[at].target, end);
  }

  private add(target: number | "pitch", value: Value): void {
    if (typeof value !== "number") return;
    if (target !== "pitch") this.parameters[target] ??= new Extent();
    (target === "pitch" ? this.pitch : this.parameters[target]).add(value);
  }

  /** How long a table must be to hold a value for each cycle of any note, or 0 if it would not be worth making. */
  get tableSamples(): number {
    const samples = Math.max(coarse(this.duration), SHORTEST_TABLE);
    return samples <= LONGEST_TABLE && this.noteSamples >= READS_OF_ENTRY * samples ? samples : 0;
  }

  /** Tight times are needed only to approximate. Loose ones spare a change of tempo or swing new kernels. */
  bounds(times: "tight" | "loose" = "tight"): InstanceBounds {
    const round = times === "tight" ? coarse : veryCoarse;
    return {
      length: this.length.rounded(round),
      duration: round(this.duration),
      durationInLengths: round(this.durationInLengths),
      tempo: this.tempo.rounded(round),
      pitch: this.pitch.rounded((pitch) => Math.ceil(pitch / SEMITONES_STEP) * SEMITONES_STEP),
      velocity: this.velocity.rounded(coarser),
      hasPitchChanges: this.hasPitchChanges,
      parameters: Array.from(this.parameters, (extent) => extent?.rounded(coarser) ?? ANY),
    };
  }
}
