import { FIXED_PREDICTORS, SUBFRAME } from "./format.js";

/** Sample n is predicted as the sum of coefficient k times sample n - 1 - k, shifted right. */
export interface Predictor {
  /** The subframe's type. */
  readonly type: number;
  readonly coefficients: readonly number[];
  readonly shift: number;
}

export const LPC_PRECISION = 15;
const LPC_ORDER = 8;
const LARGEST_SHIFT = 15;

/** The fixed predictor whose errors have the least sum of magnitudes, and that sum. */
export function bestFixedPredictor(samples: Int32Array): { predictor: Predictor; error: number } {
  let sum0 = 0;
  let sum1 = 0;
  let sum2 = 0;
  let sum3 = 0;
  let sum4 = 0;
  // Each order's error is the change in the error of the order below.
  let last1 = samples[3] - samples[2];
  let last2 = last1 - (samples[2] - samples[1]);
  let last3 = last2 - (samples[2] - 2 * samples[1] + samples[0]);
  for (let index = 4; index < samples.length; index++) {
    const error1 = samples[index] - samples[index - 1];
    const error2 = error1 - last1;
    const error3 = error2 - last2;
    sum0 += Math.abs(samples[index]);
    sum1 += Math.abs(error1);
    sum2 += Math.abs(error2);
    sum3 += Math.abs(error3);
    sum4 += Math.abs(error3 - last3);
    last1 = error1;
    last2 = error2;
    last3 = error3;
  }
  const sums = [sum0, sum1, sum2, sum3, sum4];
  const error = Math.min(...sums);
  const order = sums.indexOf(error);
  return { predictor: { type: SUBFRAME.fixed + order, coefficients: FIXED_PREDICTORS[order], shift: 0 }, error };
}

/** Flat in the middle half, with raised-cosine ends. */
export function analysisWindow(length: number): Float64Array {
  return Float64Array.from({ length }, (_, index) => {
    const fromEdge = Math.min(index + 0.5, length - index - 0.5) / length;
    return fromEdge < 0.25 ? Math.sin(2 * Math.PI * fromEdge) ** 2 : 1;
  });
}

/** Written out lag by lag, which keeps the sums in registers. */
function autocorrelation(samples: Int32Array, window: Float64Array): number[] {
  let r0 = 0;
  let r1 = 0;
  let r2 = 0;
  let r3 = 0;
  let r4 = 0;
  let r5 = 0;
  let r6 = 0;
  let r7 = 0;
  let r8 = 0;
  let x1 = 0;
  let x2 = 0;
  let x3 = 0;
  let x4 = 0;
  let x5 = 0;
  let x6 = 0;
  let x7 = 0;
  let x8 = 0;
  for (let index = 0; index < samples.length; index++) {
    const x = samples[index] * window[index];
    r0 += x * x;
    r1 += x * x1;
    r2 += x * x2;
    r3 += x * x3;
    r4 += x * x4;
    r5 += x * x5;
    r6 += x * x6;
    r7 += x * x7;
    r8 += x * x8;
    x8 = x7;
    x7 = x6;
    x6 = x5;
    x5 = x4;
    x4 = x3;
    x3 = x2;
    x2 = x1;
    x1 = x;
  }
  return [r0, r1, r2, r3, r4, r5, r6, r7, r8];
}

/** The Levinson-Durbin recursion. It stops early where the prediction is already perfect. */
function solveForWeights(correlation: number[]): number[] {
  let weights: number[] = [];
  for (let order = 1, error = correlation[0]; order <= LPC_ORDER && error > 0; order++) {
    const known = weights.reduce((sum, weight, back) => sum + weight * correlation[order - 1 - back], 0);
    const reflection = (correlation[order] - known) / error;
    weights = [...weights.map((weight, back, all) => weight - reflection * all[order - 2 - back]), reflection];
    error *= 1 - reflection * reflection;
  }
  return weights;
}

/** A predictor fitted to the samples, if one can be written down. */
export function linearPredictor(samples: Int32Array, window: Float64Array): Predictor | undefined {
  const weights = solveForWeights(autocorrelation(samples, window));
  const largest = Math.max(...weights.map(Math.abs));
  const room = 2 ** (LPC_PRECISION - 1) - 2;
  const shift = Math.min(LARGEST_SHIFT, Math.floor(Math.log2(room / largest)));
  if (!(shift >= 0)) return undefined;
  // Each coefficient makes up for the rounding of those before it.
  let carried = 0;
  const coefficients = weights.map((weight) => {
    const exact = weight * 2 ** shift + carried;
    carried = exact - Math.round(exact);
    return Math.round(exact);
  });
  return { type: SUBFRAME.lpc + coefficients.length - 1, coefficients, shift };
}

/**
 * Writes each prediction's error into `folded` as 0, -1, 1, -2… become 0, 1, 2, 3…, with zeros for the first samples,
 * which are sent as they are. Returns false if an error is too large to code.
 */
export function foldResidual(samples: Int32Array, { coefficients, shift }: Predictor, folded: Int32Array): boolean {
  const weights = new Float64Array(LPC_ORDER);
  weights.set(coefficients.map((coefficient) => coefficient * 2 ** -shift));
  const w1 = weights[0];
  const w2 = weights[1];
  const w3 = weights[2];
  const w4 = weights[3];
  const w5 = weights[4];
  const w6 = weights[5];
  const w7 = weights[6];
  const w8 = weights[7];
  let x1 = 0;
  let x2 = 0;
  let x3 = 0;
  let x4 = 0;
  let x5 = 0;
  let x6 = 0;
  let x7 = 0;
  let x8 = 0;
  for (let index = 0; index < samples.length; index++) {
    const x = samples[index];
    const error = x - Math.floor(w1 * x1 + w2 * x2 + (w3 * x3 + w4 * x4) + (w5 * x5 + w6 * x6 + (w7 * x7 + w8 * x8)));
    if (Math.abs(error) >= 2 ** 30) return false;
    folded[index] = (error << 1) ^ (error >> 31);
    x8 = x7;
    x7 = x6;
    x6 = x5;
    x5 = x4;
    x4 = x3;
    x3 = x2;
    x2 = x1;
    x1 = x;
  }
  folded.fill(0, 0, coefficients.length);
  return true;
}
