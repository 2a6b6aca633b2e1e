// What the notes of each setup are like, found in one pass over the columns.
import { memoised } from "../runtime/memo.js";
import type { NoteTable } from "./noteTable.js";
import { PAGE, REAL, WHOLE } from "./noteWriter.js";
import type { NoteSetup } from "./score.js";

const MOST = Number.POSITIVE_INFINITY;

/** A setup's notes. Durations and ends include tails. */
export class NoteSummary {
  count: number = 0;
  samples: number = 0;
  latestEnd: number = -MOST;
  shortest: number = MOST;
  longest: number = -MOST;
  longestDuration: number = 1;
  mostDurationInLengths: number = 1;
  slowest: number = MOST;
  fastest: number = -MOST;
  lowest: number = MOST;
  highest: number = -MOST;
  leastVelocity: number = MOST;
  mostVelocity: number = -MOST;
  /** The size of the larger side's level. */
  loudest: number = 0;

  constructor(readonly setup: NoteSetup) {}
}

/** In the order of their first notes. */
export const summariesOf: (notes: NoteTable) => readonly NoteSummary[] = memoised((notes) => {
  const { count, order, ends, setups, setupNumbers } = notes;
  const { realPages, wholePages } = notes.written;
  const all: NoteSummary[] = [];
  const bySetup = new Array<NoteSummary | undefined>(setups.length).fill(undefined);
  for (let index = 0; index < count; index++) {
    let summary = bySetup[setupNumbers[index]];
    if (summary === undefined) {
      summary = new NoteSummary(setups[setupNumbers[index]]);
      bySetup[setupNumbers[index]] = summary;
      all.push(summary);
    }
    const note = order[index];
    const wholes = wholePages[note >> PAGE.bits];
    const whole = (note & PAGE.mask) * WHOLE.count;
    const length = wholes[whole + WHOLE.length];
    const duration = length + wholes[whole + WHOLE.tail];
    summary.count++;
    summary.samples += duration;
    if (ends[index] > summary.latestEnd) summary.latestEnd = ends[index];
    if (length < summary.shortest) summary.shortest = length;
    if (length > summary.longest) summary.longest = length;
    if (duration > summary.longestDuration) summary.longestDuration = duration;
    if (duration > length && duration > summary.mostDurationInLengths * length)
      summary.mostDurationInLengths = duration / length;
    const reals = realPages[note >> PAGE.bits];
    const real = (note & PAGE.mask) * REAL.count;
    const tempo = reals[real + REAL.tempo];
    if (tempo < summary.slowest) summary.slowest = tempo;
    if (tempo > summary.fastest) summary.fastest = tempo;
    const pitch = reals[real + REAL.pitch];
    if (pitch < summary.lowest) summary.lowest = pitch;
    if (pitch > summary.highest) summary.highest = pitch;
    const velocity = reals[real + REAL.velocity];
    if (velocity < summary.leastVelocity) summary.leastVelocity = velocity;
    if (velocity > summary.mostVelocity) summary.mostVelocity = velocity;
    const left = reals[real + REAL.left];
    const right = reals[real + REAL.right];
    if (left !== summary.loudest || right !== left)
      summary.loudest = Math.max(summary.loudest, Math.abs(left), Math.abs(right));
  }
  return all;
});
