import { BadFrame, type BitReader } from "./bitReader.js";
import { FIXED_PREDICTORS, SUBFRAME } from "./format.js";

function readPlain(reader: BitReader, samples: Float64Array, from: number, to: number, bits: number): void {
  for (let index = from; index < to; index++) samples[index] = reader.signed(bits);
}

function readResidual(reader: BitReader, samples: Float64Array, order: number): void {
  const parameterBits = 4 + reader.unsigned(2);
  const partitionSize = samples.length / (1 << reader.unsigned(4));
  if (parameterBits > 5 || !Number.isInteger(partitionSize) || partitionSize < order) throw new BadFrame();
  for (let from = order, to = partitionSize; to <= samples.length; from = to, to += partitionSize) {
    const parameter = reader.unsigned(parameterBits);
    if (parameter === (1 << parameterBits) - 1) {
      readPlain(reader, samples, from, to, reader.unsigned(5));
      continue;
    }
    for (let index = from; index < to; index++) {
      const folded = (reader.unary() << parameter) | reader.unsigned(parameter);
      samples[index] = (folded >>> 1) ^ -(folded & 1);
    }
  }
}

/** Doubles hold every sum exactly: 33 bits of sample, 15 of coefficient, and 5 for up to 32 terms. */
function addPrediction(samples: Float64Array, coefficients: readonly number[], shift: number): void {
  const scale = 2 ** -shift;
  const weights = Float64Array.from(coefficients);
  const order = weights.length;
  for (let index = order; index < samples.length; index++) {
    let sum = 0;
    for (let back = order - 1; back >= 0; back--) sum += weights[back] * samples[index - 1 - back];
    samples[index] += Math.floor(sum * scale);
  }
}

function readPredicted(reader: BitReader, samples: Float64Array, type: number, bits: number): void {
  const lpc = type >= SUBFRAME.lpc;
  const order = lpc ? type - SUBFRAME.lpc + 1 : type - SUBFRAME.fixed;
  if (!lpc && !(order in FIXED_PREDICTORS)) throw new BadFrame();
  readPlain(reader, samples, 0, order, bits);
  const precision = lpc ? reader.unsigned(4) + 1 : 0;
  const shift = lpc ? reader.signed(5) : 0;
  if (precision > 15 || shift < 0) throw new BadFrame();
  const coefficients = lpc ? Array.from({ length: order }, () => reader.signed(precision)) : FIXED_PREDICTORS[order];
  readResidual(reader, samples, order);
  addPrediction(samples, coefficients, shift);
}

/** Fills `samples` with one channel of a frame, as whole numbers of `depth` bits. */
export function readSubframe(reader: BitReader, samples: Float64Array, depth: number): void {
  const type = reader.unsigned(7);
  const wasted = reader.unsigned(1) ? reader.unary() + 1 : 0;
  const bits = depth - wasted;
  if (type >= 64 || bits < 1) throw new BadFrame();
  if (type === SUBFRAME.constant) samples.fill(reader.signed(bits));
  else if (type === SUBFRAME.verbatim) readPlain(reader, samples, 0, samples.length, bits);
  else readPredicted(reader, samples, type, bits);
  if (wasted === 0) return;
  const scale = 2 ** wasted;
  for (let index = 0; index < samples.length; index++) samples[index] *= scale;
}
