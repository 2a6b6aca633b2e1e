// The encoder's two WebAssembly modules, and the memory that they share.
import { wasm as predictCode } from "../../generated/wat/predict.js";
import { wasm as riceCode } from "../../generated/wat/rice.js";
import { instantiateKernel } from "../kernel.js";
import { MOST_CHUNK_FRAMES } from "../writers/encoder.js";

export const BLOCK = 4096;
export const LPC_ORDER = 8;
export const MOST_PARTITIONS = 64;

interface PredictKernel {
  unpack(from: number, stride: number, to: number, count: number, spare: number): void;
  unpackPairs(from: number, to: number, stride: number, count: number): void;
  midAndSide(at: number, stride: number, count: number): void;
  fixedErrors(at: number, count: number, sums: number): void;
  widen(at: number, count: number, window: number, plain: number, windowed: number): void;
  correlate(at: number, later: number, count: number, sums: number): void;
  pairUp(at: number, count: number, to: number): number;
  foldShortErrors(at: number, count: number, coefficients: number, shift: number, to: number): void;
  foldErrors(at: number, count: number, weights: number, to: number): number;
}

interface RiceKernel {
  seek(to: number): void;
  write(value: number, bits: number): void;
  align(): number;
  writeRice(at: number, end: number, parameter: number): void;
  sumPartitions(at: number, partitions: number, size: number, tree: number): void;
  planCut(tree: number, partitions: number, size: number, parameters: number): number;
  checksum(at: number, end: number): number;
}

/** The errors of one predictor, and their Rice parameters, by node. */
export interface Residual {
  readonly folded: Int32Array;
  readonly parameters: Uint8Array;
}

/** The kernels read a little before and after an array. Where they only read, that stays zero. */
const GAP = 128;
/** More than all the arrays take that don't depend on the number of channels. */
const FIXED_BYTES = 208 * 1024;

export class Workspace {
  readonly predict: PredictKernel;
  readonly rice: RiceKernel;
  /** At address 0. */
  readonly checksumTables: Uint16Array;
  /** What a kernel gives back, or is given, beside samples. */
  readonly numbers: Float64Array;
  readonly tree: Float64Array;
  readonly window: Float64Array;
  readonly plain: Float64Array;
  readonly windowed: Float64Array;
  readonly paired: Int32Array;
  readonly shortCoefficients: Int16Array;
  /** Of the samples in `plain` and `paired`. */
  peak: number = 0;
  readonly residuals: readonly Residual[];
  /** A block of each channel, evenly spaced, and then two more for mid and side. */
  readonly signals: readonly Int32Array[];
  readonly pcm: Uint8Array;
  readonly output: Uint8Array;
  readonly bytes: Uint8Array;

  /** `width` is the bytes of a sample. */
  constructor(channels: number, width: number) {
    const pcmBytes = MOST_CHUNK_FRAMES * channels * width;
    const outputBytes = (MOST_CHUNK_FRAMES + BLOCK) * channels * (width + 1);
    const size = FIXED_BYTES + channels * (4 * BLOCK + GAP) + pcmBytes + outputBytes;
    const { exports, memory, link } = instantiateKernel<PredictKernel>(predictCode, size);
    this.predict = exports;
    this.rice = link<RiceKernel>(riceCode);
    this.bytes = new Uint8Array(memory);
    let end = 0;
    function reserve<View extends ArrayBufferView>(
      Type: new (buffer: ArrayBuffer, at: number, length: number) => View,
      length: number,
    ): View {
      const view = new Type(memory, end, length);
      end += view.byteLength + GAP;
      return view;
    }
    this.checksumTables = reserve(Uint16Array, 4 * 256);
    this.numbers = reserve(Float64Array, 16);
    this.tree = reserve(Float64Array, 2 * MOST_PARTITIONS);
    this.window = reserve(Float64Array, BLOCK);
    this.plain = reserve(Float64Array, BLOCK);
    this.windowed = reserve(Float64Array, BLOCK);
    this.paired = reserve(Int32Array, BLOCK);
    this.shortCoefficients = reserve(Int16Array, LPC_ORDER);
    this.residuals = [0, 1].map(() => ({
      folded: reserve(Int32Array, BLOCK),
      parameters: reserve(Uint8Array, 2 * MOST_PARTITIONS),
    }));
    this.signals = Array.from({ length: channels + 2 }, () => reserve(Int32Array, BLOCK));
    this.pcm = reserve(Uint8Array, pcmBytes);
    this.output = reserve(Uint8Array, outputBytes);
  }
}
