import { wasm } from "../../generated/wat/md5.js";
import { littleEndian } from "../bytes.js";
import { instantiateKernel } from "../kernel.js";

interface Md5Kernel {
  absorb(at: number, end: number): void;
}

const BLOCK_BYTES = 64;
const FIRST_STATE: readonly number[] = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];
/** Where the message is gathered in the kernel's memory, and how much of it. */
const MESSAGE = 1024;
const MESSAGE_BYTES = 32768;

function describeStep(_: unknown, step: number): number[] {
  const round = step >> 4;
  const word = [step, 5 * step + 1, 3 * step + 5, 7 * step][round] & 15;
  return [Math.abs(Math.sin(step + 1)) * 2 ** 32, 4 * word];
}

/** MD5 (RFC 1321), which FLAC keeps of its samples. Browsers don't offer it. */
export class Md5 {
  private readonly kernel: Md5Kernel;
  private readonly bytes: Uint8Array;
  private length: number = 0;

  constructor() {
    const { exports, memory } = instantiateKernel<Md5Kernel>(wasm, MESSAGE + MESSAGE_BYTES);
    this.kernel = exports;
    this.bytes = new Uint8Array(memory);
    new Uint32Array(memory).set([...FIRST_STATE, ...Array.from({ length: 64 }, describeStep).flat()]);
  }

  add(message: Uint8Array): void {
    for (let from = 0; from < message.length; ) {
      const held = this.length % MESSAGE_BYTES;
      const part = message.subarray(from, from + MESSAGE_BYTES - held);
      this.bytes.set(part, MESSAGE + held);
      from += part.length;
      this.length += part.length;
      if (held + part.length === MESSAGE_BYTES) this.kernel.absorb(MESSAGE, MESSAGE + MESSAGE_BYTES);
    }
  }

  /** Ends the message. */
  digest(): Uint8Array {
    const bits = littleEndian(8 * this.length, 8);
    this.add(Uint8Array.of(0x80));
    this.add(new Uint8Array((2 * BLOCK_BYTES - bits.length - (this.length % BLOCK_BYTES)) % BLOCK_BYTES));
    this.add(bits);
    const held = this.length % MESSAGE_BYTES;
    if (held > 0) this.kernel.absorb(MESSAGE, MESSAGE + held);
    return this.bytes.slice(0, 16);
  }
}
