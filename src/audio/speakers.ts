// Where the channels of a surround file stand, and how they fold down to two.

/** What a channel gives to the left side and to the right. */
export type Speaker = readonly [left: number, right: number];

// The levels of ITU-R BS.775. It drops the low-frequency channel, but a sample may have all its sound there.
const LEFT: Speaker = [1, 0];
const RIGHT: Speaker = [0, 1];
const CENTRE: Speaker = [Math.SQRT1_2, Math.SQRT1_2];
const SURROUND_LEFT: Speaker = [Math.SQRT1_2, 0];
const SURROUND_RIGHT: Speaker = [0, Math.SQRT1_2];
const SURROUND_CENTRE: Speaker = [0.5, 0.5];
const LOW_FREQUENCY: Speaker = [0.5, 0.5];

const SURROUND_PAIR: readonly Speaker[] = [SURROUND_LEFT, SURROUND_RIGHT];
const HIGH_ROW: readonly Speaker[] = [SURROUND_LEFT, SURROUND_CENTRE, SURROUND_RIGHT];

/** By the bits of a WAV file's channel mask: the front, the back, the inner front, the sides, and those overhead. */
const BY_MASK_BIT: readonly Speaker[] = [
  ...[LEFT, RIGHT, CENTRE, LOW_FREQUENCY, ...SURROUND_PAIR, LEFT, RIGHT, SURROUND_CENTRE, ...SURROUND_PAIR],
  ...[SURROUND_CENTRE, ...HIGH_ROW, ...HIGH_ROW],
];

/** By the number of channels, for a file that states no mask. These are FLAC's, and WAV's by custom. */
const USUAL_MASKS: Readonly<Record<number, number>> = { 3: 0x7, 4: 0x33, 5: 0x37, 6: 0x3f, 7: 0x70f, 8: 0x63f };
const STEREO_MASK = 0x3;

const VORBIS_ORDERS: Readonly<Record<number, readonly Speaker[]>> = {
  3: [LEFT, CENTRE, RIGHT],
  5: [LEFT, CENTRE, RIGHT, ...SURROUND_PAIR],
  6: [LEFT, CENTRE, RIGHT, ...SURROUND_PAIR, LOW_FREQUENCY],
  7: [LEFT, CENTRE, RIGHT, ...SURROUND_PAIR, SURROUND_CENTRE, LOW_FREQUENCY],
  8: [LEFT, CENTRE, RIGHT, ...SURROUND_PAIR, ...SURROUND_PAIR, LOW_FREQUENCY],
};

/** Nothing for a mask of 0, which states no places. */
export function speakersOfMask(mask: number): readonly Speaker[] | undefined {
  return mask ? BY_MASK_BIT.filter((_, bit) => mask & (1 << bit)) : undefined;
}

/** Vorbis and Opus put the centre second. Nothing where their order is the usual one. */
export function vorbisSpeakers(count: number): readonly Speaker[] | undefined {
  return VORBIS_ORDERS[count];
}

function mix(channels: readonly Float32Array[], levelOf: (channel: number) => number): Float32Array {
  const sums = new Float32Array(channels[0].length);
  channels.forEach((samples, channel) => {
    const level = levelOf(channel);
    if (level !== 0) for (let index = 0; index < sums.length; index++) sums[index] += level * samples[index];
  });
  return sums;
}

/**
 * Makes the first two channels of a surround sound its whole left and right side. One more channel follows them, which
 * makes the mean of the three that of the original channels. A channel with no known place stands in the centre.
 */
export function foldDown(channels: Float32Array[], speakers?: readonly Speaker[]): Float32Array[] {
  if (channels.length <= 2) return channels;
  const places = speakers ?? speakersOfMask(USUAL_MASKS[channels.length] ?? STEREO_MASK) ?? [];
  const left = (channel: number): number => (places[channel] ?? CENTRE)[0];
  const right = (channel: number): number => (places[channel] ?? CENTRE)[1];
  const rest = (channel: number): number => 3 / channels.length - left(channel) - right(channel);
  return [left, right, rest].map((levelOf) => mix(channels, levelOf));
}
