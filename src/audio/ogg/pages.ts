import { textAt, viewOf } from "../bytes.js";
import { createCrc } from "../crc.js";

export interface OggPage {
  /** The whole page, header and all. */
  readonly bytes: Uint8Array;
  readonly body: Uint8Array;
  /** Which of the file's streams it belongs to. */
  readonly serial: number;
  readonly first: boolean;
  readonly last: boolean;
  /** The samples that are complete at the end of this page, or -1 if no packet ends in it. */
  readonly granule: number;
}

const HEADER_BYTES = 27;
const CHECKSUM_AT = 22;

/** The file's pages, up to the first that is damaged or cut short. */
export function readPages(file: Uint8Array): OggPage[] {
  const crc = createCrc(32, 0x04c11db7);
  const blankChecksum = new Uint8Array(4);
  const pages: OggPage[] = [];
  for (let at = 0; at + HEADER_BYTES <= file.length && textAt(file, at, 4) === "OggS"; ) {
    const bodyAt = HEADER_BYTES + file[at + HEADER_BYTES - 1];
    const size = file.subarray(at + HEADER_BYTES, at + bodyAt).reduce((sum, segment) => sum + segment, bodyAt);
    const bytes = file.subarray(at, at + size);
    const view = viewOf(bytes);
    const checksum = crc(bytes.subarray(CHECKSUM_AT + 4), crc(blankChecksum, crc(bytes.subarray(0, CHECKSUM_AT))));
    if (bytes.length < size || checksum !== view.getUint32(CHECKSUM_AT, true)) break;
    pages.push({
      bytes,
      body: bytes.subarray(bodyAt),
      serial: view.getUint32(14, true),
      first: (bytes[5] & 2) !== 0,
      last: (bytes[5] & 4) !== 0,
      granule: Number(view.getBigInt64(6, true)),
    });
    at += size;
  }
  return pages;
}
