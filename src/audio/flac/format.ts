// What the encoder and the decoder share of the FLAC format (RFC 9639).
import { type Crc, createCrc } from "../crc.js";

/** The first 15 bits of every frame. */
export const FRAME_SYNC = 0x7ffc;
export const STREAM_INFO_BYTES = 34;

/** Codes 0 to 7 in a frame's header stand for 1 to 8 independent channels. These stand for two coupled ones. */
export const STEREO = { leftSide: 8, sideRight: 9, midSide: 10 } as const;

/** A fixed subframe's type has its order added, and an LPC subframe's its order less one. */
export const SUBFRAME = { constant: 0, verbatim: 1, fixed: 8, lpc: 32 } as const;

/** By order. The first coefficient is for the latest sample. */
export const FIXED_PREDICTORS: readonly (readonly number[])[] = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];

/** The difference of two channels needs one more bit than they do. */
export function isSideChannel(assignment: number, channel: number): boolean {
  return assignment >= STEREO.leftSide && channel === (assignment === STEREO.sideRight ? 0 : 1);
}

export interface FrameChecksums {
  readonly header: Crc;
  readonly frame: Crc;
}

export function frameChecksums(): FrameChecksums {
  return { header: createCrc(8, 0x07), frame: createCrc(16, 0x8005) };
}

/** A frame's header counts these from 1. */
export const CODED_RATES: readonly number[] = [
  88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000,
];

/** Code 0 sends a decoder to the stream's header. After these three, the frame's header ends with the rate. */
export const STATED_RATES: readonly { code: number; bits: number; unit: number }[] = [
  { code: 12, bits: 8, unit: 1000 },
  { code: 13, bits: 16, unit: 1 },
  { code: 14, bits: 16, unit: 10 },
];

export const METADATA = { streamInfo: 0, comments: 4, last: 0x80 } as const;
