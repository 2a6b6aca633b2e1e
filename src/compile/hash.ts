import { memoised } from "../runtime/memo.js";

let identities = 0;

/** A number for an object that is too large to hash by its content. */
export const identityOf: (value: object) => number = memoised(() => ++identities);

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** A 64-bit hash of what has been added, in that order. */
export class Hash {
  high: number = 0x243f6a88;
  low: number = 0x13198a2e;

  add(value: number): this {
    double[0] = value;
    this.stir(halves[0]);
    this.stir(halves[1]);
    return this;
  }

  /** For a 32-bit integer, at half the cost. */
  addWord(word: number): this {
    this.stir(word);
    return this;
  }

  addText(text: string): this {
    this.stir(text.length);
    for (let index = 0; index < text.length; index++) this.stir(text.charCodeAt(index));
    return this;
  }

  addBytes(bytes: Uint8Array): this {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const whole = bytes.length - (bytes.length % 4);
    this.stir(bytes.length);
    for (let at = 0; at < whole; at += 4) this.stir(view.getInt32(at, true));
    for (let at = whole; at < bytes.length; at++) this.stir(bytes[at]);
    return this;
  }

  addHash({ high, low }: Hash): this {
    this.stir(high);
    this.stir(low);
    return this;
  }

  /** 53 of its bits, to key a map. */
  get key(): number {
    return this.high * 2 ** 21 + (this.low >>> 11);
  }

  private stir(word: number): void {
    const first = Math.imul(this.low ^ word, 0x85ebca6b);
    const second = Math.imul(first ^ (first >>> 15) ^ this.high, 0xc2b2ae35);
    const third = Math.imul(second ^ (second >>> 13), 0x27d4eb2f);
    this.high = third ^ (third >>> 16);
    this.low = (first + this.high) | 0;
  }
}
