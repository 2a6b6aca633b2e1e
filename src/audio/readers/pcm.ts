import { wasm } from "../../generated/wat/unpack.js";
import { viewOf } from "../bytes.js";
import { instantiateKernel, type Kernel } from "../kernel.js";
import { allocateChannels, checkFinite, type ReadLimits } from "./sound.js";

/** Interleaved samples of a fixed size. Integers narrower than their `width` fill its high bits. */
export interface PcmLayout {
  readonly kind: "signed" | "unsigned" | "float" | "a-law" | "mu-law";
  /** Bytes to a sample: 4 or 8 for floats, 1 for the G.711 laws, else 1 to 8. */
  readonly width: number;
  readonly little: boolean;
}

interface UnpackKernel {
  unpack(from: number, stride: number, to: number, count: number, spare: number, bigEndian: number, flip: number): void;
}

const BLOCK_BYTES = 32768;
/** Kept, because a kit has hundreds of files. */
let kernel: Kernel<UnpackKernel> | undefined;

function aLaw(byte: number): number {
  const code = byte ^ 0x55;
  const exponent = (code >> 4) & 7;
  const step = ((code & 15) << 4) + 8;
  const magnitude = exponent === 0 ? step : (step + 256) << (exponent - 1);
  return (code & 0x80 ? magnitude : -magnitude) / 32768;
}

function muLaw(byte: number): number {
  const code = ~byte;
  const magnitude = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
  return (code & 0x80 ? -magnitude : magnitude) / 32768;
}

function unpackIntegers(data: Uint8Array, { kind, width, little }: PcmLayout, channels: Float32Array[]): void {
  kernel ??= instantiateKernel<UnpackKernel>(wasm, 5 * BLOCK_BYTES);
  const { exports, memory } = kernel;
  const stride = width * channels.length;
  const blockFrames = Math.floor(BLOCK_BYTES / stride);
  // Of a sample wider than a word, the highest four bytes hold more than a float can.
  const skipped = little ? Math.max(0, width - 4) : 0;
  const spare = 8 * Math.max(0, 4 - width);
  const flip = kind === "unsigned" ? 1 << 31 : 0;
  for (let first = 0; first < channels[0].length; first += blockFrames) {
    const count = Math.min(blockFrames, channels[0].length - first);
    new Uint8Array(memory).set(data.subarray(first * stride, (first + count) * stride));
    channels.forEach((samples, channel) => {
      exports.unpack(channel * width + skipped, stride, BLOCK_BYTES, count, spare, Number(!little), flip);
      samples.set(new Float32Array(memory, BLOCK_BYTES, count), first);
    });
  }
}

function sampleReader(data: Uint8Array, { kind, width, little }: PcmLayout): (at: number) => number {
  if (kind === "a-law") return (at) => aLaw(data[at]);
  if (kind === "mu-law") return (at) => muLaw(data[at]);
  const view = viewOf(data);
  return width === 4 ? (at) => view.getFloat32(at, little) : (at) => view.getFloat64(at, little);
}

export function decodePcm(data: Uint8Array, count: number, layout: PcmLayout, limits: ReadLimits): Float32Array[] {
  const stride = layout.width * count;
  const channels = allocateChannels(count, Math.floor(data.length / stride), limits);
  if (layout.kind === "signed" || layout.kind === "unsigned") {
    unpackIntegers(data, layout, channels);
    return channels;
  }
  const read = sampleReader(data, layout);
  channels.forEach((samples, channel) => {
    for (let index = 0, at = channel * layout.width; index < samples.length; index++, at += stride) {
      samples[index] = read(at);
    }
  });
  return checkFinite(channels);
}
