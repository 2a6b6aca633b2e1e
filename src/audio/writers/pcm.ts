import { wasm } from "../../generated/wat/pcm.js";
import { viewOf } from "../bytes.js";
import { instantiateKernel } from "../kernel.js";
import { bytesPerSample, type EncodingOptions, MOST_CHUNK_FRAMES } from "./encoder.js";

interface PcmKernel {
  interleave(left: number, right: number, to: number, frames: number): void;
  pack16(from: number, to: number, count: number): void;
  pack24(from: number, to: number, count: number): void;
}

/** Turns up to MOST_CHUNK_FRAMES frames into interleaved little-endian samples, valid until the next call. */
export type PcmPacker = (chunk: readonly Float32Array[]) => Uint8Array;

// Places in the kernel's memory, past its constants, with room between them for overruns.
const GAP = 64;
const LEFT = GAP;
const RIGHT = LEFT + 4 * MOST_CHUNK_FRAMES + GAP;
const INTERLEAVED = RIGHT + 4 * MOST_CHUNK_FRAMES + GAP;

function simdPacker(width: number): PcmPacker {
  const { exports, memory } = instantiateKernel<PcmKernel>(wasm, INTERLEAVED + 8 * MOST_CHUNK_FRAMES);
  const floats = new Float32Array(memory);
  return ([left, right]) => {
    const at = right ? INTERLEAVED : LEFT;
    const count = right ? 2 * left.length : left.length;
    floats.set(left, LEFT / 4);
    if (right) {
      floats.set(right, RIGHT / 4);
      exports.interleave(LEFT, RIGHT, INTERLEAVED, left.length);
    }
    // Packing in place is safe: the writing never catches up with the reading.
    if (width === 2) exports.pack16(at, at, count);
    if (width === 3) exports.pack24(at, at, count);
    return new Uint8Array(memory, at, count * width);
  };
}

/** Triangular noise between -1 and 1: the difference of the two halves of a hashed counter. */
function ditherNoise(seed: number): () => number {
  const hash = (value: number): number => {
    const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return twice ^ (twice >>> 16);
  };
  let counter = hash(seed ^ hash(seed / 2 ** 32));
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    const bits = hash(counter);
    return ((bits >>> 16) - (bits & 0xffff)) / 65536;
  };
}

function scalarPacker({ channels, bitDepth }: EncodingOptions, noise: (() => number) | undefined): PcmPacker {
  const width = bytesPerSample(bitDepth);
  const scale = 2 ** (8 * width - 1);
  const bytes = new Uint8Array(MOST_CHUNK_FRAMES * channels * width + 4);
  const view = viewOf(bytes);
  return (chunk) => {
    let at = 0;
    for (let frame = 0; frame < chunk[0].length; frame++) {
      for (let channel = 0; channel < channels; channel++, at += width) {
        const sample = chunk[channel][frame];
        if (bitDepth === "float") {
          view.setFloat32(at, sample, true);
        } else {
          const whole = Math.floor(sample * scale + (noise ? noise() : 0) + 0.5);
          // The next sample overwrites the bytes that a narrow one doesn't need.
          view.setInt32(at, Math.max(-scale, Math.min(scale - 1, whole)), true);
        }
      }
    }
    return bytes.subarray(0, at);
  };
}

export function createPcmPacker(options: EncodingOptions): PcmPacker {
  const { channels, bitDepth, ditherSeed } = options;
  const width = bytesPerSample(bitDepth);
  if (ditherSeed !== undefined && width < 4) return scalarPacker(options, ditherNoise(ditherSeed));
  return channels > 2 || bitDepth === 32 ? scalarPacker(options, undefined) : simdPacker(width);
}
