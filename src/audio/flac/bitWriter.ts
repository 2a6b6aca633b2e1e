/** Writes numbers into a buffer of a fixed size, the highest bit first. */
export class BitWriter {
  /** How many whole bytes are written. */
  length: number = 0;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  /** Its lowest `held` bits, fewer than 8, are still to be written. */
  private cache: number = 0;
  private held: number = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  /** The lowest `bits` bits of a 32-bit number. Bits beyond those 32 are zeros. */
  write(value: number, bits: number): void {
    let left = bits;
    for (; left > 24; left -= 8) this.writeShort(left - 8 >= 32 ? 0 : value >> (left - 8), 8);
    this.writeShort(value, left);
  }

  align(): void {
    this.write(0, (8 - this.held) % 8);
  }

  since(start: number): Uint8Array {
    return this.bytes.subarray(start, this.length);
  }

  /** Stores a whole word every time, however little of it is ready, which spares an unpredictable branch. */
  private writeShort(value: number, bits: number): void {
    const held = this.held + bits;
    this.cache = (this.cache << bits) | (value & ((1 << bits) - 1));
    this.view.setInt32(this.length, this.cache << (32 - held));
    this.length += held >> 3;
    this.held = held & 7;
  }
}
