import { createOggEncoder } from "wasm-media-encoders";
import { BlockCutter } from "../blockCutter.js";
import { joinBytes, textAt, viewOf } from "../bytes.js";
import { writeComments } from "../vorbisComments.js";
import type { EncodingOptions, FormatEncoder } from "../writers/encoder.js";
import { clipAndScale } from "../writers/lossy.js";
import { type OggPage, packetsOf, readPages } from "./pages.js";
import { PageWriter } from "./pageWriter.js";

/** libvorbis guesses at what came before the start from its first helping, so all helpings have one size. */
const BLOCK = 4096;
const COMMENTS_MARK = "\x03vorbis";
const FRAMING_BIT = "\x01";
/** The byte of the first header that has the two block sizes, as powers of two. */
const BLOCK_SIZES_AT = 28;

const DEFAULT_QUALITY = 6;
const LOWEST_QUALITY = -1;
/** In kbit/s, for each quality from the lowest: what libvorbis aims at in mono and in stereo, at 44.1 kHz. */
const NOMINAL_BIT_RATES: readonly (readonly number[])[] = [
  [32, 48, 60, 70, 80, 86, 96, 110, 120, 140, 160, 240],
  [45, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 500],
];

function qualityFor({ bitRate, channels }: EncodingOptions): number {
  if (bitRate === undefined) return DEFAULT_QUALITY;
  const rates = NOMINAL_BIT_RATES[channels - 1];
  const above = rates.findIndex((rate) => rate > bitRate);
  if (above <= 0) return LOWEST_QUALITY + (above === 0 ? 0 : rates.length - 1);
  return LOWEST_QUALITY + above - (rates[above] - bitRate) / (rates[above] - rates[above - 1]);
}

/**
 * Where a stream's sound is all on one page, ffmpeg can't tell its start from its end, and gets its length wrong. So
 * the first two packets, which give its first samples, go on a page of their own.
 */
function splitOnlyPage(writer: PageWriter, page: OggPage, identity: Uint8Array): Uint8Array[] {
  const packets = [...packetsOf([page])];
  // libvorbis has a mode for each of its two sizes of block, and names it in a packet's second bit.
  const sizeOf = ([first]: Uint8Array): number => 2 ** ((identity[BLOCK_SIZES_AT] >> (first & 2 ? 4 : 0)) & 15);
  const granule = packets.length > 2 ? (sizeOf(packets[0]) + sizeOf(packets[1])) / 4 : page.granule;
  if (granule >= page.granule) return [writer.adopt(page)];
  return [writer.write(packets.slice(0, 2), granule), writer.write(packets.slice(2), page.granule, true)];
}

/** The library makes whole pages, with no comments. So its headers are written anew, and its pages numbered anew. */
export async function vorbisEncoder(options: EncodingOptions): Promise<FormatEncoder> {
  const { sampleRate, channels, tags, loopPoints } = options;
  const vorbis = await createOggEncoder();
  vorbis.configure({ sampleRate, channels: channels as 1 | 2, vbrQuality: qualityFor(options), oggSerialNo: 1 });
  const writer = new PageWriter(options);
  const cutter = new BlockCutter(channels, BLOCK);
  let pageCount = 0;
  const adopt = (pages: Uint8Array): Uint8Array[] =>
    readPages(pages).flatMap((page) =>
      pageCount++ === 0 && page.last ? splitOnlyPage(writer, page, identity) : writer.adopt(page),
    );
  const encodeBlock = (block: Float32Array[]): Uint8Array[] =>
    block[0].length > 0 ? adopt(vorbis.encode(block.map((samples) => clipAndScale(samples, 1)))) : [];

  // The library writes its next pages over these.
  const [identity, plainComments, setup] = packetsOf(readPages(vorbis.encode(cutter.rest()).slice()));
  const vendorBytes = viewOf(plainComments).getUint32(COMMENTS_MARK.length, true);
  const vendor = textAt(plainComments, COMMENTS_MARK.length + 4, vendorBytes);
  const comments = joinBytes([COMMENTS_MARK, writeComments(vendor, tags, loopPoints), FRAMING_BIT]);
  const header = joinBytes([writer.write([identity], 0), writer.write([comments, setup], 0)]);
  return {
    header,
    encode: (chunk) => joinBytes(Array.from(cutter.cut(chunk), encodeBlock).flat()),
    finish: () => ({ bytes: joinBytes([...encodeBlock(cutter.rest()), ...adopt(vorbis.finalize())]) }),
  };
}
