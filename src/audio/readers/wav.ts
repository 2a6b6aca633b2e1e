import nodeWav from "node-wav";
import { joinBytes, littleEndian, textAt, viewOf } from "../bytes.js";
import { findChunk, isChunkAt } from "./chunks.js";
import { decodeImaWav, imaWavFrames } from "./imaAdpcm.js";
import { decodePcm, type PcmLayout } from "./pcm.js";
import {
  checkFinite,
  checkLayout,
  checkSize,
  type DecodedAudio,
  damaged,
  type ReadLimits,
  truncationWarnings,
  unknownCodec,
} from "./sound.js";

const TAG = { integer: 1, float: 3, aLaw: 6, muLaw: 7, ima: 0x11, extensible: 0xfffe } as const;

const FOREIGN_CODECS: Readonly<Record<number, string>> = {
  2: "Microsoft ADPCM",
  16: "OKI ADPCM",
  32: "Yamaha ADPCM",
  34: "TrueSpeech",
  49: "GSM 6.10",
  64: "G.721 ADPCM",
  69: "G.726 ADPCM",
  80: "MPEG layer 2 (MP2)",
  85: "MP3",
  255: "AAC",
  352: "Windows Media Audio",
  353: "Windows Media Audio",
  655: "G.722 ADPCM",
  8192: "Dolby AC-3",
  8193: "DTS",
  26447: "Ogg Vorbis",
  26448: "Ogg Vorbis",
  61868: "FLAC",
};

/** What programs write for the size of the data when they stream it and can't go back. */
const UNKNOWN_SIZES: readonly number[] = [0xffffffff, 0x7fffffff, 0x80000000];
const SOX_UNKNOWN_SIZE = 0x7ffff000;

interface WavFormat {
  readonly tag: number;
  readonly count: number;
  readonly sampleRate: number;
  readonly blockBytes: number;
  readonly bits: number;
  readonly little: boolean;
}

function readFormat(bytes: Uint8Array, little: boolean): WavFormat {
  const body = findChunk(bytes, "fmt ", little)?.body;
  if (!body || body.length < 16) throw damaged("WAV", "its format chunk is missing or cut short");
  const view = viewOf(body);
  const tag = view.getUint16(0, little);
  return {
    tag: tag === TAG.extensible && body.length >= 28 ? subformatTag(view.getUint32(24, little)) : tag,
    count: view.getUint16(2, little),
    sampleRate: view.getUint32(4, little),
    blockBytes: view.getUint16(12, little),
    bits: view.getUint16(14, little),
    little,
  };
}

/** The tag is the GUID's first word. Big-endian files have it in either half. */
function subformatTag(word: number): number {
  return word & 0xffff || word >>> 16;
}

/** The samples' bytes, and how many of them the header promises. */
function findData(bytes: Uint8Array, { little, blockBytes }: WavFormat): { data: Uint8Array; promised: number } {
  const chunk = findChunk(bytes, "data", little);
  if (!chunk) throw damaged("WAV", "it has no data chunk");
  let size = chunk.size;
  const sizes = size === 0xffffffff ? findChunk(bytes, "ds64", little)?.body : undefined;
  if (sizes && sizes.length >= 16) size = Number(viewOf(sizes).getBigUint64(8, true));
  const unknown =
    UNKNOWN_SIZES.includes(size) ||
    size === SOX_UNKNOWN_SIZE - (SOX_UNKNOWN_SIZE % blockBytes) ||
    (size === 0 && !isChunkAt(bytes, chunk.start, little));
  if (unknown) size = bytes.length - chunk.start;
  return { data: bytes.subarray(chunk.start, chunk.start + size), promised: size };
}

