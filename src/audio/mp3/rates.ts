import { layer3BitRates, MPEG_SAMPLE_RATES } from "./frame.js";

/** The rate itself if MP3 has it; else 44,100 Hz for its multiples, and otherwise the next one up, or the highest. */
export function mp3SampleRate(sampleRate: number): number {
  if (sampleRate % 44100 === 0) return 44100;
  return Math.min(48000, ...MPEG_SAMPLE_RATES.flat().filter((rate) => rate >= sampleRate));
}

/** The bit rates that the encoder offers at one of MP3's sample rates. */
export function mp3BitRates(sampleRate: number): number[] {
  const highest = sampleRate >= 16000 ? 320 : 64;
  return layer3BitRates(sampleRate).filter((bitRate) => bitRate <= highest && bitRate !== 56 && bitRate !== 144);
}
