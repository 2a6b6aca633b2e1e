import nodeWav from "node-wav";
import { textAt, viewOf } from "../bytes.js";
import { speakersOfMask } from "../speakers.js";
import { FIRST_CHUNK, findChunk, isChunkAt } from "./chunks.js";
import { decodeImaWav, imaWavFrames } from "./imaAdpcm.js";
import { decodeMicrosoftAdpcm, MICROSOFT_HEADER_BYTES, microsoftFrames } from "./microsoftAdpcm.js";
import { decodePcm, type PcmLayout } from "./pcm.js";
import { wavSamplerInfo } from "./samplerInfo.js";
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

const TAG = { integer: 1, microsoft: 2, float: 3, aLaw: 6, muLaw: 7, ima: 0x11, extensible: 0xfffe } as const;

const FOREIGN_CODECS: Readonly<Record<number, string>> = {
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
  /** Which speakers the channels are for, or 0. */
  readonly mask: number;
  /** The whole chunk, with what a codec adds to it. */
  readonly body: Uint8Array;
}

interface AdpcmCodec {
  readonly name: string;
  /** Of a block, for each channel. */
  readonly headerBytes: number;
  frames(bytes: number, count: number, blockBytes: number): number;
  decode(data: Uint8Array, count: number, blockBytes: number, limits: ReadLimits, format: Uint8Array): Float32Array[];
}

const ADPCM_CODECS: Readonly<Record<number, AdpcmCodec>> = {
  [TAG.ima]: { name: "IMA ADPCM", headerBytes: 4, frames: imaWavFrames, decode: decodeImaWav },
  [TAG.microsoft]: {
    name: "Microsoft ADPCM",
    headerBytes: MICROSOFT_HEADER_BYTES,
    frames: microsoftFrames,
    decode: decodeMicrosoftAdpcm,
  },
};

function readFormat(bytes: Uint8Array, little: boolean): WavFormat {
  const body = findChunk(bytes, "fmt ", little)?.body;
  if (!body || body.length < 16) throw damaged("WAV", "its format chunk is missing or cut short");
  const view = viewOf(body);
  const tag = view.getUint16(0, little);
  const isExtensible = tag === TAG.extensible && body.length >= 28;
  return {
    tag: isExtensible ? subformatTag(view.getUint32(24, little)) : tag,
    count: view.getUint16(2, little),
    sampleRate: view.getUint32(4, little),
    blockBytes: view.getUint16(12, little),
    bits: view.getUint16(14, little),
    little,
    mask: isExtensible ? view.getUint32(20, little) : 0,
    body,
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
 * node-wav reads a file right if its samples are floats or 32-bit integers, whole, and aligned, and if it finds its way
 * to them: it knows only RIFF, the two plain format tags, and chunks of an even size. It stretches the positive half of
 * narrower integers by a step, and turns the lowest 24-bit value into +1.
 */
function suitsNodeWav(file: Uint8Array, { count, bits, blockBytes }: WavFormat, data: Uint8Array): boolean {
  const view = viewOf(file);
  const width = bits / 8;
  const start = data.byteOffset - file.byteOffset;
  if (textAt(file, 0, 4) !== "RIFF" || textAt(file, FIRST_CHUNK, 4) !== "fmt ") return false;
  const tag = view.getUint16(FIRST_CHUNK + 8, true);
  if (!(tag === TAG.float || (tag === TAG.integer && bits === 32)) || blockBytes !== count * width) return false;
  if (start % width !== 0 || file.length % width !== 0 || view.getUint32(start - 4, true) !== data.length) return false;
  const after = (chunk: number): number => chunk + 8 + view.getUint32(chunk + 4, true);
  let at = after(FIRST_CHUNK);
  while (at + 8 < start && textAt(file, at, 4) !== "fmt " && textAt(file, at, 4) !== "data") at = after(at);
  return at + 8 === start;
}

function readWithNodeWav(file: Uint8Array, format: WavFormat, data: Uint8Array, limits: ReadLimits): Float32Array[] {
  checkSize(Math.floor(data.length / format.blockBytes) * format.count, limits);
  // It misreads a view into a larger buffer.
  const whole = file.length === file.buffer.byteLength ? file : new Uint8Array(file);
  return checkFinite(nodeWav.decode(whole.buffer).channelData);
}

type Samples = Pick<DecodedAudio, "channels" | "warnings">;

function readPcm(file: Uint8Array, format: WavFormat, limits: ReadLimits): Samples {
  const layout = pcmLayout(format);
  const { data, promised } = findData(file, format);
  const channels = suitsNodeWav(file, format, data)
    ? readWithNodeWav(file, format, data, limits)
    : decodePcm(data, format.count, layout, limits);
  const promisedFrames = Math.floor(promised / (layout.width * format.count));
  return { channels, warnings: truncationWarnings(channels[0].length, promisedFrames) };
}

function readAdpcm(file: Uint8Array, format: WavFormat, codec: AdpcmCodec, limits: ReadLimits): Samples {
  const { count, blockBytes, bits, little } = format;
  if (bits !== 4) throw unknownCodec("WAV", `${bits}-bit ${codec.name}`);
  if (blockBytes < codec.headerBytes * count) throw damaged("WAV", `its ADPCM blocks are ${blockBytes} bytes long`);
  const { data, promised } = findData(file, format);
  const channels = codec.decode(data, count, blockBytes, limits, format.body);
  const found = channels[0].length;
  // The fact chunk says how much of the last block is padding. A count that says anything else is wrong.
  const fact = findChunk(file, "fact", little)?.body;
  const stated = fact && fact.length >= 4 ? viewOf(fact).getUint32(0, little) : 0;
  const length = stated > 0 && found - stated < codec.frames(blockBytes, count, blockBytes) ? stated : found;
  return {
    channels: channels.map((samples) => samples.subarray(0, length)),
    warnings: truncationWarnings(found, codec.frames(promised, count, blockBytes)),
  };
}

/** Reads RIFF, RIFX, RF64 and BW64. */
export function readWav(file: Uint8Array, limits: ReadLimits): DecodedAudio {
  const format = readFormat(file, textAt(file, 0, 4) !== "RIFX");
  const { sampleRate, count, tag, mask, little } = format;
  checkLayout(sampleRate, count);
  const adpcm: AdpcmCodec | undefined = ADPCM_CODECS[tag];
  const samples = adpcm ? readAdpcm(file, format, adpcm, limits) : readPcm(file, format, limits);
  return { sampleRate, ...samples, speakers: speakersOfMask(mask), ...wavSamplerInfo(file, little) };
}