function pcmLayout({ tag, count, blockBytes, bits, little }: WavFormat): PcmLayout {
  if (tag === TAG.aLaw) return { kind: "a-law", width: 1, little };
  if (tag === TAG.muLaw) return { kind: "mu-law", width: 1, little };
  if (tag !== TAG.integer && tag !== TAG.float) {
    throw unknownCodec("WAV", FOREIGN_CODECS[tag] ?? `codec 0x${tag.toString(16).padStart(4, "0")}`);
  }
  if (tag === TAG.float) {
    if (bits !== 32 && bits !== 64) throw unknownCodec("WAV", `${bits}-bit floats`);
    return { kind: "float", width: bits / 8, little };
  }
  if (bits < 1 || bits > 64) throw damaged("WAV", `it claims ${bits} bits to a sample`);
  // Samples may lie in wider slots than they need, but a block size that makes no sense is ignored.
  const needed = Math.ceil(bits / 8);
  const slot = blockBytes / count;
  const width = bits > 16 && slot === 4 && needed < slot ? slot : needed;
  return { kind: width === 1 ? "unsigned" : "signed", width, little };
}

/**
 * node-wav is exact for little-endian floats and 32-bit integers. It stretches the positive half of narrower integers
 * by a step, and turns the lowest 24-bit value into +1. It gets a bare file in a buffer of its own, because it
 * trips over other chunks, over views into a larger buffer, and over samples that aren't aligned.
 */
function decodeSamples(data: Uint8Array, format: WavFormat, layout: PcmLayout, limits: ReadLimits): Float32Array[] {
  const { tag, count, sampleRate } = format;
  const { kind, width, little } = layout;
  if (!little || (kind !== "float" && width !== 4)) return decodePcm(data, count, layout, limits);
  const whole = data.subarray(0, data.length - (data.length % (count * width)));
  checkSize(whole.length / width, limits);
  const short = (value: number): Uint8Array => littleEndian(value, 2);
  const long = (value: number): Uint8Array => littleEndian(value, 4);
  const fields = [short(tag), short(count), long(sampleRate), long(0), short(count * width), short(8 * width), long(0)];
  const bare = joinBytes(["RIFF", long(0), "WAVEfmt ", long(20), ...fields, "data", long(whole.length), whole]);
  return checkFinite(nodeWav.decode(bare.buffer).channelData);
}

function readIma(bytes: Uint8Array, format: WavFormat, limits: ReadLimits): DecodedAudio {
  const { count, blockBytes, sampleRate, bits, little } = format;
  if (bits !== 4) throw unknownCodec("WAV", `${bits}-bit IMA ADPCM`);
  if (blockBytes < 4 * count) throw damaged("WAV", `its ADPCM blocks are ${blockBytes} bytes long`);
  const { data, promised } = findData(bytes, format);
  const channels = decodeImaWav(data, count, blockBytes, limits);
  const found = channels[0].length;
  // The fact chunk says how much of the last block is padding. A count that says anything else is wrong.
  const fact = findChunk(bytes, "fact", little)?.body;
  const stated = fact && fact.length >= 4 ? viewOf(fact).getUint32(0, little) : 0;
  const length = stated > 0 && found - stated < imaWavFrames(blockBytes, count, blockBytes) ? stated : found;
  return {
    sampleRate,
    channels: channels.map((samples) => samples.subarray(0, length)),
    warnings: truncationWarnings(found, imaWavFrames(promised, count, blockBytes)),
  };
}

/** Reads RIFF, RIFX, RF64 and BW64. */
export function readWav(bytes: Uint8Array, limits: ReadLimits): DecodedAudio {
  const format = readFormat(bytes, textAt(bytes, 0, 4) !== "RIFX");
  checkLayout(format.sampleRate, format.count);
  if (format.tag === TAG.ima) return readIma(bytes, format, limits);
  const layout = pcmLayout(format);
  const { data, promised } = findData(bytes, format);
  const channels = decodeSamples(data, format, layout, limits);
  const warnings = truncationWarnings(channels[0].length, Math.floor(promised / (layout.width * format.count)));
  return { sampleRate: format.sampleRate, channels, warnings };
}
