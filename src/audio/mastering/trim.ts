import { fromDecibels } from "../decibels.js";
import { PAGE_FRAMES, type Sound } from "./sound.js";

const TRIM_LEVEL: number = fromDecibels(-80);

async function audibleLength(sound: Sound): Promise<number> {
  // Ever further back, since a sound that wasn't kept is computed from its start each time.
  for (let to = sound.shape.length, stride = PAGE_FRAMES; to > 0; to -= stride, stride *= 4) {
    let at = Math.max(0, to - stride);
    let length = 0;
    for await (const chunk of sound.play(at, to)) {
      for (const samples of chunk) {
        let end = samples.length;
        while (end > 0 && Math.abs(samples[end - 1]) < TRIM_LEVEL) end--;
        if (end > 0) length = Math.max(length, at + end);
      }
      at += chunk[0].length;
    }
    if (length > 0) return length;
  }
  return 1;
}

/** Without the end that stays below -80 dBFS. A silent sound keeps one sample. */
export async function trimmed(sound: Sound): Promise<Sound> {
  return { shape: { ...sound.shape, length: await audibleLength(sound) }, play: (from, to) => sound.play(from, to) };
}
