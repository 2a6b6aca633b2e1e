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
