// A block's position as a moving value, for instruments and DSPs that read `position`, and for LFOs.
import type { ComputedCurve, Curve, Moving } from "../runtime/curve.js";
import { memoised } from "../runtime/memo.js";
import type { Timeline } from "./score.js";

/** Longer than any piece. As a power of two, it makes the slide's arithmetic exact. */
const LINE_SAMPLES = 2 ** 32;
/** Where a clock reads 0 is rounded to this part of a sample, so equal bars have equal positions wherever they lie. */
const GRAIN = 2 ** -20;

const curveOfClock: (clock: Timeline) => ComputedCurve = memoised((clock) => ({
  kind: "computed",
  at: (sample) => clock.wholeNotesAt(sample),
}));

/** A clock from `start` to `end`. At a steady tempo it is a straight line, which kernels can compute. */
export function positionCurve(clock: Timeline, sampleRate: number, start: number, end: number): Curve {
  if (!clock.isSteady(start, end - 1)) return curveOfClock(clock);
  const [tempo, samplesAtTempoOne] = [clock.tempoAt(start), 240 * sampleRate];
  const from = Math.round((clock.wholeNotesAt(start) * samplesAtTempoOne) / tempo / GRAIN) * GRAIN;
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
