// Sound files built byte by byte, with none of the project's own writers.
import { readAudio } from "../../src/audio/read.js";
import { createEncoder } from "../../src/audio/write.js";
import { chunksOf } from "./signals.js";

export const LOSSLESS_ENCODINGS = [
  ...["wav", "aiff"].flatMap((format) => [16, 24, 32, "float"].map((bitDepth) => [format, bitDepth])),
  ["flac", 16],
  ["flac", 24],
];

export const read = (bytes, maxSamples = 2 ** 24) => readAudio(bytes, { maxSamples });

/** The file as a pipe gets it: encoded chunk by chunk, with no second look at the header. */
export async function streamed(channels, options, sizes = [16384]) {
  const shape = { sampleRate: 44100, bitDepth: 16, channels: channels.length, length: channels[0].length };
  const encoder = await createEncoder({ ...shape, ...options });
  const parts = Array.from(chunksOf(channels, sizes), (chunk) => Buffer.from(encoder.encode(chunk)));
  return Buffer.concat([...parts, encoder.finish().bytes]);
}

export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));

export function integers(values, width, little = true) {
  const one = (value) => {
    const digits = BigInt.asUintN(8 * width, BigInt(value)).toString(16);
    const big = Buffer.from(digits.padStart(2 * width, "0"), "hex");
    return little ? big.reverse() : big;
  };
  return Buffer.concat(values.map(one));
}

export function floats(values, width, little = true) {
  const stored = Buffer.from((width === 4 ? Float32Array : Float64Array).from(values).buffer);
  if (little) return stored;
  return width === 4 ? stored.swap32() : stored.swap64();
}

export function chunk(id, body, { little = true, size = body.length, pad = true } = {}) {
  return bytes(id, integers([size], 4, little), body, pad && body.length % 2 ? [0] : []);
}

export function wavFormat({ tag = 1, channels = 1, rate = 44100, bits = 16, block, extensible, little = true } = {}) {
  const blockBytes = block ?? channels * Math.ceil(bits / 8);
  const extension = bytes(
    integers([22, bits], 2, little),
    integers([0, tag], 4, little),
    Buffer.from("00001000800000aa00389b71", "hex"),
  );
  const body = bytes(
    integers([extensible ? 0xfffe : tag, channels], 2, little),
    integers([rate, rate * blockBytes], 4, little),
    integers([blockBytes, bits], 2, little),
    extensible ? extension : [],
  );
  return chunk("fmt ", body, { little });
}

export function riff(chunks, id = "RIFF") {
  return chunk(id, bytes("WAVE", ...chunks), { little: id !== "RIFX", pad: false });
}

export function wavFile(data, format = {}) {
  const { little = true } = format;
  return riff([wavFormat(format), chunk("data", data, { little })], little ? "RIFF" : "RIFX");
}

export function rf64File(data, size = data.length) {
  const sizes = chunk("ds64", bytes(integers([0, size, 0], 8), integers([0], 4)));
  return riff([sizes, wavFormat(), chunk("data", data, { size: 0xffffffff }), chunk("junk", bytes("after"))], "RF64");
}

/** `rate` is an 80-bit float in hexadecimal: 44,100 unless given. */
export function aiffFile(data, { frames, channels = 1, bits = 16, codec, rate = "400eac44", offset = 0, size } = {}) {
  const common = bytes(
    integers([channels], 2, false),
    integers([frames], 4, false),
    integers([bits], 2, false),
    Buffer.from(rate.padEnd(20, "0"), "hex"),
    codec ? `${codec}\0\0` : "",
  );
  const sound = bytes(integers([offset, 0], 4, false), Buffer.alloc(offset, 0x55), data);
  const chunks = [chunk("COMM", common, { little: false }), chunk("SSND", sound, { little: false, size })];
  return chunk("FORM", bytes(codec ? "AIFC" : "AIFF", ...chunks), { little: false });
}

export function smpFile(samples, rate) {
  const trailer = bytes(Buffer.alloc(203), integers([rate, 0, 0], 4));
  return bytes("SOUND SAMPLE DATA 2.1 ".padEnd(112), integers([samples.length], 4), integers(samples, 2), trailer);
}

/** A checksum worked out bit by bit. */
export function checksum(data, bits, polynomial) {
  let value = 0;
  for (const byte of data) {
    value ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) value = value < 0 ? (value << 1) ^ (polynomial << (32 - bits)) : value << 1;
  }
  return value >>> (32 - bits);
}

/** Sets every Ogg page's checksum to what its bytes now give. */
export function resealOgg(file) {
  const sealed = Buffer.from(file);
  for (let at = 0; at + 27 <= sealed.length; ) {
    const table = sealed.subarray(at + 27, at + 27 + sealed[at + 26]);
    const page = sealed.subarray(at, at + table.reduce((sum, size) => sum + size, 27 + table.length));
    page.writeUInt32LE(0, 22);
    page.writeUInt32LE(checksum(page, 32, 0x04c11db7), 22);
    at += page.length;
  }
  return sealed;
}

/** An Ogg file of one page, with one packet of under 255 bytes. */
export function oggPage(packet) {
  return resealOgg(bytes("OggS\0\x02", Buffer.alloc(20), [1, packet.length], packet));
}

/** Encoded by libvorbis. */
export async function vorbisFile(channels, sampleRate = 44100, oggSerialNo = 1) {
  const encoder = await (await import("wasm-media-encoders")).createOggEncoder();
  encoder.configure({ sampleRate, channels: channels.length, vbrQuality: 8, oggSerialNo });
  const body = Buffer.from(encoder.encode(channels));
  return Buffer.concat([body, encoder.finalize()]);
}
