import { bigEndian, joinBytes, littleEndian, NO_BYTES } from "../bytes.js";
import type { LoopPoints } from "../readers/sound.js";
import { SMP_LENGTH_AT, SMP_MAGIC } from "../smpLayout.js";
import { bytesPerSample, type EncodingOptions, type FormatEncoder, LOOP_ROOT_KEY } from "./encoder.js";
import { id3Tag } from "./id3.js";
import { createPcmPacker } from "./pcm.js";
import { wavHeader, wavTrailer } from "./wavHeader.js";

export function dataBytes({ length, channels, bitDepth }: EncodingOptions): number {
  return length * channels * bytesPerSample(bitDepth);
}

/** IFF chunks end on an even byte. */
function padding(options: EncodingOptions): Uint8Array {
  return new Uint8Array(dataBytes(options) % 2);
}

export function wavEncoder(options: EncodingOptions): FormatEncoder {
  const { bitDepth } = options;
  const shape = { ...options, width: bytesPerSample(bitDepth), float: bitDepth === "float" };
  return { header: wavHeader(shape), encode: createPcmPacker(options), finish: () => ({ bytes: wavTrailer(shape) }) };
}

/** A positive whole number as an 80-bit IEEE 754 float. */
function extendedFloat(value: number): Uint8Array {
  const zeros = Math.clz32(value);
  return joinBytes([bigEndian(16383 + 31 - zeros, 2), bigEndian((value << zeros) >>> 0, 4), bigEndian(0, 4)]);
}

function aiffChunk(id: string, body: Uint8Array): Uint8Array {
  return joinBytes([id, bigEndian(body.length, 4), body, new Uint8Array(body.length % 2)]);
}

/** Two markers, and an instrument over all keys and velocities whose sustain loop runs forwards between them. */
function aiffLoop({ start, end }: LoopPoints): Uint8Array {
  const short = (value: number): Uint8Array => bigEndian(value, 2);
  const markers = [short(2), short(1), bigEndian(start, 4), "\x05start", short(2), bigEndian(end, 4), "\x03end"];
  const [gain, sustainLoop, releaseLoop] = [0, [1, 1, 2], [0, 0, 0]];
  const instrument = [
    Uint8Array.of(LOOP_ROOT_KEY, 0, 0, 127, 1, 127),
    ...[gain, ...sustainLoop, ...releaseLoop].map(short),
  ];
  return joinBytes([aiffChunk("MARK", joinBytes(markers)), aiffChunk("INST", joinBytes(instrument))]);
}

function aiffHeader(options: EncodingOptions): Uint8Array {
  const { channels, length, bitDepth, sampleRate } = options;
  // Only AIFF-C holds floats. It has a version chunk, and a codec with a name that may be empty.
  const float = bitDepth === "float";
  const common = joinBytes([
    bigEndian(channels, 2),
    bigEndian(length, 4),
    bigEndian(8 * bytesPerSample(bitDepth), 2),
    extendedFloat(sampleRate),
    float ? "fl32\0\0" : NO_BYTES,
  ]);
  const tag = id3Tag(options.tags);
  const form = joinBytes([
    ...(float ? ["AIFCFVER", bigEndian(4, 4), bigEndian(0xa2805140, 4)] : ["AIFF"]),
    aiffChunk("COMM", common),
    options.loopPoints ? aiffLoop(options.loopPoints) : NO_BYTES,
    tag.length > 0 ? aiffChunk("ID3 ", tag) : NO_BYTES,
    ...["SSND", bigEndian(8 + dataBytes(options), 4), bigEndian(0, 8)],
  ]);
  return joinBytes(["FORM", bigEndian(form.length + dataBytes(options) + padding(options).length, 4), form]);
}

function reverseEachSample(bytes: Uint8Array, width: number): Uint8Array {
  for (let low = 0, high = width - 1; low < high; low++, high--) {
    for (let at = 0; at < bytes.length; at += width) {
      const byte = bytes[at + low];
      bytes[at + low] = bytes[at + high];
      bytes[at + high] = byte;
    }
  }
  return bytes;
}

export function aiffEncoder(options: EncodingOptions): FormatEncoder {
  const pack = createPcmPacker(options);
  return {
    header: aiffHeader(options),
    encode: (chunk) => reverseEachSample(pack(chunk), bytesPerSample(options.bitDepth)),
    finish: () => ({ bytes: padding(options) }),
  };
}

function smpTrailer(sampleRate: number): Uint8Array {
  const none = littleEndian(0xffffffff, 4);
  const unusedLoop = joinBytes([none, new Uint8Array(7)]);
  const unusedMarker = joinBytes([" ".repeat(10), none]);
  const middleC = 60;
  return joinBytes([
    littleEndian(0, 2),
    ...Array<Uint8Array>(8).fill(unusedLoop),
    ...Array<Uint8Array>(8).fill(unusedMarker),
    ...[littleEndian(middleC, 1), littleEndian(sampleRate, 4), littleEndian(0, 4), none],
  ]);
}

function average(chunk: readonly Float32Array[]): Float32Array {
  return chunk[0].map((_, index) => chunk.reduce((sum, channel) => sum + channel[index], 0) / chunk.length);
}

/** Sample Vision holds one channel, so several are averaged. */
export function smpEncoder(options: EncodingOptions): FormatEncoder {
  const pack = createPcmPacker({ ...options, channels: 1 });
  return {
    header: joinBytes([`${SMP_MAGIC}2.1 `.padEnd(SMP_LENGTH_AT), littleEndian(options.length, 4)]),
    encode: (chunk) => pack(chunk.length === 1 ? chunk : [average(chunk)]),
    finish: () => ({ bytes: smpTrailer(options.sampleRate) }),
  };
}
