import { FIXED_PREDICTORS, SUBFRAME } from "./format.js";
import { LPC_ORDER, type Residual, type Workspace } from "./workspace.js";

/** Sample n is predicted as the sum of coefficient k times sample n - 1 - k, shifted right. */
export interface Predictor {
  /** The subframe's type. */
  readonly type: number;
  readonly coefficients: readonly number[];
  readonly shift: number;
}

export const LPC_PRECISION = 15;
const LARGEST_SHIFT = 15;
/** By `fixedErrors`. */
const SAMPLES_FOR_ONE_SEEN = 5;

/** One channel of a block, with the fixed predictor whose errors seem to have the least sum of magnitudes. */
export interface Signal {
  readonly samples: Int32Array;
  readonly fixed: Predictor;
  readonly error: number;
}

const FIXED: readonly Predictor[] = FIXED_PREDICTORS.map((coefficients, order) => ({
  type: SUBFRAME.fixed + order,
  coefficients,
  shift: 0,
}));

export function signalOf({ predict, numbers }: Workspace, samples: Int32Array): Signal {
  predict.fixedErrors(samples.byteOffset, samples.length, numbers.byteOffset);
  let best = 0;
  for (let order = 1; order < FIXED.length; order++) if (numbers[order] < numbers[best]) best = order;
  return { samples, fixed: FIXED[best], error: numbers[best] * SAMPLES_FOR_ONE_SEEN };
}

/** For blocks of this length. It is flat in the middle half, with raised-cosine ends. */
export function setWindow({ window, windowed }: Workspace, length: number): void {
  window.fill(1, 0, length).fill(0, length);
  windowed.fill(0);
  for (let index = 0; 4 * index + 2 < length; index++) {
    window[index] = window[length - 1 - index] = Math.sin((2 * Math.PI * (index + 0.5)) / length) ** 2;
  }
}

/** The Levinson-Durbin recursion. It stops early where the prediction is already perfect. */
function solveForWeights(correlation: Float64Array): number[] {
  const weights: number[] = [];
  for (let order = 1, error = correlation[0]; order <= LPC_ORDER && error > 0; order++) {
    let unexplained = correlation[order];
    for (let back = 0; back < order - 1; back++) unexplained -= weights[back] * correlation[order - 1 - back];
    const reflection = unexplained / error;
    for (let low = 0, high = order - 2; low <= high; low++, high--) {
      const first = weights[low] - reflection * weights[high];
      weights[high] -= reflection * weights[low];
      weights[low] = first;
    }
    weights.push(reflection);
    error *= 1 - reflection * reflection;
  }
  return weights;
}

/** A predictor fitted to the samples, if one can be written down. They become the ones that `foldResidual` takes. */
export function linearPredictor(workspace: Workspace, samples: Int32Array): Predictor | undefined {
  const { predict, window, plain, windowed, numbers } = workspace;
  predict.widen(samples.byteOffset, samples.length, window.byteOffset, plain.byteOffset, windowed.byteOffset);
  workspace.peak = predict.pairUp(samples.byteOffset, samples.length, workspace.paired.byteOffset);
  for (let lag = 0; lag <= LPC_ORDER; lag += 3)
    predict.correlate(windowed.byteOffset, windowed.byteOffset + 8 * lag, samples.length, numbers.byteOffset + 8 * lag);
  const weights = solveForWeights(numbers);
  let largest = 0;
  for (let back = 0; back < weights.length; back++) largest = Math.max(largest, Math.abs(weights[back]));
  const room = 2 ** (LPC_PRECISION - 1) - 2;
  const shift = Math.min(LARGEST_SHIFT, Math.floor(Math.log2(room / largest)));
  if (!(shift >= 0) || weights.length === 0) return undefined;
  // Each coefficient makes up for the rounding of those before it.
  const coefficients: number[] = [];
  for (let back = 0, carried = 0; back < weights.length; back++) {
    const exact = weights[back] * (1 << shift) + carried;
    carried = exact - Math.round(exact);
    coefficients.push(Math.round(exact));
  }
  return { type: SUBFRAME.lpc + coefficients.length - 1, coefficients, shift };
}

/** The first samples are sent as they are, and get zeros. Returns false if an error is too large to code. */
export function foldResidual(
  { predict, plain, numbers, paired, shortCoefficients, peak }: Workspace,
  count: number,
  { coefficients, shift }: Predictor,
  { folded }: Residual,
): boolean {
  const largestSum = peak * coefficients.reduce((sum, coefficient) => sum + Math.abs(coefficient), 0);
  let fits = peak < 2 ** 15 && largestSum < 2 ** Math.min(31, 29 + shift);
  if (fits) {
    shortCoefficients.fill(0).set(coefficients);
    predict.foldShortErrors(paired.byteOffset, count, shortCoefficients.byteOffset, shift, folded.byteOffset);
  } else {
    numbers.fill(0);
    for (let back = 0; back < coefficients.length; back++) numbers[back] = coefficients[back] / (1 << shift);
    fits = predict.foldErrors(plain.byteOffset, count, numbers.byteOffset, folded.byteOffset) < 2 ** 30;
  }
  folded.fill(0, 0, coefficients.length);
  return fits;
}
