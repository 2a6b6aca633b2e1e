// A convolution in a memory of its own.
import { wasm } from "../../generated/wat/convolution.js";
import { PrivateMemory, type Processor } from "../privateMemory.js";
import { CONVOLVER } from "./convolutionLayout.js";

interface Exports {
  convolutionBytes(taps: number): number;
  startConvolution(block: number, taps: number): void;
  convolve(block: number, left: number, right: number, dry: number, wet: number): void;
}

/** The two responses are of one length. A step takes one sample of each side, and the levels of input and convolution. */
export function convolver(left: ArrayLike<number>, right: ArrayLike<number>): Processor {
  const memory = new PrivateMemory<Exports>(wasm);
  const { exports } = memory;
  const taps = left.length;
  const block = memory.allocate(exports.convolutionBytes(taps));
  const responses = memory.doubles(block + CONVOLVER.responses, 2 * taps);
  responses.set(left);
  responses.set(right, taps);
  exports.startConvolution(block, taps);
  return {
    output: memory.doubles(block + CONVOLVER.left, 2),
    step: (first, second, dry, wet) => exports.convolve(block, first, second, dry, wet),
  };
}
