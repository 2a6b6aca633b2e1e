import { AudioFileError } from "../error.js";
import { mp3BitRates, mp3SampleRate } from "../mp3/rates.js";
import { problemWithTags } from "../tags.js";
import type { AudioFormat, BitDepth, EncodingOptions } from "./encoder.js";
import { dataBytes } from "./uncompressed.js";

interface Capacity {
  readonly name: string;
  readonly depths: readonly BitDepth[];
  readonly channels: number;
  readonly sampleRate: number;
  /** The most bytes of samples, less room for a header. */
  readonly dataBytes: number;
  /** The lowest and the highest, in kbit/s, where any between them will do. */
  readonly bitRates?: readonly [number, number];
}

const ANY_DEPTH: readonly BitDepth[] = [16, 24, 32, "float"];
const ROOMY = { depths: ANY_DEPTH, channels: 64, sampleRate: 3_072_000, dataBytes: Number.MAX_SAFE_INTEGER };

const CAPACITIES: Readonly<Record<AudioFormat, Capacity>> = {
  wav: { ...ROOMY, name: "WAV" },
  // AIFF's sizes are signed 32-bit numbers.
  aiff: { ...ROOMY, name: "AIFF", dataBytes: 2 ** 31 - 128 },
  flac: { ...ROOMY, name: "FLAC", depths: [16, 24], channels: 8, sampleRate: 655_350 },
  mp3: { ...ROOMY, name: "MP3", channels: 2 },
  ogg: { ...ROOMY, name: "Ogg Vorbis", channels: 2, sampleRate: 200_000, bitRates: [32, 500] },
  opus: { ...ROOMY, name: "Opus", channels: 2, bitRates: [6, 510] },
  smp: { ...ROOMY, name: "Sample Vision (.smp)", depths: [16], dataBytes: 2 ** 32 - 512 },
};

function alternatives(values: readonly (string | number)[]): string {
  return values.length === 1 ? `${values[0]}` : `${values.slice(0, -1).join(", ")} or ${values.at(-1)}`;
}

function isWholeBetween(value: number, lowest: number, highest: number): boolean {
  return Number.isInteger(value) && value >= lowest && value <= highest;
}

export const AUDIO_FORMATS = Object.keys(CAPACITIES) as readonly AudioFormat[];

function findProblem(options: EncodingOptions): string | undefined {
  const { format, sampleRate, channels, length, bitDepth, bitRate, loopPoints } = options;
  if (!Object.hasOwn(CAPACITIES, format)) {
    return `the format must be ${alternatives(AUDIO_FORMATS)}, not ${format}`;
  }
  const most = CAPACITIES[format];
  if (!most.depths.includes(bitDepth)) {
    return `${most.name} takes a bit depth of ${alternatives(most.depths)}, not ${bitDepth}`;
  }
  if (!isWholeBetween(sampleRate, 1, most.sampleRate)) {
    return `${most.name} takes a whole sample rate of up to ${most.sampleRate} Hz, not ${sampleRate}`;
  }
  if (!isWholeBetween(channels, 1, most.channels)) {
    return `${most.name} takes 1 to ${most.channels} channels, not ${channels}`;
  }
  if (!isWholeBetween(length, 0, 2 ** 36 - 1)) return `the length must be a whole number of samples, not ${length}`;
  const size = dataBytes(format === "smp" ? { ...options, channels: 1 } : options);
  if (size > most.dataBytes) {
    const [limit, needed] = [Math.round(most.dataBytes / 2 ** 30), (size / 2 ** 30).toFixed(2)];
    return `${most.name} holds at most ${limit} GB, and this sound needs ${needed} GB; write WAV or FLAC instead`;
  }
  if (format === "mp3" && bitRate !== undefined) {
    const allowed = mp3BitRates(mp3SampleRate(sampleRate));
    if (!allowed.includes(bitRate)) {
      return `MP3 at ${sampleRate} Hz takes a bit rate of ${alternatives(allowed)} kbit/s, not ${bitRate}`;
    }
  }
  if (most.bitRates && bitRate !== undefined && !isWholeBetween(bitRate, ...most.bitRates)) {
    return `${most.name} takes a bit rate of ${most.bitRates.join(" to ")} kbit/s, not ${bitRate}`;
  }
  if (loopPoints !== undefined) {
    const { start, end } = loopPoints;
    if (!isWholeBetween(end, 1, Math.min(length, 2 ** 32)) || !isWholeBetween(start, 0, end - 1)) {
      return `the loop from sample ${start} to ${end} doesn't fit a sound of ${length} samples`;
    }
  }
  return problemWithTags(options.tags ?? {});
}

/** Throws an `AudioFileError` if the format can't hold such sound. Cheap, so call it before rendering anything. */
export function checkEncoding(options: EncodingOptions): void {
  const problem = findProblem(options);
  if (problem) throw new AudioFileError(problem);
}
