/** A `Uint8Array` over an `ArrayBuffer`, which `Blob` insists on. Said so for any version of TypeScript. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

export const NO_BYTES: Bytes = new Uint8Array(0);

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** One character to a byte; shorter than `length` at the end of the bytes. */
export function textAt(bytes: Uint8Array, at: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + length));
}

export function textBytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** A whole number of up to 53 bits as `width` bytes, the lowest first. */
export function littleEndian(value: number, width: number): Uint8Array {
  return Uint8Array.from({ length: width }, (_, index) => Math.floor(value / 256 ** index) % 256);
}

export function bigEndian(value: number, width: number): Uint8Array {
  return littleEndian(value, width).reverse();
}

export function joinBytes(parts: readonly (Uint8Array | string)[]): Bytes {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(typeof part === "string" ? textBytes(part) : part, at);
    at += part.length;
  }
  return joined;
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}
