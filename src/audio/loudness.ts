// The arithmetic of ITU-R BS.1770: the K-weighting filter at any sample rate, and gating.

/** Loudness is measured in blocks of 400 ms that start every 100 ms. A hop is one such step. */
export const HOPS_PER_SECOND = 10;
export const HOPS_PER_BLOCK = 4;
export const BLOCK_SECONDS: number = HOPS_PER_BLOCK / HOPS_PER_SECOND;

const OFFSET_LU = -0.691;
export const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;

// The analogue filters whose bilinear transforms at 48 kHz are the standard's two stages.
const SHELF_HERTZ = 1681.974450955533;
const SHELF_Q = 0.7071752369554196;
const SHELF_DECIBELS = 3.999843853973347;
const SHELF_MIDDLE_EXPONENT = 0.4996667741545416;
const HIGH_PASS_HERTZ = 38.13547087602444;

/** gain · ((1 - z⁻¹) / (1 - pole z⁻¹))² · (1 + b1 z⁻¹ + b2 z⁻²) / (1 + a1 z⁻¹ + a2 z⁻²) */
export interface KWeighting {
  readonly gain: number;
  readonly pole: number;
  readonly b1: number;
  readonly b2: number;
  readonly a1: number;
  readonly a2: number;
}

/**
 * The high-pass stage has a Q of 0.5003. Taking it as 0.5 moves the response by under 0.006 dB, and splits the stage
 * into two one-pole filters, which stay accurate in 32-bit floats at any rate.
 */
export function kWeighting(sampleRate: number): KWeighting {
  const warp = (hertz: number): number => Math.tan(Math.PI * Math.min(hertz / sampleRate, 0.45));
  const corner = warp(HIGH_PASS_HERTZ);
  const k = warp(SHELF_HERTZ);
  const high = 10 ** (SHELF_DECIBELS / 20);
  const middle = (high ** SHELF_MIDDLE_EXPONENT * k) / SHELF_Q;
  const b0 = high + middle + k * k;
  const a0 = 1 + k / SHELF_Q + k * k;
  return {
    gain: b0 / a0,
    pole: (1 - corner) / (1 + corner),
    b1: (2 * (k * k - high)) / b0,
    b2: (high - middle + k * k) / b0,
    a1: (2 * (k * k - 1)) / a0,
    a2: (1 - k / SHELF_Q + k * k) / a0,
  };
}

/**
 * In LUFS, or undefined if no block passes the gate. A block's power is its K-weighted mean square, summed over the
 * channels, and `meanOfBlocksOver` gives the mean of the powers that are over a gate.
 */
export function integratedLoudness(meanOfBlocksOver: (gate: number) => number): number | undefined {
  const absoluteGate = 10 ** ((ABSOLUTE_GATE_LUFS - OFFSET_LU) / 10);
  const relativeGate = meanOfBlocksOver(absoluteGate) * 10 ** (RELATIVE_GATE_LU / 10);
  const loudness = OFFSET_LU + 10 * Math.log10(meanOfBlocksOver(Math.max(absoluteGate, relativeGate)));
  return Number.isFinite(loudness) ? loudness : undefined;
}
