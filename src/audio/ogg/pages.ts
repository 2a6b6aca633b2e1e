import { joinBytes, textAt, viewOf } from "../bytes.js";
import { type Crc, createCrc } from "../crc.js";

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

export const HEADER_BYTES = 27;
export const CHECKSUM_AT = 22;
export const PAGE_FLAGS = { continued: 1, first: 2, last: 4 } as const;
/** A page lists its body in segments of up to this many bytes. A shorter one ends a packet. */
export const FULL_SEGMENT = 255;

const crc: Crc = createCrc(32, 0x04c11db7);

export function checksumOf(page: Uint8Array): number {
  return crc(page.subarray(CHECKSUM_AT + 4), crc(new Uint8Array(4), crc(page.subarray(0, CHECKSUM_AT))));
}

/** The file's pages, up to the first that is damaged or cut short. */
export function readPages(file: Uint8Array): OggPage[] {
  const pages: OggPage[] = [];
  for (let at = 0; at + HEADER_BYTES <= file.length && textAt(file, at, 4) === "OggS"; ) {
    const bodyAt = HEADER_BYTES + file[at + HEADER_BYTES - 1];
    const size = file.subarray(at + HEADER_BYTES, at + bodyAt).reduce((sum, segment) => sum + segment, bodyAt);
    const bytes = file.subarray(at, at + size);
    const view = viewOf(bytes);
    if (bytes.length < size || checksumOf(bytes) !== view.getUint32(CHECKSUM_AT, true)) break;
    pages.push({
      bytes,
      body: bytes.subarray(bodyAt),
      serial: view.getUint32(14, true),
      first: (bytes[5] & PAGE_FLAGS.first) !== 0,
      last: (bytes[5] & PAGE_FLAGS.last) !== 0,
      granule: Number(view.getBigInt64(6, true)),
    });
    at += size;
  }
  return pages;
}

/** The whole packets of one stream's pages. */
export function* packetsOf(pages: readonly OggPage[]): Generator<Uint8Array> {
  let parts: Uint8Array[] = [];
  for (const { bytes, body } of pages) {
    let [start, end] = [0, 0];
    for (const size of bytes.subarray(HEADER_BYTES, bytes.length - body.length)) {
      end += size;
      if (size === FULL_SEGMENT) continue;
      yield parts.length > 0 ? joinBytes([...parts, body.subarray(start, end)]) : body.subarray(start, end);
      [parts, start] = [[], end];
    }
    if (start < end) parts.push(body.subarray(start, end));
  }
}
