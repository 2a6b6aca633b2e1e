// Runs one of the modules that kernels call, outside a render: for the evaluator, and for stretching.
import { wasmModule } from "../wasmModule.js";

const PAGE_BYTES = 2 ** 16;
/** What those modules declare. */
const MOST_PAGES = 32_767;
const ALIGNMENT = 64;

export class PrivateMemory<Exports> {
  readonly exports: Exports;
  private readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES });
  /** Address 0 stands for nothing. */
  private used: number = ALIGNMENT;

  constructor(base64: string) {
    this.exports = new WebAssembly.Instance(wasmModule(base64), { env: { memory: this.memory } }).exports as Exports;
  }

  /** Gives zeros. It empties all earlier views. */
  allocate(bytes: number): number {
    const address = this.used;
    this.used += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    const missing = Math.ceil((this.used - this.buffer().byteLength) / PAGE_BYTES);
    if (missing > 0) this.memory.grow(missing);
    return address;
  }

  buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  doubles(address: number, count: number): Float64Array {
    return new Float64Array(this.buffer(), address, count);
  }
}

/** Computes a stretch of samples at each step, and keeps its own state between them. */
export interface Processor {
  /** What the last step gave: the left side, and then the right. */
  readonly output: Float64Array;
  step(...inputs: number[]): void;
}
