// One sample of a SoundFont: 16 or 24 bits, or in version 3 a whole compressed file.
import { viewOf } from "../../bytes.js";
import { AudioFileError } from "../../error.js";
import { readAudio } from "../../read.js";
import { checkLayout, checkSize } from "../../readers/sound.js";
import { type BankSample, inSample, type Loop, type SampleData, type SampleOutline } from "../bank.js";
import { type ByteSource, partOf } from "../byteSource.js";
import { type ChunkPlace, outlineOf } from "../outline.js";

export interface FontSample extends BankSample {
  readonly loop: Loop;
  readonly rootKey: number;
  /** In cents. */
  readonly correction: number;
}

const IS_COMPRESSED = 0x10;
const IS_IN_ROM = 0x8000;

function wordsIn(bytes: Uint8Array): Int16Array {
  const aligned = bytes.byteOffset % 2 === 0 ? bytes : new Uint8Array(bytes);
  return new Int16Array(aligned.buffer, aligned.byteOffset, aligned.length >> 1);
}

function withLowBytes(high: Uint8Array, low: Uint8Array): Float32Array {
  const words = viewOf(high);
  const samples = new Float32Array(Math.min(low.length, high.length >> 1));
  for (let at = 0; at < samples.length; at++) samples[at] = (words.getInt16(2 * at, true) * 256 + low[at]) / 2 ** 23;
  return samples;
}

/** `sound` holds the chunks of the file's `sdta` list. A fault in a sample shows only if the sample is played. */
export function readSampleHeader(
  name: string,
  header: DataView,
  source: ByteSource,
  sound: ReadonlyMap<string, ChunkPlace>,
): FontSample {
  const [start, end, loopStart, loopEnd, sampleRate] = [20, 24, 28, 32, 36].map((at) => header.getUint32(at, true));
  const kind = header.getUint16(44, true);
  // A compressed sample's place is in bytes, and its loop counts from its own start.
  const isCompressed = (kind & IS_COMPRESSED) !== 0;
  const [width, origin] = isCompressed ? [1, 0] : [2, start];

  const part = (): ByteSource => {
    if (kind & IS_IN_ROM) throw new AudioFileError("the sound lies in a sound card's memory, not in the file");
    const { start: first = 0, size = 0 } = sound.get("smpl") ?? {};
    if (start > end || end * width > size) throw new AudioFileError("the start or the end lies outside the file");
    checkLayout(sampleRate, 1);
    return partOf(source, first + start * width, (end - start) * width);
  };
  const measure = (): SampleOutline => {
    const bytes = part();
    const length = isCompressed ? outlineOf(bytes)?.length : end - start;
    if (length === undefined) throw new AudioFileError("the compressed sound is damaged");
    return { sampleRate, length, mayLoop: true };
  };
  const load = async (maxSamples: number): Promise<SampleData> => {
    const place = part();
    checkSize(isCompressed ? 0 : end - start, { maxSamples });
    const bytes = place.read(0, place.size);
    if (isCompressed) return { sampleRate, channels: (await readAudio(bytes, { maxSamples })).channels.slice(0, 1) };
    const low = sound.get("sm24");
    const hasLowBytes = low !== undefined && 2 * low.size >= (sound.get("smpl") as ChunkPlace).size;
    const samples = hasLowBytes ? withLowBytes(bytes, source.read(low.start + start, end - start)) : wordsIn(bytes);
    return { sampleRate, channels: [samples] };
  };
  let known: SampleOutline | undefined;
  return {
    name,
    loop: { start: loopStart - origin, end: loopEnd - origin },
    rootKey: header.getUint8(40) > 127 ? 60 : header.getUint8(40),
    correction: header.getInt8(41),
    outline(): SampleOutline {
      try {
        known ??= measure();
        return known;
      } catch (error) {
        throw inSample(name, error);
      }
    },
    load,
  };
}
