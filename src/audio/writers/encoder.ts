import type { Bytes } from "../bytes.js";
import type { LoopPoints } from "../readers/sound.js";
import type { Tags } from "../tags.js";

export type AudioFormat = "wav" | "aiff" | "flac" | "mp3" | "ogg" | "opus" | "smp";
export type BitDepth = 16 | 24 | 32 | "float";

export interface EncodingOptions {
  readonly format: AudioFormat;
  readonly sampleRate: number;
  readonly channels: number;
  /** How many samples of each channel will be encoded. */
  readonly length: number;
  /** A lossy format has no bit depth, and ignores it. */
  readonly bitDepth: BitDepth;
  /** For a lossy format, in kbit/s. */
  readonly bitRate?: number;
  /** Turns on triangular dither at 16 and 24 bits. The same seed gives the same bytes. */
  readonly ditherSeed?: number;
  /** Sample Vision has no tags. */
  readonly tags?: Tags;
  /** The part that a player should repeat. MP3 has no place for it. */
  readonly loopPoints?: LoopPoints;
}

/** How a file is to hold its sound, whatever that is. */
export type Encoding = Pick<EncodingOptions, "format" | "bitDepth" | "bitRate" | "ditherSeed" | "tags">;

export interface EncoderEnd {
  /** The end of the file. */
  readonly bytes: Bytes;
  /** A fuller header, of the same size, to write over the start of the file if it can seek. */
  readonly header?: Bytes;
}

/** A file is what every call of `encode` returns, then what `finish` does. The first bytes hold the header. */
export interface Encoder {
  /** Takes an array for each channel, of any one length. The result is valid until the next call. */
  encode(chunk: readonly Float32Array[]): Bytes;
  finish(): EncoderEnd;
}

export const MOST_CHUNK_FRAMES = 16384;

/** One format's own encoder. It is given 1 to MOST_CHUNK_FRAMES frames at a time, and in all just as many as promised. */
export interface FormatEncoder {
  /** Goes before everything that `encode` returns. */
  readonly header: Uint8Array;
  encode(chunk: readonly Float32Array[]): Uint8Array;
  finish(): FormatEnd;
}

/** Decodes a lossy file as it is written, to the samples that a player gets. */
export interface Monitor {
  readonly sampleRate: number;
  readonly length: number;
  /** Takes each result of `encode` and `finish` in turn, and gives the chunks that it completes. */
  decode(bytes: Uint8Array): Float32Array[][];
}

export type FormatEnd = { readonly [Part in keyof EncoderEnd]: Uint8Array };

export function bytesPerSample(bitDepth: BitDepth): number {
  return bitDepth === "float" ? 4 : bitDepth / 8;
}

export function isLossy(format: AudioFormat): boolean {
  return format === "mp3" || format === "ogg" || format === "opus";
}

/** What a looped file gives as its root, which samplers require: middle C, as a MIDI key. */
export const LOOP_ROOT_KEY = 60;
