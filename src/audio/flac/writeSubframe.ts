import type { BitWriter } from "./bitWriter.js";
import { SUBFRAME } from "./format.js";
import {
  analysisWindow,
  bestFixedPredictor,
  foldResidual,
  LPC_PRECISION,
  linearPredictor,
  type Predictor,
} from "./predict.js";

/** How a residual is Rice-coded: one parameter for each of its equal partitions. */
interface RicePlan {
  readonly parameters: number[];
  /** Never less than what is written. */
  readonly bits: number;
}

const SMALLEST_PARTITION = 64;
const LARGEST_PARAMETER = 30;
const LARGEST_SHORT_PARAMETER = 14;

function planPartitions(sums: number[], size: number): RicePlan {
  let bits = 0;
  const parameters = sums.map((sum) => {
    const parameter = Math.min(LARGEST_PARAMETER, 31 - Math.clz32(Math.max(1, sum / size)));
    bits += 5 + size * (parameter + 1) + sum / (1 << parameter);
    return parameter;
  });
  return { parameters, bits };
}

/** Tries ever larger partitions, each made of two of the last. */
function planRice(folded: Int32Array): RicePlan {
  let size = folded.length;
  while (size % 2 === 0 && size >= 2 * SMALLEST_PARTITION) size /= 2;
  let sums: number[] = [];
  for (let from = 0; from < folded.length; from += size) {
    let sum = 0;
    for (let index = from; index < from + size; index++) sum += folded[index];
    sums.push(sum);
  }
  let best = planPartitions(sums, size);
  while (sums.length > 1) {
    const halves = sums;
    sums = halves.slice(halves.length / 2).map((_, index) => halves[2 * index] + halves[2 * index + 1]);
    const plan = planPartitions(sums, folded.length / sums.length);
    if (plan.bits < best.bits) best = plan;
  }
  return best;
}

function writeResidual(writer: BitWriter, folded: Int32Array, order: number, { parameters }: RicePlan): void {
  const long = Math.max(...parameters) > LARGEST_SHORT_PARAMETER;
  writer.write(Number(long), 2);
  writer.write(31 - Math.clz32(parameters.length), 4);
  const size = folded.length / parameters.length;
  parameters.forEach((parameter, partition) => {
    writer.write(parameter, long ? 5 : 4);
    const stop = 1 << parameter;
    for (let index = Math.max(order, partition * size); index < (partition + 1) * size; index++) {
      writer.write(stop | (folded[index] & (stop - 1)), (folded[index] >> parameter) + 1 + parameter);
    }
  });
}

function isConstant(samples: Int32Array): boolean {
  for (let index = 1; index < samples.length; index++) if (samples[index] !== samples[0]) return false;
  return true;
}

/** Writes channels in the smallest of four ways: a constant, a fixed predictor, a fitted one, or sample by sample. */
export class SubframeWriter {
  private readonly writer: BitWriter;
  private readonly residuals: Int32Array[];
  private window: Float64Array = new Float64Array(0);

  constructor(writer: BitWriter, largestBlock: number) {
    this.writer = writer;
    this.residuals = [new Int32Array(largestBlock), new Int32Array(largestBlock)];
  }

  write(samples: Int32Array, depth: number): void {
    if (isConstant(samples)) {
      this.writeStart(SUBFRAME.constant, samples.subarray(0, 1), depth);
      return;
    }
    const best = this.choosePredictor(samples, depth);
    if (!best) {
      this.writeStart(SUBFRAME.verbatim, samples, depth);
      return;
    }
    const { type, coefficients, shift } = best.predictor;
    this.writeStart(type, samples.subarray(0, coefficients.length), depth);
    if (type >= SUBFRAME.lpc) {
      this.writer.write(LPC_PRECISION - 1, 4);
      this.writer.write(shift, 5);
      for (const coefficient of coefficients) this.writer.write(coefficient, LPC_PRECISION);
    }
    writeResidual(this.writer, best.folded, coefficients.length, best.plan);
  }

  private writeStart(type: number, plainSamples: Int32Array, depth: number): void {
    this.writer.write(type << 1, 8);
    for (const sample of plainSamples) this.writer.write(sample, depth);
  }

  /** Undefined if prediction saves nothing. */
  private choosePredictor(
    samples: Int32Array,
    depth: number,
  ): { predictor: Predictor; folded: Int32Array; plan: RicePlan } | undefined {
    if (samples.length < SMALLEST_PARTITION) return undefined;
    if (this.window.length !== samples.length) this.window = analysisWindow(samples.length);
    const candidates = [bestFixedPredictor(samples).predictor, linearPredictor(samples, this.window)];
    let best: ReturnType<SubframeWriter["choosePredictor"]>;
    let fewestBits = samples.length * depth;
    for (const [index, predictor] of candidates.entries()) {
      const folded = this.residuals[index].subarray(0, samples.length);
      if (!predictor || !foldResidual(samples, predictor, folded)) continue;
      const plan = planRice(folded);
      const bits =
        plan.bits + predictor.coefficients.length * (depth + (predictor.type >= SUBFRAME.lpc ? LPC_PRECISION : 0));
      if (bits < fewestBits) [best, fewestBits] = [{ predictor, folded, plan }, bits];
    }
    return best;
  }
}
