import { type Bytes, joinBytes, NO_BYTES } from "./bytes.js";
import { AudioFileError } from "./error.js";
import { checkEncoding } from "./writers/check.js";
import {
  type AudioFormat,
  type BitDepth,
  type Encoder,
  type EncoderEnd,
  type EncodingOptions,
  type FormatEncoder,
  MOST_CHUNK_FRAMES,
} from "./writers/encoder.js";
import { aiffEncoder, smpEncoder, wavEncoder } from "./writers/uncompressed.js";

export type { AudioFormat, BitDepth, Encoder, EncoderEnd, EncodingOptions };
export { AudioFileError, checkEncoding };

const EXTENSIONS: Readonly<Record<string, AudioFormat>> = {
  wav: "wav",
  wave: "wav",
  aif: "aiff",
  aiff: "aiff",
  aifc: "aiff",
  flac: "flac",
  mp3: "mp3",
  ogg: "ogg",
  oga: "ogg",
  opus: "opus",
  smp: "smp",
};

/** Takes an extension in any letter case, with or without its dot, or a whole file name. */
export function formatOfExtension(extension: string): AudioFormat | undefined {
  const name = extension.slice(extension.lastIndexOf(".") + 1).toLowerCase();
  return Object.hasOwn(EXTENSIONS, name) ? EXTENSIONS[name] : undefined;
}

async function formatEncoder(options: EncodingOptions): Promise<FormatEncoder> {
  switch (options.format) {
    case "wav":
      return wavEncoder(options);
    case "aiff":
      return aiffEncoder(options);
    case "smp":
      return smpEncoder(options);
    case "flac":
      return (await import("./flac/encode.js")).flacEncoder(options);
    case "mp3":
      return (await import("./mp3/encode.js")).mp3Encoder(options);
    case "ogg":
      return (await import("./ogg/writeVorbis.js")).vorbisEncoder(options);
    case "opus":
      return (await import("./ogg/writeOpus.js")).opusEncoder(options);
  }
}

/** Sends the header first, cuts long chunks short, and holds the caller to what the header promises. */
class StreamEncoder implements Encoder {
  private readonly format: FormatEncoder;
  private readonly options: EncodingOptions;
  private unsentHeader: Uint8Array;
  private frames: number = 0;

  constructor(format: FormatEncoder, options: EncodingOptions) {
    this.format = format;
    this.options = options;
    this.unsentHeader = format.header;
  }

  encode(chunk: readonly Float32Array[]): Bytes {
    const { channels, length } = this.options;
    if (chunk.length !== channels || chunk.some((channel) => channel.length !== chunk[0].length)) {
      throw new RangeError(`A chunk must have ${channels} channels of one length.`);
    }
    const frames = chunk[0].length;
    this.frames += frames;
    if (this.frames > length) throw new RangeError(`The encoder was promised ${length} samples, and given more.`);
    if (frames > 0 && frames <= MOST_CHUNK_FRAMES) return this.afterHeader(this.format.encode(chunk));
    const parts: Uint8Array[] = [];
    for (let at = 0; at < frames; at += MOST_CHUNK_FRAMES) {
      parts.push(this.format.encode(chunk.map((channel) => channel.subarray(at, at + MOST_CHUNK_FRAMES))).slice());
    }
    return this.afterHeader(joinBytes(parts));
  }

  finish(): EncoderEnd {
    const { length } = this.options;
    if (this.frames !== length) {
      throw new RangeError(`The encoder was promised ${length} samples, and given ${this.frames}.`);
    }
    const end = this.format.finish();
    return { bytes: this.afterHeader(end.bytes), header: end.header?.slice() };
  }

  private afterHeader(bytes: Uint8Array): Bytes {
    const header = this.unsentHeader;
    this.unsentHeader = NO_BYTES;
    // No encoder works in shared memory.
    return header.length > 0 ? joinBytes([header, bytes]) : (bytes as Bytes);
  }
}

/** Starts a file of a known length. Rejects with an `AudioFileError` where `checkEncoding` throws one. */
export async function createEncoder(options: EncodingOptions): Promise<Encoder> {
  checkEncoding(options);
  return new StreamEncoder(await formatEncoder(options), options);
}

export type EncodeAudioOptions = Partial<Omit<EncodingOptions, "sampleRate" | "channels" | "length">>;

interface WholeSound extends Pick<EncodingOptions, "sampleRate" | "loopPoints"> {
  readonly channelData: readonly Float32Array[];
}

/** Encodes a whole sound as one file: 16-bit WAV unless the options say otherwise. */
export async function encodeAudio(sound: WholeSound, options: EncodeAudioOptions = {}): Promise<Bytes> {
  const { sampleRate, channelData } = sound;
  const { format = "wav", bitDepth = 16, loopPoints = sound.loopPoints } = options;
  if (channelData.some((samples) => samples.includes(Number.NaN))) {
    throw new AudioFileError("the sound has a sample that is not a number (NaN)");
  }
  const shape = { sampleRate, channels: channelData.length, length: channelData[0]?.length ?? 0 };
  const encoder = await createEncoder({ ...options, ...shape, format, bitDepth, loopPoints });
  const body = encoder.encode(channelData).slice();
  const { bytes, header = NO_BYTES } = encoder.finish();
  const file = joinBytes([body, bytes]);
  file.set(header);
  return file;
}
