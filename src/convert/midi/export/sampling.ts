// A note's pitch and level through time, as the steps that MIDI's controllers can take.
import { type Moving, partsOf, stepAt, valueAt } from "../../../runtime/curve.js";
import { narrowed, operation } from "../../../score/curves.js";
import type { Level, Note, Score } from "../../../score/score.js";

/** A value that holds from a sample of the piece on. */
export interface Step<Value> {
  readonly sample: number;
  readonly value: Value;
}

export interface Sides {
  readonly left: number;
  readonly right: number;
}

/** In seconds. */
const INTERVAL = 0.01;

/** Adds the samples, from `first` to `last`, at which the curve jumps or bends. */
function addCorners(curve: Moving, first: number, last: number, corners: Set<number>, seen: Set<Moving>): void {
  if (typeof curve === "number" || seen.has(curve)) return;
  seen.add(curve);
  const [low, high] = curve.kind === "steps" ? [stepAt(curve, first), stepAt(curve, last) + 1] : [0, undefined];
  const own = curve.kind === "slide" ? [curve.start, curve.start + curve.length] : [];
  for (const sample of curve.kind === "steps" ? curve.starts.slice(low, high) : own)
    if (sample >= first && sample <= last) corners.add(sample);
  for (const part of partsOf(curve).slice(low, high)) addCorners(part, first, last, corners, seen);
}

/**
 * Reads some curves at their corners and on one grid for the whole piece. A note starts with the last such reading
 * before it, so notes that follow one curve get the same steps, and can share a channel.
 */
function sampled(curves: readonly Moving[], first: number, last: number, sampleRate: number): Step<number[]>[] {
  const moving = curves.map((curve) => narrowed(curve, first, last));
  if (moving.every((curve) => typeof curve === "number")) return [{ sample: first, value: moving }];
  const interval = Math.ceil(INTERVAL * sampleRate);
  const origin = Math.floor(first / interval) * interval;
  const points = new Set<number>();
  for (let sample = origin; sample <= last; sample += interval) points.add(sample);
  for (const curve of moving) addCorners(curve, origin, last, points, new Set());
  const samples = [...points].sort((a, b) => a - b);
  const steps: Step<number[]>[] = [];
  for (const sample of samples.slice(samples.findLastIndex((own) => own <= first))) {
    const value = moving.map((curve) => valueAt(curve, sample));
    if (value.some((own, index) => own !== steps.at(-1)?.value[index]))
      steps.push({ sample: Math.max(sample, first), value });
  }
  return steps;
}

/** From `first` to `last`. Legato changes count. */
export function pitchesOf(note: Note, first: number, last: number, { world }: Score): Step<number>[] {
  const curve = note.moving.find(({ target }) => target === "pitch")?.curve;
  if (curve)
    return sampled([curve], first, last, world.sampleRate).map(({ sample, value }) => ({ sample, value: value[0] }));
  const changes = note.changes.filter(({ target }) => target === "pitch");
  return [
    { sample: first, value: note.pitch },
    ...changes.map(({ at, value }) => ({ sample: Math.max(first, note.start + at), value: Number(value) })),
  ];
}

/** From `first` to `last`: the note's own level, through the buses above it. */
export function levelsOf(note: Note, first: number, last: number, { buses, world }: Score): Step<Sides>[] {
  const levels: Level[] = [note];
  for (let bus = note.bus; bus > 0; bus = buses[bus].parent) levels.push(buses[bus]);
  const sideOf = (side: keyof Sides): Moving =>
    levels
      .flatMap((level) => [level[side], level.motion?.[side] ?? 1])
      .reduce((product, factor) => (factor === 1 ? product : operation("*", product, factor)));
  return sampled([sideOf("left"), sideOf("right")], first, last, world.sampleRate).map(({ sample, value }) => ({
    sample,
    value: { left: Math.abs(value[0]), right: Math.abs(value[1]) },
  }));
}
