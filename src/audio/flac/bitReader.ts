/** Thrown where a frame breaks the format or runs past the end of the file. */
export class BadFrame extends Error {}

/** Reads numbers from bytes, the highest bit first. */
export class BitReader {
  /** The next byte to load. After `align`, the next byte to read. */
  at: number;
  private readonly bytes: Uint8Array;
  /** Its lowest `held` bits are loaded but not yet read, and the rest are 0. */
  private cache: number = 0;
  private held: number = 0;

  constructor(bytes: Uint8Array, at: number) {
    this.bytes = bytes;
    this.at = at;
  }

  /** Up to 53 bits. */
  unsigned(bits: number): number {
    if (bits > 22) return this.unsigned(bits - 22) * 2 ** 22 + this.unsigned(22);
    while (this.held < bits) this.load();
    this.held -= bits;
    const value = this.cache >> this.held;
    this.cache &= (1 << this.held) - 1;
    return value;
  }

  signed(bits: number): number {
    const value = this.unsigned(bits);
    if (bits <= 32) return (value << (32 - bits)) >> (32 - bits);
    return value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
  }

  /** Counts the zeros before the next one. */
  unary(): number {
    let zeros = 0;
    while (this.cache === 0) {
      zeros += this.held;
      this.held = 0;
      this.load();
    }
    const rest = 31 - Math.clz32(this.cache);
    zeros += this.held - rest - 1;
    this.held = rest;
    this.cache ^= 1 << rest;
    return zeros;
  }

  align(): void {
    this.cache = 0;
    this.held = 0;
  }

  private load(): void {
    if (this.at >= this.bytes.length) throw new BadFrame();
    this.cache = (this.cache << 8) | this.bytes[this.at++];
    this.held += 8;
  }
}
