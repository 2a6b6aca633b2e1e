// Samples that are sound files of their own.
import { type DecodedAudio, readAudio } from "../read.js";
import { foldDown } from "../speakers.js";
import type { BankSample, SampleData, SampleOutline } from "./bank.js";
import type { ByteSource } from "./byteSource.js";
import { BANK_LIMITS } from "./limits.js";
import { outlineOf } from "./outline.js";

/** Half the memory, for the many recordings that have only 16 bits. */
function narrowed(samples: Float32Array): Int16Array | Float32Array {
  for (let index = 0; index < samples.length; index++) {
    const scaled = samples[index] * 2 ** 15;
    if (scaled !== (scaled << 16) >> 16) return samples;
  }
  const words = new Int16Array(samples.length);
  for (let index = 0; index < samples.length; index++) words[index] = samples[index] * 2 ** 15;
  return words;
}

type Recording = Pick<DecodedAudio, "sampleRate" | "channels" | "loop">;

/** The player only goes forwards, so a loop's way back is written out after it. */
export function sampleDataOf({ sampleRate, channels, loop }: Recording): SampleData {
  if (loop === undefined || loop.direction === "forward") return { sampleRate, channels: channels.map(narrowed), loop };
  // A loop that alternates doesn't play its two ends twice.
  const spared = loop.direction === "alternating" ? 1 : 0;
  const unrolled = channels.map((samples) => {
    const back = samples.slice(loop.start + spared, loop.end - spared).reverse();
    const all = new Float32Array(loop.end + back.length);
    all.set(samples.subarray(0, loop.end));
    all.set(back, loop.end);
    return narrowed(all);
  });
  const start = loop.direction === "alternating" ? loop.start : loop.end;
  return { sampleRate, channels: unrolled, loop: { start, end: unrolled[0].length } };
}

export function heldSample(name: string, data: SampleData, root?: number): BankSample {
  const outline = {
    sampleRate: data.sampleRate,
    length: data.channels[0].length,
    mayLoop: data.loop !== undefined,
    root,
  };
  return { name, outline: () => outline, load: async () => data };
}

/** Decodes the file now only if its headers don't tell enough. Rejects with an `AudioFileError`. */
export async function fileSample(name: string, source: ByteSource, needsRoot: boolean): Promise<BankSample> {
  const decode = (maxSamples: number): Promise<DecodedAudio> => readAudio(source.read(0, source.size), { maxSamples });
  const measure = async (): Promise<SampleOutline> => {
    const { sampleRate, channels, loop, root } = await decode(BANK_LIMITS.playedSamples);
    return { sampleRate, length: channels[0].length, mayLoop: loop !== undefined, root };
  };
  const outline = (needsRoot ? undefined : outlineOf(source)) ?? (await measure());
  return {
    name,
    outline: () => outline,
    async load(mostSamples: number): Promise<SampleData> {
      const sound = await decode(mostSamples);
      return sampleDataOf({ ...sound, channels: foldDown(sound.channels, sound.speakers) });
    },
  };
}
