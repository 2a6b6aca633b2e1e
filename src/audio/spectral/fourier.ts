import { wasm } from "../../generated/wat/fourier.js";
import { PrivateMemory } from "../privateMemory.js";

interface Exports {
  prepareFourier(block: number, count: number): void;
  transformFourier(block: number, count: number): void;
}

/** The discrete Fourier transform of `re` and `im`, in place and unscaled. Their length is a power of two. */
export class Fourier {
  readonly re: Float64Array;
  readonly im: Float64Array;
  private readonly exports: Exports;

  constructor(count: number) {
    const memory = new PrivateMemory<Exports>(wasm);
    const block = memory.allocate(4 * 8 * count);
    this.exports = memory.exports;
    this.re = memory.doubles(block, count);
    this.im = memory.doubles(block + 8 * count, count);
    this.exports.prepareFourier(block, count);
  }

  /** With the two swapped, going in and coming out, it is the inverse transform. */
  transform(): void {
    this.exports.transformFourier(this.re.byteOffset, this.re.length);
  }
}
