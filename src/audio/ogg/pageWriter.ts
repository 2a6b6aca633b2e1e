import { joinBytes, littleEndian, viewOf } from "../bytes.js";
import { createCrc } from "../crc.js";
import type { EncodingOptions } from "../writers/encoder.js";
import { CHECKSUM_AT, checksumOf, FULL_SEGMENT, HEADER_BYTES, type OggPage, PAGE_FLAGS } from "./pages.js";

const MOST_SEGMENTS = 255;
const NO_GRANULE: Uint8Array = new Uint8Array(8).fill(0xff);

function segmentsOf({ length }: Uint8Array): number[] {
  return [...Array<number>(Math.floor(length / FULL_SEGMENT)).fill(FULL_SEGMENT), length % FULL_SEGMENT];
}

/** Writes the numbered pages of one stream. */
export class PageWriter {
  private readonly serial: number;
  private sequence: number = 0;

  /** Streams that are joined end to end need different serial numbers, yet a file must be the same every time. */
  constructor({ length, sampleRate, tags }: EncodingOptions) {
    const facts = new TextEncoder().encode(`${length} ${sampleRate} ${tags?.title ?? ""}`);
    this.serial = createCrc(32, 0x04c11db7)(facts) >>> 1;
  }

  /** As many pages as the packets need. `granule` is the position after the last. Only headers may need several. */
  write(packets: readonly Uint8Array[], granule: number, isLast: boolean = false): Uint8Array {
    const segments = packets.flatMap(segmentsOf);
    const body = joinBytes(packets);
    const pages: Uint8Array[] = [];
    for (let first = 0, at = 0; first < segments.length; first += MOST_SEGMENTS) {
      const table = Uint8Array.from(segments.slice(first, first + MOST_SEGMENTS));
      const size = table.reduce((sum, segment) => sum + segment, 0);
      const isContinued = segments[first - 1] === FULL_SEGMENT;
      const endsPacket = table.some((segment) => segment < FULL_SEGMENT);
      const flags = (isContinued ? PAGE_FLAGS.continued : 0) | (isLast ? PAGE_FLAGS.last : 0);
      pages.push(this.page(flags, endsPacket ? granule : -1, table, body.subarray(at, at + size)));
      at += size;
    }
    return joinBytes(pages);
  }

  /** Makes another stream's page the next of this one. */
  adopt({ bytes, body, granule }: OggPage): Uint8Array {
    return this.page(bytes[5], granule, bytes.subarray(HEADER_BYTES, bytes.length - body.length), body);
  }

  private page(flags: number, granule: number, table: Uint8Array, body: Uint8Array): Uint8Array {
    const page = joinBytes([
      ...["OggS\0", Uint8Array.of(flags | (this.sequence === 0 ? PAGE_FLAGS.first : 0))],
      granule < 0 ? NO_GRANULE : littleEndian(granule, 8),
      ...[littleEndian(this.serial, 4), littleEndian(this.sequence++, 4), littleEndian(0, 4)],
      ...[Uint8Array.of(table.length), table, body],
    ]);
    viewOf(page).setUint32(CHECKSUM_AT, checksumOf(page), true);
    return page;
  }
}
