// A sound file's rate and length from its headers alone, so that a score can be made without decoding a bank.
import { textAt, viewOf } from "../bytes.js";
import type { SampleOutline } from "./bank.js";
import type { ByteSource } from "./byteSource.js";

export interface ChunkPlace {
  readonly start: number;
  /** What its header claims. */
  readonly size: number;
}

const MOST_CHUNKS = 1000;

/** The first chunk of each id from `from` to `end`. A `LIST` goes by its kind, and starts after that. */
export function chunksIn(source: ByteSource, from: number, end: number, little: boolean): Map<string, ChunkPlace> {
  const chunks = new Map<string, ChunkPlace>();
  for (let at = from, count = 0; at + 8 <= Math.min(end, source.size) && count < MOST_CHUNKS; count++) {
    const header = source.read(at, 12);
    if (header.length < 8) break;
    const size = viewOf(header).getUint32(4, little);
    const skipped = textAt(header, 0, 4) === "LIST" && size >= 4 ? 4 : 0;
    const id = textAt(header, 2 * skipped, 4);
    if (!chunks.has(id)) chunks.set(id, { start: at + 8 + skipped, size: size - skipped });
    at += 8 + size;
    // An odd chunk should be followed by a pad byte, which the writers of SF3 leave out.
    if (size % 2 === 1 && !/^[ -~]{4}$/.test(textAt(source.read(at, 4), 0, 4))) at++;
  }
  return chunks;
}

function fieldsOf(source: ByteSource, chunk: ChunkPlace | undefined, bytes: number): DataView | undefined {
  const fields = chunk && source.read(chunk.start, bytes);
  return fields?.length === bytes ? viewOf(fields) : undefined;
}

const UNCOMPRESSED_WAV: readonly number[] = [1, 3, 0xfffe];

function outlineWav(source: ByteSource): SampleOutline | undefined {
  const chunks = chunksIn(source, 12, source.size, true);
  const [format, data] = [fieldsOf(source, chunks.get("fmt "), 16), chunks.get("data")];
  if (format === undefined || data === undefined || !UNCOMPRESSED_WAV.includes(format.getUint16(0, true))) return;
  const length = Math.floor(Math.min(data.size, source.size - data.start) / format.getUint16(12, true));
  return { sampleRate: format.getUint32(4, true), length, mayLoop: chunks.has("smpl") };
}

function outlineAiff(source: ByteSource): SampleOutline | undefined {
  const chunks = chunksIn(source, 12, source.size, false);
  const common = fieldsOf(source, chunks.get("COMM"), 18);
  if (common === undefined) return undefined;
  // The rate is an 80-bit float.
  const sampleRate = common.getUint32(10) * 2 ** (common.getUint16(8) - 16_383 - 31);
  return { sampleRate, length: common.getUint32(2), mayLoop: chunks.has("INST") };
}

function outlineFlac(start: DataView): SampleOutline {
  const length = (start.getUint8(21) & 15) * 2 ** 32 + start.getUint32(22);
  return { sampleRate: start.getUint32(18) >>> 12, length, mayLoop: true };
}

const LONGEST_OGG_PAGE = 65_307;

/** The last page tells how many samples there are up to its end. */
function outlineVorbis(source: ByteSource, start: DataView): SampleOutline | undefined {
  const end = source.read(Math.max(0, source.size - LONGEST_OGG_PAGE), LONGEST_OGG_PAGE);
  const view = viewOf(end);
  for (let at = end.length - 27; at >= 0; at--) {
    const isOwnPage = view.getUint32(at) === start.getUint32(0) && view.getUint32(at + 14) === start.getUint32(14);
    if (!isOwnPage) continue;
    return { sampleRate: start.getUint32(40, true), length: Number(view.getBigInt64(at + 6, true)), mayLoop: true };
  }
  return undefined;
}

const START_BYTES = 44;

/** Nothing for a file that has to be decoded to tell. */
export function outlineOf(source: ByteSource): SampleOutline | undefined {
  const bytes = source.read(0, START_BYTES);
  if (bytes.length < START_BYTES) return undefined;
  const start = textAt(bytes, 0, START_BYTES);
  let outline: SampleOutline | undefined;
  if (/^RIFF.{4}WAVE/s.test(start)) outline = outlineWav(source);
  else if (/^FORM.{4}AIFF/s.test(start)) outline = outlineAiff(source);
  else if (start.startsWith("fLaC")) outline = outlineFlac(viewOf(bytes));
  else if (/^OggS.{25}vorbis/s.test(start)) outline = outlineVorbis(source, viewOf(bytes));
  const isPlausible = (count: number): boolean => count >= 1 && count < 2 ** 31;
  return outline && isPlausible(outline.sampleRate) && isPlausible(outline.length) ? outline : undefined;
}
