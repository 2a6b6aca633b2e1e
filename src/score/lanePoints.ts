// A stretch of a lane as points to join with straight lines: plain data, for pictures and for other programs.
import { type Moving, valueAt } from "../runtime/curve.js";
import { cornersOf } from "./curves.js";
import type { Stretch } from "./score.js";

export type LanePoint = readonly [sample: number, value: number];

/** Between corners, a curve is tried at least this often, and at most so many times. */
const PROBE_SAMPLES = 256;
const LEAST_PROBES = 32;
const MOST_PROBES = 8192;
/** How far a line may stray, as a share of the stretch's range. */
const TOLERANCE = 1 / 1000;

function isStraight(value: Moving): boolean {
  if (typeof value === "number") return true;
  if (value.kind === "steps") return value.values.every(isStraight);
  return value.kind === "slide" && !value.isExponential;
}

function samplesToTry({ start, end, value }: Stretch): number[] {
  const last = end - 1;
  const wanted = Math.min(MOST_PROBES, Math.max(LEAST_PROBES, Math.ceil((last - start) / PROBE_SAMPLES)));
  const count = isStraight(value) ? 1 : wanted;
  const probes = Array.from({ length: count + 1 }, (_, index) => start + Math.round((index * (last - start)) / count));
  const corners = typeof value === "number" ? [] : cornersOf(value, start, last);
  return [...new Set([...probes, ...corners])].sort((a, b) => a - b);
}

/** Lets each line run on while one slope can pass all the points since its start. */
function thinned(points: readonly LanePoint[], tolerance: number): LanePoint[] {
  const kept = [points[0]];
  let [lowest, highest] = [-Infinity, Infinity];
  for (let index = 1; index < points.length; index++) {
    const [sample, value] = points[index];
    const slopeTo = (height: number): number => {
      const [from, base] = kept[kept.length - 1];
      return (height - base) / (sample - from);
    };
    if (slopeTo(value) < lowest || slopeTo(value) > highest) {
      kept.push(points[index - 1]);
      [lowest, highest] = [-Infinity, Infinity];
    }
    lowest = Math.max(lowest, slopeTo(value - tolerance));
    highest = Math.min(highest, slopeTo(value + tolerance));
  }
  return points.length > 1 ? [...kept, points[points.length - 1]] : kept;
}

/** From the stretch's first sample to its last. What is not finite is left out. */
export function pointsOf(stretch: Stretch): LanePoint[] {
  const points = samplesToTry(stretch)
    .map((sample): LanePoint => [sample, valueAt(stretch.value, sample)])
    .filter(([, value]) => Number.isFinite(value));
  if (points.length === 0) return [];
  const least = points.reduce((found, [, value]) => Math.min(found, value), Infinity);
  const most = points.reduce((found, [, value]) => Math.max(found, value), -Infinity);
  return thinned(points, (most - least) * TOLERANCE);
}
