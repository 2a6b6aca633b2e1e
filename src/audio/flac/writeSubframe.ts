import { SUBFRAME } from "./format.js";
import { foldResidual, LPC_PRECISION, linearPredictor, type Predictor, type Signal } from "./predict.js";
import { BLOCK, MOST_PARTITIONS, type Residual, type Workspace } from "./workspace.js";

/** A predictor, and how its residual is Rice-coded: with one parameter for each of its equal partitions. */
interface Plan {
  readonly predictor: Predictor;
  readonly residual: Residual;
  readonly partitions: number;
  /** Never less than what is written. */
  readonly bits: number;
}

const SMALLEST_PARTITION: number = BLOCK / MOST_PARTITIONS;
const LARGEST_SHORT_PARAMETER = 14;

function planFor(space: Workspace, count: number, depth: number, predictor: Predictor, residual: Residual): Plan {
  const { rice, tree } = space;
  const best = { predictor, residual, partitions: 1, bits: Number.POSITIVE_INFINITY };
  if (!foldResidual(space, count, predictor, residual)) return best;
  let most = 1;
  while (count % (2 * most) === 0 && count >= 2 * most * SMALLEST_PARTITION) most *= 2;
  rice.sumPartitions(residual.folded.byteOffset, most, count / most, tree.byteOffset);
  const startBits = predictor.coefficients.length * (depth + (predictor.type >= SUBFRAME.lpc ? LPC_PRECISION : 0));
  for (let partitions = most; partitions >= 1; partitions /= 2) {
    const bits =
      startBits + rice.planCut(tree.byteOffset, partitions, count / partitions, residual.parameters.byteOffset);
    if (bits >= best.bits) continue;
    best.bits = bits;
    best.partitions = partitions;
  }
  return best;
}

/** Undefined if prediction saves nothing. */
function choosePlan(space: Workspace, { samples, fixed, error }: Signal, depth: number): Plan | undefined {
  const count = samples.length;
  if (count < SMALLEST_PARTITION) return undefined;
  const fitted = linearPredictor(space, samples);
  let best = fitted && planFor(space, count, depth, fitted, space.residuals[0]);
  // About what the fixed predictor takes in one partition, less the half bit that more of them may save.
  const fixedBits = count * (Math.log2(Math.max(1, (2 * error) / count)) + 1.5);
  if (best === undefined || fixedBits < best.bits || best.partitions === MOST_PARTITIONS) {
    const other = planFor(space, count, depth, fixed, space.residuals[1]);
    if (best === undefined || other.bits <= best.bits) best = other;
  }
  return best.bits < count * depth ? best : undefined;
}

function writeResidual({ rice }: Workspace, count: number, { predictor, residual, partitions }: Plan): void {
  const { folded, parameters } = residual;
  let isLong = false;
  for (let node = partitions; node < 2 * partitions; node++) isLong ||= parameters[node] > LARGEST_SHORT_PARAMETER;
  rice.write(Number(isLong), 2);
  rice.write(31 - Math.clz32(partitions), 4);
  const size = count / partitions;
  let at = folded.byteOffset + 4 * predictor.coefficients.length;
  for (let node = partitions, end = folded.byteOffset; node < 2 * partitions; node++, at = end) {
    end += 4 * size;
    rice.write(parameters[node], isLong ? 5 : 4);
    rice.writeRice(at, end, parameters[node]);
  }
}

function writeStart({ rice }: Workspace, type: number, samples: Int32Array, count: number, depth: number): void {
  rice.write(type << 1, 8);
  for (let index = 0; index < count; index++) rice.write(samples[index], depth);
}

function isConstant(samples: Int32Array): boolean {
  for (let index = 1; index < samples.length; index++) if (samples[index] !== samples[0]) return false;
  return true;
}

/** Writes a channel in the smallest of four ways: a constant, a fixed predictor, a fitted one, or sample by sample. */
export function writeSubframe(space: Workspace, signal: Signal, depth: number): void {
  const { samples } = signal;
  const constant = isConstant(samples);
  const plan = constant ? undefined : choosePlan(space, signal, depth);
  if (plan === undefined) {
    writeStart(space, constant ? SUBFRAME.constant : SUBFRAME.verbatim, samples, constant ? 1 : samples.length, depth);
    return;
  }
  const { type, coefficients, shift } = plan.predictor;
  writeStart(space, type, samples, coefficients.length, depth);
  if (type >= SUBFRAME.lpc) {
    space.rice.write(LPC_PRECISION - 1, 4);
    space.rice.write(shift, 5);
    for (const coefficient of coefficients) space.rice.write(coefficient, LPC_PRECISION);
  }
  writeResidual(space, samples.length, plan);
}
