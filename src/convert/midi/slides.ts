// Turns the steps of a MIDI controller into a few straight lines.
import type { Change } from "./standard.js";

/** In seconds. Steps this close together are a hand that moves, and the line joins them. */
const STREAM = 0.05;
/** A lone step takes this long, so that it doesn't click. */
const RAMP = 0.005;
/** A value that has stood for this long is kept exactly. */
const STEADY = 0.5;

/** A whole number of ticks, or a power of a half, so that frames stay exact. */
const tidyTicks = (ticks: number): number => (ticks >= 1 ? Math.round(ticks) : 2 ** Math.round(Math.log2(ticks)));

/** Keeps the points that a line needs to stay within `tolerance` of all. It takes one pass, however many there are. */
function simplified(points: readonly Change[], tolerance: (value: number) => number): Change[] {
  const kept = [points[0]];
  // The slopes, from the last point kept, that pass near enough to all the points since.
  let [low, high] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (let index = 1; index < points.length; index++) {
    const { tick, value } = points[index];
    const slopeTo = (level: number): number => {
      const from = kept[kept.length - 1];
      return (level - from.value) / (tick - from.tick);
    };
    if (slopeTo(value) < low || slopeTo(value) > high) {
      kept.push(points[index - 1]);
      [low, high] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    }
    low = Math.max(low, slopeTo(value - tolerance(value)));
    high = Math.min(high, slopeTo(value + tolerance(value)));
  }
  return points.length > 1 ? [...kept, points[points.length - 1]] : kept;
}

/**
 * The corners of a line that starts at tick 0 with the first step's value, and reaches each other one by its tick.
 * So a note that starts with a step has the new value from its first sample.
 */
export function cornersOf(
  steps: readonly Change[],
  ticksPerSecond: (tick: number) => number,
  tolerance: (value: number) => number,
): Change[] {
  const gestures: Change[][] = [[{ tick: 0, value: steps[0].value }]];
  for (const [index, step] of steps.slice(1).entries()) {
    const [before, second] = [steps[index], ticksPerSecond(step.tick)];
    const gap = step.tick - before.tick;
    const ramp = { tick: step.tick - (gap > STREAM * second ? tidyTicks(RAMP * second) : gap), value: before.value };
    if (ramp.tick > 0 && (index === 0 || gap > STEADY * second)) gestures.push([]);
    const gesture = gestures[gestures.length - 1];
    if (ramp.tick > (gesture.at(-1)?.tick ?? 0)) gesture.push(ramp);
    gesture.push(step);
  }
  return gestures.flatMap((points) => simplified(points, tolerance));
}
