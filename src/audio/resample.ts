import { wasm } from "../generated/wat/resample.js";
import { instantiateKernel } from "./kernel.js";

interface ResampleKernel {
  filter(from: number, to: number, count: number, position: number, step: number, phases: number, taps: number): void;
}

// A Kaiser-windowed sinc, in terms of the lower of the two rates: flat up to 0.4535 of it (20 kHz at 44.1 kHz), and
// 100 dB down from half of it on.
const TAPS = 144;
const CUTOFF = 0.4766;
const KAISER_BETA = 10.3;
/** Enough rows to a sample that interpolating between two of them errs by less than the stop band lets through. */
const MOST_PHASES = 512;
/** Samples of the higher rate to a call of the kernel. */
const BLOCK = 8192;

export function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-9 * sum; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Fills row p with the filter for an output that lies p / phases of a sample after tap number taps / 2 - 1. */
function fillRows(rows: Float32Array, phases: number, taps: number, cutoff: number): void {
  const half = taps / 2;
  const scale = (2 * cutoff) / besselI0(KAISER_BETA);
  const last = (phases + 1) * taps - 1;
  // The table reads the same backwards.
  for (let index = 0; 2 * index < last; index++) {
    const distance = (index % taps) - (half - 1) - Math.floor(index / taps) / phases;
    const angle = 2 * Math.PI * cutoff * distance;
    const window = besselI0(KAISER_BETA * Math.sqrt(1 - (distance / half) ** 2));
    rows[index] = scale * window * (angle === 0 ? 1 : Math.sin(angle) / angle);
    rows[last - index] = rows[index];
  }
}

/** How many samples `resample` gives: those that fall within the sound's duration. */
export function resampledLength(length: number, fromRate: number, toRate: number): number {
  return Math.ceil((length * toRate) / fromRate);
}

/** A band-limited converter between two rates. Output n lies at the time of input n · fromRate / toRate. */
export class Resampler {
  readonly fromRate: number;
  readonly toRate: number;
  /** An output depends on the inputs less than this far from its own time. */
  readonly reach: number;
  private readonly phases: number;
  private readonly blockOutputs: number;
  private readonly kernel: ResampleKernel;
  private readonly input: Float32Array;
  private readonly output: Float32Array;

  constructor(fromRate: number, toRate: number) {
    this.fromRate = fromRate;
    this.toRate = toRate;
    const narrowing = Math.min(1, toRate / fromRate);
    const taps = 16 * Math.ceil(TAPS / narrowing / 16);
    this.reach = taps / 2;
    // Between the usual rates every output falls on one of a few phases exactly.
    this.phases = Math.min(toRate / greatestCommonDivisor(fromRate, toRate), Math.ceil(MOST_PHASES * narrowing));
    this.blockOutputs = Math.ceil(BLOCK * narrowing);
    const rowFloats = (this.phases + 1) * taps;
    const inputFloats = Math.ceil((this.blockOutputs * fromRate) / toRate) + taps + 2;
    const { exports, memory } = instantiateKernel<ResampleKernel>(wasm, 4 * (rowFloats + inputFloats + BLOCK));
    this.kernel = exports;
    this.input = new Float32Array(memory, 4 * rowFloats, inputFloats);
    this.output = new Float32Array(memory, 4 * (rowFloats + inputFloats), BLOCK);
    fillRows(new Float32Array(memory), this.phases, taps, CUTOFF * narrowing);
  }

  /** Outputs `first` to `end` - 1 of a sound that is silent but for `samples`, which start at input `origin`. */
  convert(samples: Float32Array, origin: number, first: number, end: number): Float32Array {
    const { input, output, phases, reach } = this;
    const converted = new Float32Array(end - first);
    const step = (this.fromRate * phases) / this.toRate;
    for (let next = first; next < end; next += this.blockOutputs) {
      const count = Math.min(this.blockOutputs, end - next);
      const centre = Math.floor((next * step) / phases);
      const start = centre - (reach - 1) - origin;
      input.fill(0).set(samples.subarray(Math.max(0, start), start + input.length), Math.max(0, -start));
      const position = next * step - centre * phases;
      this.kernel.filter(input.byteOffset, output.byteOffset, count, position, step, phases, 2 * reach);
      converted.set(output.subarray(0, count), next - first);
    }
    return converted;
  }
}

/** The samples of one song mostly share a rate, so the last filter is kept. */
let latest: Resampler | undefined;

/** Converts a channel to another rate, with no delay. At the same rate it returns the channel itself. */
export function resample(channel: Float32Array, fromRate: number, toRate: number): Float32Array {
  if (fromRate === toRate) return channel;
  if (latest?.fromRate !== fromRate || latest.toRate !== toRate) latest = new Resampler(fromRate, toRate);
  return latest.convert(channel, 0, 0, resampledLength(channel.length, fromRate, toRate));
}
