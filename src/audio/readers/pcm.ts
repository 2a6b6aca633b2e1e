import { viewOf } from "../bytes.js";
import { allocateChannels, type ReadLimits } from "./sound.js";

/** Interleaved samples of a fixed size. Integers narrower than their `width` fill its high bits. */
export interface PcmLayout {
  readonly kind: "signed" | "unsigned" | "float" | "a-law" | "mu-law";
  /** Bytes to a sample: 4 or 8 for floats, 1 for the G.711 laws, else 1 to 8. */
  readonly width: number;
  readonly little: boolean;
}

type SampleReader = (at: number) => number;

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

function integerReader(data: Uint8Array, { kind, width, little }: PcmLayout): SampleReader {
  const view = viewOf(data);
  const flip = kind === "unsigned" ? 1 << 31 : 0;
  if (width === 1) return (at) => ((data[at] << 24) ^ flip) / 2 ** 31;
  if (width === 2) return (at) => ((view.getInt16(at, little) << 16) ^ flip) / 2 ** 31;
  if (width === 3) {
    const [high, low] = little ? [1, 0] : [0, 2];
    return (at) => (((view.getInt16(at + high, little) << 16) | (data[at + low] << 8)) ^ flip) / 2 ** 31;
  }
  const highWord = little ? width - 4 : 0;
  return (at) => (view.getInt32(at + highWord, little) ^ flip) / 2 ** 31;
}

function sampleReader(data: Uint8Array, layout: PcmLayout): SampleReader {
  const { kind, width, little } = layout;
  if (kind === "a-law") return (at) => aLaw(data[at]);
  if (kind === "mu-law") return (at) => muLaw(data[at]);
  if (kind !== "float") return integerReader(data, layout);
  const view = viewOf(data);
  return width === 4 ? (at) => view.getFloat32(at, little) : (at) => view.getFloat64(at, little);
}

export function decodePcm(data: Uint8Array, count: number, layout: PcmLayout, limits: ReadLimits): Float32Array[] {
  const stride = layout.width * count;
  const channels = allocateChannels(count, Math.floor(data.length / stride), limits);
  const read = sampleReader(data, layout);
  channels.forEach((samples, channel) => {
    for (let index = 0, at = channel * layout.width; index < samples.length; index++, at += stride) {
      samples[index] = read(at);
    }
  });
  return channels;
}
