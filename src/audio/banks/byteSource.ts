/** A file that is read a piece at a time, since a bank may be far larger than what a song plays of it. */
export interface ByteSource {
  readonly size: number;
  /** Fewer bytes where the file ends first. The caller doesn't write to them. */
  read(start: number, length: number): Uint8Array;
}

export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (start, length) => bytes.subarray(start, start + length) };
}

export function partOf(source: ByteSource, from: number, size: number): ByteSource {
  return { size, read: (start, length) => source.read(from + start, Math.max(0, Math.min(length, size - start))) };
}
