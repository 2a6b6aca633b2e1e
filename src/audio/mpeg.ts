/** By the two version bits of a frame's header (MPEG 2.5, none, 2, 1), then by its two rate bits. */
export const MPEG_SAMPLE_RATES: readonly (readonly number[])[] = [
  [11025, 12000, 8000],
  [],
  [22050, 24000, 16000],
  [44100, 48000, 32000],
];

/** Layer 3's bit rates in kbit/s. A frame's header counts them from 1. */
export function layer3BitRates(sampleRate: number): number[] {
  return sampleRate >= 32000
    ? [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320]
    : [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
}
