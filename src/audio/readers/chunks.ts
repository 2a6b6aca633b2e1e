import { textAt, viewOf } from "../bytes.js";

export interface Chunk {
  /** Where the body starts in the file. */
  readonly start: number;
  /** What the header claims. `body` is shorter if the file ends first. */
  readonly size: number;
  readonly body: Uint8Array;
}

export const FIRST_CHUNK = 12;
const HEADER_BYTES = 8;

function isIdAt(bytes: Uint8Array, at: number): boolean {
  return /^[ -~]{4}$/.test(textAt(bytes, at, 4));
}

/** Whether a whole, plausible chunk starts here. */
export function isChunkAt(bytes: Uint8Array, at: number, little: boolean): boolean {
  const room = bytes.length - at - HEADER_BYTES;
  return room >= 0 && isIdAt(bytes, at) && viewOf(bytes).getUint32(at + 4, little) <= room;
}

/** The first chunk with this id in a RIFF or IFF file. The size of the whole form is often wrong, so it is ignored. */
export function findChunk(bytes: Uint8Array, id: string, little: boolean): Chunk | undefined {
  const view = viewOf(bytes);
  const wanted = [...id].reduce((word, character) => word * 256 + character.charCodeAt(0), 0);
  for (let at = FIRST_CHUNK; at + HEADER_BYTES <= bytes.length; ) {
    const start = at + HEADER_BYTES;
    const size = view.getUint32(at + 4, little);
    if (view.getUint32(at) === wanted) return { start, size, body: bytes.subarray(start, start + size) };
    at = start + size;
    // An odd chunk is followed by a pad byte, which some writers leave out and others fill with rubbish.
    if (size % 2 === 1 && (!isIdAt(bytes, at) || isChunkAt(bytes, at + 1, little))) at++;
  }
  return undefined;
}
