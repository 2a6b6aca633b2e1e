// What an instance reads on every sample, beside a DSP's input: its moving settings, and `position`.
import type { CheckedClass } from "../../analysis/program.js";
import type { StreamTarget } from "../../compile/lower/context.js";
import { type Curve, partsOf } from "../../runtime/curve.js";
import { memoised } from "../../runtime/memo.js";
import { positionCurve } from "../../score/positionCurve.js";
import { namesReadBy } from "../../score/reads.js";
import type { Level, MovingSetting, Score } from "../../score/score.js";

const NONE: readonly never[] = [];

export function readsPosition(target: CheckedClass): boolean {
  return namesReadBy(target).has("position");
}

export function streamTargets(target: CheckedClass, moving: readonly MovingSetting[]): StreamTarget[] {
  const targets: StreamTarget[] = moving.map((setting) => setting.target);
  return readsPosition(target) ? [...targets, "position"] : targets;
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

export function sidechainsOfLevel({ motion }: Pick<Level, "motion">): readonly number[] {
  if (motion === undefined) return NONE;
  const left = sidechainsIn(motion.left);
  return motion.left === motion.right ? left : [...left, ...sidechainsIn(motion.right)];
}
