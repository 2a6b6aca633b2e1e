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

/** A decoder's filter bank delays the sound by this many samples. */
export const DECODER_DELAY = 529;
/** The silence that LAME puts before the sound. */
export const LAME_DELAY = 576;

export function samplesPerFrame(sampleRate: number): number {
  return sampleRate >= 32000 ? 1152 : 576;
}

/** Not a whole number at every rate: some frames then have one byte of padding. */
export function meanFrameBytes(sampleRate: number, bitRate: number): number {
  return (samplesPerFrame(sampleRate) * bitRate * 125) / sampleRate;
}

/** Where an Xing or Info tag starts in its frame: after the header and the side information. */
export function infoTagOffset(sampleRate: number, channels: number): number {
  if (sampleRate >= 32000) return channels === 1 ? 21 : 36;
  return channels === 1 ? 13 : 21;
}

export interface FrameHeader {
  readonly sampleRate: number;
  readonly channels: number;
  /** The size of the whole frame. */
  readonly bytes: number;
}

/** The header of a layer 3 frame, if one starts here. */
export function frameHeaderAt(bytes: Uint8Array, at: number): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xe6) !== 0xe2 || at + 4 > bytes.length) return undefined;
  const sampleRate: number | undefined = MPEG_SAMPLE_RATES[(bytes[at + 1] >> 3) & 3][(bytes[at + 2] >> 2) & 3];
  const bitRate: number | undefined = sampleRate && layer3BitRates(sampleRate)[(bytes[at + 2] >> 4) - 1];
  if (!bitRate) return undefined;
  return {
    sampleRate,
    channels: bytes[at + 3] >> 6 === 3 ? 1 : 2,
    bytes: Math.floor(meanFrameBytes(sampleRate, bitRate)) + ((bytes[at + 2] >> 1) & 1),
  };
}

/** The header of an unpadded mono or joint-stereo frame with no checksum. */
export function frameHeaderBytes(sampleRate: number, channels: number, bitRate: number): Uint8Array {
  const version = MPEG_SAMPLE_RATES.findIndex((rates) => rates.includes(sampleRate));
  const rateCode = MPEG_SAMPLE_RATES[version].indexOf(sampleRate);
  const bitRateCode = layer3BitRates(sampleRate).indexOf(bitRate) + 1;
  return Uint8Array.of(0xff, 0xe3 | (version << 3), (bitRateCode << 4) | (rateCode << 2), channels === 1 ? 0xc4 : 0x44);
}
