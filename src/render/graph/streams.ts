// What an instance reads on every sample, beside a DSP's input: its moving settings, and `position`.
import type { CheckedClass } from "../../analysis/program.js";
import type { StreamTarget } from "../../compile/lower/context.js";
import { type ComputedCurve, type Curve, type Moving, partsOf } from "../../runtime/curve.js";
import { memoised } from "../../runtime/memo.js";
import { namesReadBy } from "../../score/reads.js";
import type { Level, MovingSetting, Score, Timeline } from "../../score/score.js";

const NONE: readonly never[] = [];

/** Longer than any piece. As a power of two, it makes the slide's arithmetic exact. */
const LINE_SAMPLES = 2 ** 32;
/** Where a clock reads 0 is rounded to this part of a sample, so equal bars have equal positions wherever they lie. */
const GRAIN = 2 ** -20;

export function readsPosition(target: CheckedClass): boolean {
  return namesReadBy(target).has("position");
}

export function streamTargets(target: CheckedClass, moving: readonly MovingSetting[]): StreamTarget[] {
  const targets: StreamTarget[] = moving.map((setting) => setting.target);
  return readsPosition(target) ? [...targets, "position"] : targets;
}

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

/** In the order of `streamTargets`. */
export function streamCurves(
  score: Score,
  { patch, moving }: { readonly patch: { readonly target: CheckedClass }; readonly moving: readonly MovingSetting[] },
  block: number,
  start: number,
  end: number,
): readonly Curve[] {
  const curves = moving.length === 0 ? NONE : moving.map(({ curve }) => curve);
  if (!readsPosition(patch.target)) return curves;
  return [...curves, positionCurve(score.clockOf(block), score.world.sampleRate, start, end)];
}

/** The buses of the side-chains that a curve reads. */
export const sidechainsIn: (curve: Curve) => readonly number[] = memoised((curve) => {
  if (curve.kind === "sidechain") return [curve.bus];
  const buses = partsOf(curve).flatMap((operand) => (typeof operand === "number" ? NONE : sidechainsIn(operand)));
  return buses.length === 0 ? NONE : [...new Set(buses)];
});

export function sidechainsOfLevel({ motion }: Level): readonly number[] {
  if (motion === undefined) return NONE;
  const left = sidechainsIn(motion.left);
  return motion.left === motion.right ? left : [...left, ...sidechainsIn(motion.right)];
}
