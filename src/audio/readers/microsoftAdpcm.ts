// Microsoft ADPCM: each sample is predicted from the two before it, and a 4-bit code corrects the prediction.
import { viewOf } from "../bytes.js";
import { allocateChannels, damaged, type ReadLimits } from "./sound.js";

/** A block starts with, for each channel: a predictor's number, a step, and two samples. */
export const MICROSOFT_HEADER_BYTES = 7;

/** In 256ths, for the latest sample and the one before. A file lists these seven, and may add its own. */
const STANDARD_PREDICTORS: readonly number[] = [256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232];
/** By code: what the step is multiplied by afterwards, in 256ths. */
const STEP_FACTORS: readonly number[] = [
  230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230,
];
const SMALLEST_STEP = 16;
/** Far past full scale. It keeps the arithmetic within 32 bits. */
const LARGEST_STEP = 2 ** 21;
const PREDICTORS_IN_FORMAT = 22;

export function microsoftFrames(bytes: number, count: number, blockBytes: number): number {
  const header = MICROSOFT_HEADER_BYTES * count;
  const inBlock = (size: number): number => (size < header ? 0 : 2 + Math.floor((2 * (size - header)) / count));
  return Math.floor(bytes / blockBytes) * inBlock(blockBytes) + inBlock(bytes % blockBytes);
}

function predictorsOf(formatChunk: Uint8Array): readonly number[] {
  const pairs = Math.floor((formatChunk.length - PREDICTORS_IN_FORMAT) / 4);
  if (2 * pairs < STANDARD_PREDICTORS.length) return STANDARD_PREDICTORS;
  const view = viewOf(formatChunk);
  return Array.from({ length: 2 * pairs }, (_, index) => view.getInt16(PREDICTORS_IN_FORMAT + 2 * index, true));
}

export function decodeMicrosoftAdpcm(
  data: Uint8Array,
  count: number,
  blockBytes: number,
  limits: ReadLimits,
  formatChunk: Uint8Array,
): Float32Array[] {
  const channels = allocateChannels(count, microsoftFrames(data.length, count, blockBytes), limits);
  const blockFrames = microsoftFrames(blockBytes, count, blockBytes);
  const predictors = predictorsOf(formatChunk);
  const view = viewOf(data);
  channels.forEach((samples, channel) => {
    for (let block = 0, index = 0; index < samples.length; block += blockBytes) {
      const end = Math.min(samples.length, index + blockFrames);
      const pair = 2 * data[block + channel];
      if (pair >= predictors.length) throw damaged("WAV", `the ADPCM block at sample ${index} has no valid predictor`);
      const field = (place: number): number => view.getInt16(block + count + 2 * (place * count + channel), true);
      let [step, latest, earlier] = [field(0), field(1), field(2)];
      samples[index++] = earlier / 32768;
      samples[index++] = latest / 32768;
      // The channels' codes take turns, the high half of a byte first.
      for (let half = 2 * MICROSOFT_HEADER_BYTES * count + channel; index < end; half += count) {
        const code = (data[block + (half >> 1)] >> (half & 1 ? 0 : 4)) & 15;
        const predicted = (latest * predictors[pair] + earlier * predictors[pair + 1]) >> 8;
        earlier = latest;
        latest = Math.max(-32768, Math.min(32767, predicted + (code < 8 ? code : code - 16) * step));
        step = Math.max(SMALLEST_STEP, Math.min(LARGEST_STEP, (step * STEP_FACTORS[code]) >> 8));
        samples[index++] = latest / 32768;
      }
    }
  });
  return channels;
}
