const scratch: Float64Array = new Float64Array(1);
const scratchBytes: Uint8Array = new Uint8Array(scratch.buffer);

/** A growing buffer, with WebAssembly's encodings of numbers. */
export class Bytes {
  length: number = 0;
  private buffer: Uint8Array<ArrayBuffer> = new Uint8Array(64);

  get written(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): this {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  all(bytes: ArrayLike<number>): this {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** With its length before it. */
  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).all(bytes);
  }

  name(ascii: string): this {
    return this.sized(Array.from(ascii, (letter) => letter.charCodeAt(0)));
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  signed(value: number): this {
    let rest = value | 0;
    for (; rest < -0x40 || rest >= 0x40; rest >>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest & 0x7f);
  }

  float(value: number): this {
    scratch[0] = value;
    return this.all(scratchBytes);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const { written } = this;
    this.buffer = new Uint8Array(4 * this.length + more);
    this.buffer.set(written);
  }
}
