// A block's position as a moving value, for instruments and DSPs that read `position`, and for LFOs.
import type { ComputedCurve, Curve, Moving } from "../runtime/curve.js";
import type { Timeline } from "./score.js";

/** Longer than any piece. As a power of two, it makes the slide's arithmetic exact. */
const LINE_SAMPLES = 2 ** 32;
/** Where a clock reads 0 is rounded to this part of a sample, so equal bars have equal positions wherever they lie. */
const GRAIN = 2 ** -20;

/** A changing tempo is mostly steady, and is looked at in windows of this many samples. */
const WINDOW_SAMPLES = 2048;

/** How many samples a steady clock would have taken to get where it is at `start`. */
function samplesBefore(clock: Timeline, start: number, samplesAtTempoOne: number): number {
  return Math.round((clock.wholeNotesAt(start) * samplesAtTempoOne) / clock.tempoAt(start) / GRAIN) * GRAIN;
}

function fillWithPositions(clock: Timeline, samplesAtTempoOne: number, values: Float64Array, from: number): void {
  const to = from + values.length;
  for (let window = Math.floor(from / WINDOW_SAMPLES) * WINDOW_SAMPLES; window < to; window += WINDOW_SAMPLES) {
    const first = Math.max(from, window) - from;
    const end = Math.min(to, window + WINDOW_SAMPLES) - from;
    if (clock.isSteady(window, window + WINDOW_SAMPLES - 1)) {
      const elapsed = samplesBefore(clock, window, samplesAtTempoOne) + (from - window);
      const tempo = clock.tempoAt(window);
      for (let index = first; index < end; index++) values[index] = ((elapsed + index) * tempo) / samplesAtTempoOne;
    } else for (let index = first; index < end; index++) values[index] = clock.wholeNotesAt(from + index);
  }
}

const curves: WeakMap<Timeline, ComputedCurve> = new WeakMap();

function curveOfClock(clock: Timeline, samplesAtTempoOne: number): ComputedCurve {
  const curve = curves.get(clock) ?? {
    kind: "computed",
    at: (sample) => clock.wholeNotesAt(sample),
    fill: (values, from) => fillWithPositions(clock, samplesAtTempoOne, values, from),
    makeUp: clock.makeUp,
  };
  curves.set(clock, curve);
  return curve;
}

/** A clock from `start` to `end`. At a steady tempo it is a straight line, which kernels can compute. */
export function positionCurve(clock: Timeline, sampleRate: number, start: number, end: number): Curve {
  const samplesAtTempoOne = 240 * sampleRate;
  if (!clock.isSteady(start, end - 1)) return curveOfClock(clock, samplesAtTempoOne);
  const [tempo, from] = [clock.tempoAt(start), samplesBefore(clock, start, samplesAtTempoOne)];
  const elapsed: Curve = {
    kind: "slide",
    from: 0,
    to: LINE_SAMPLES,
    isExponential: false,
    start,
    length: LINE_SAMPLES,
  };
  const apply = (operator: "+" | "*" | "/", ...operands: Moving[]): Curve => ({
    kind: "operation",
    operator,
    operands,
  });
  return apply("/", apply("*", apply("+", elapsed, from), tempo), samplesAtTempoOne);
}
