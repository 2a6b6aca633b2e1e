import { littleEndian, viewOf } from "../bytes.js";

const BLOCK_BYTES = 64;
const ROTATIONS: readonly number[] = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];

/** MD5 (RFC 1321), which FLAC keeps of its samples. Browsers don't offer it. */
export class Md5 {
  private readonly state: Int32Array = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
  private readonly sines: Int32Array = Int32Array.from({ length: 64 }, (_, i) => Math.abs(Math.sin(i + 1)) * 2 ** 32);
  private readonly block: Uint8Array = new Uint8Array(BLOCK_BYTES);
  private length: number = 0;

  add(bytes: Uint8Array): void {
    const held = this.length % BLOCK_BYTES;
    this.length += bytes.length;
    let at = Math.min(bytes.length, BLOCK_BYTES - held);
    this.block.set(bytes.subarray(0, at), held);
    if (held + at < BLOCK_BYTES) return;
    this.absorb(viewOf(this.block), 0);
    for (const view = viewOf(bytes); at + BLOCK_BYTES <= bytes.length; at += BLOCK_BYTES) this.absorb(view, at);
    this.block.set(bytes.subarray(at));
  }

  /** Ends the message. */
  digest(): Uint8Array {
    const bits = littleEndian(8 * this.length, 8);
    this.add(Uint8Array.of(0x80));
    this.add(new Uint8Array((2 * BLOCK_BYTES - bits.length - (this.length % BLOCK_BYTES)) % BLOCK_BYTES));
    this.add(bits);
    return Uint8Array.from({ length: 16 }, (_, index) => this.state[index >> 2] >> (8 * (index & 3)));
  }

  private absorb(view: DataView, at: number): void {
    const { state, sines } = this;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let d = state[3];
    for (let step = 0; step < 64; step++) {
      let mixed: number;
      let word: number;
      if (step < 16) {
        mixed = (b & c) | (~b & d);
        word = step;
      } else if (step < 32) {
        mixed = (d & b) | (~d & c);
        word = 5 * step + 1;
      } else if (step < 48) {
        mixed = b ^ c ^ d;
        word = 3 * step + 5;
      } else {
        mixed = c ^ (b | ~d);
        word = 7 * step;
      }
      const sum = (a + sines[step] + view.getInt32(at + 4 * (word & 15), true) + mixed) | 0;
      const rotation = ROTATIONS[((step >> 4) << 2) | (step & 3)];
      a = d;
      d = c;
      c = b;
      b = (b + ((sum << rotation) | (sum >>> (32 - rotation)))) | 0;
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
  }
}
