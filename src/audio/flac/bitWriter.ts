/** Writes numbers into a buffer of a fixed size, the highest bit first. */
export class BitWriter {
  /** How many whole bytes are written. */
  length: number = 0;
  readonly bytes: Uint8Array;
  /** Its lowest `held` bits, fewer than 8, are still to be written. */
  private cache: number = 0;
  private held: number = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  /** The lowest `bits` bits of a 32-bit number. Bits beyond those 32 are zeros. */
  write(value: number, bits: number): void {
    let left = bits;
    for (; left > 24; left -= 8) this.write(left - 8 >= 32 ? 0 : value >>> (left - 8), 8);
    this.cache = (this.cache << left) | (value & ((1 << left) - 1));
    for (this.held += left; this.held >= 8; ) {
      this.held -= 8;
      this.bytes[this.length++] = this.cache >> this.held;
    }
  }

  align(): void {
    this.write(0, (8 - this.held) % 8);
  }

  since(start: number): Uint8Array {
    return this.bytes.subarray(start, this.length);
  }
}
