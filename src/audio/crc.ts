/** Continues a checksum over more bytes. */
export type Crc = (bytes: Uint8Array, soFar?: number) => number;

/** A cyclic redundancy check of up to 32 bits that starts from 0 and takes each byte's highest bit first. */
export function createCrc(bits: number, polynomial: number): Crc {
  const unused = 32 - bits;
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? polynomial << unused : 0);
    return value;
  });
  return (bytes, soFar = 0) => {
    let value = soFar << unused;
    for (let at = 0; at < bytes.length; at++) value = (value << 8) ^ table[(value >>> 24) ^ bytes[at]];
    return value >>> unused;
  };
}
