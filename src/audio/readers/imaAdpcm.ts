import { viewOf } from "../bytes.js";
import { allocateChannels, type ReadLimits } from "./sound.js";

const STEPS: readonly number[] = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];
const STEP_CHANGES: readonly number[] = [-1, -1, -1, -1, 2, 4, 6, 8];

export const QUICKTIME_PACKET_FRAMES = 64;
const QUICKTIME_PACKET_BYTES = 34;

class ImaDecoder {
  predictor: number = 0;
  stepIndex: number = 0;

  restart(predictor: number, stepIndex: number): void {
    this.predictor = predictor;
    this.stepIndex = Math.min(stepIndex, STEPS.length - 1);
  }

  /** Decodes two samples from each byte, the low half first. */
  expand(bytes: Uint8Array, from: number, count: number, samples: Float32Array, start: number): void {
    for (let index = 0; index < count; index++) {
      samples[start + 2 * index] = this.next(bytes[from + index] & 15);
      samples[start + 2 * index + 1] = this.next(bytes[from + index] >> 4);
    }
  }

  private next(code: number): number {
    const step = STEPS[this.stepIndex];
    const change = (step >> 3) + (code & 4 ? step : 0) + (code & 2 ? step >> 1 : 0) + (code & 1 ? step >> 2 : 0);
    const predictor = Math.max(-32768, Math.min(32767, this.predictor + (code & 8 ? -change : change)));
    this.restart(predictor, Math.max(0, this.stepIndex + STEP_CHANGES[code & 7]));
    return predictor / 32768;
  }
}

/** A WAV block has a 4-byte header for each channel, which holds one sample, then 4 bytes of each channel in turn. */
export function imaWavFrames(bytes: number, count: number, blockBytes: number): number {
  const inBlock = (size: number): number => Math.max(0, Math.floor(size / (4 * count)) * 8 - 7);
  return Math.floor(bytes / blockBytes) * inBlock(blockBytes) + inBlock(bytes % blockBytes);
}

export function decodeImaWav(data: Uint8Array, count: number, blockBytes: number, limits: ReadLimits): Float32Array[] {
  const channels = allocateChannels(count, imaWavFrames(data.length, count, blockBytes), limits);
  const view = viewOf(data);
  const decoder = new ImaDecoder();
  const round = 4 * count;
  channels.forEach((samples, channel) => {
    for (let block = 0, index = 0; index < samples.length; block += blockBytes) {
      const header = block + 4 * channel;
      decoder.restart(view.getInt16(header, true), data[header + 2]);
      samples[index++] = decoder.predictor / 32768;
      for (let at = round; at + round <= blockBytes && index < samples.length; at += round, index += 8) {
        decoder.expand(data, header + at, 4, samples, index);
      }
    }
  });
  return channels;
}

/** Apple's "ima4": packets of each channel in turn, whose header holds only the high 9 bits of the predictor. */
export function decodeImaQuickTime(data: Uint8Array, count: number, limits: ReadLimits): Float32Array[] {
  const packets = Math.floor(data.length / (QUICKTIME_PACKET_BYTES * count));
  const channels = allocateChannels(count, packets * QUICKTIME_PACKET_FRAMES, limits);
  const view = viewOf(data);
  channels.forEach((samples, channel) => {
    const decoder = new ImaDecoder();
    for (let packet = 0; packet < packets; packet++) {
      const at = (packet * count + channel) * QUICKTIME_PACKET_BYTES;
      const header = view.getInt16(at);
      const [predictor, stepIndex] = [header & ~127, header & 127];
      const continues = stepIndex === decoder.stepIndex && Math.abs(predictor - decoder.predictor) < 128;
      if (!continues) decoder.restart(predictor, stepIndex);
      decoder.expand(data, at + 2, QUICKTIME_PACKET_FRAMES / 2, samples, packet * QUICKTIME_PACKET_FRAMES);
    }
  });
  return channels;
}
