// The silent first frame whose Xing ("Info") and LAME tags tell a player how much to cut from each end.
import { bigEndian, joinBytes, textAt, viewOf } from "../bytes.js";
import {
  type FrameHeader,
  frameHeaderBytes,
  infoTagOffset,
  LAME_DELAY,
  layer3BitRates,
  meanFrameBytes,
  samplesPerFrame,
} from "./frame.js";

/** The sizes of the Xing tag's optional fields, by flag bit: frames, bytes, seek table, quality. */
const XING_FIELDS: readonly number[] = [4, 4, 100, 4];
const GAPS_IN_LAME_TAG = 21;
const BOTH_TAGS_BYTES = 156;
const VBRI_OFFSET = 36;

export interface StreamInfo {
  /** How many frames of sound follow. */
  readonly frames?: number;
  /** The samples that the encoder added before and after the sound. */
  readonly gaps?: { readonly delay: number; readonly padding: number };
}

/** Undefined if the frame is an ordinary one, with sound in it. */
export function readInfoFrame(frame: Uint8Array, { sampleRate, channels }: FrameHeader): StreamInfo | undefined {
  if (textAt(frame, VBRI_OFFSET, 4) === "VBRI") return {};
  const start = infoTagOffset(sampleRate, channels);
  if (!["Xing", "Info"].includes(textAt(frame, start, 4))) return undefined;
  if (start + 12 > frame.length) return {};
  const view = viewOf(frame);
  const flags = view.getUint32(start + 4);
  const frames = flags & 1 ? view.getUint32(start + 8) : undefined;
  const lameTag = XING_FIELDS.reduce((at, size, bit) => at + (flags & (1 << bit) ? size : 0), start + 8);
  if (lameTag + GAPS_IN_LAME_TAG + 4 > frame.length || frame[lameTag] === 0) return { frames };
  const gaps = view.getUint32(lameTag + GAPS_IN_LAME_TAG) >>> 8;
  return { frames, gaps: { delay: gaps >> 12, padding: gaps & 0xfff } };
}

/** The LAME tag's CRC-16, which takes each byte's lowest bit first. */
export function lameChecksum(bytes: Uint8Array, soFar: number): number {
  let value = soFar;
  for (const byte of bytes) {
    value ^= byte;
    for (let bit = 0; bit < 8; bit++) value = (value >> 1) ^ (-(value & 1) & 0xa001);
  }
  return value;
}

export interface Mp3Stream {
  readonly sampleRate: number;
  readonly channels: number;
  readonly bitRate: number;
  /** The sound's own length in samples. */
  readonly length: number;
  readonly frames: number;
}

/** `soundBytes` and `checksum` are those of the frames that follow. */
export function infoFrame(stream: Mp3Stream, soundBytes: number, checksum: number): Uint8Array {
  const { sampleRate, channels, bitRate, length, frames } = stream;
  const start = infoTagOffset(sampleRate, channels);
  // At a low bit rate a frame is too small for the tags, so this one takes a higher rate.
  const fits = (rate: number): boolean => meanFrameBytes(sampleRate, rate) >= start + BOTH_TAGS_BYTES;
  const ownRate = Math.max(bitRate, Math.min(...layer3BitRates(sampleRate).filter(fits)));
  const frame = new Uint8Array(Math.floor(meanFrameBytes(sampleRate, ownRate)));
  const fileBytes = bigEndian(Math.min(frame.length + soundBytes, 0xffffffff), 4);
  const evenSeekTable = Uint8Array.from({ length: 100 }, (_, percent) => (256 * percent) / 100);
  const padding = frames * samplesPerFrame(sampleRate) - LAME_DELAY - length;
  const constantBitRate = 1;
  const tagged = joinBytes([
    ...[frameHeaderBytes(sampleRate, channels, ownRate), new Uint8Array(start - 4)],
    ...["Info", bigEndian(0b1111, 4), bigEndian(frames, 4), fileBytes, evenSeekTable, bigEndian(0, 4)],
    ...["LAME3.100", bigEndian(constantBitRate, 1), new Uint8Array(10), bigEndian(Math.min(bitRate, 255), 1)],
    ...[bigEndian((LAME_DELAY << 12) | padding, 3), new Uint8Array(4), fileBytes, bigEndian(checksum, 2)],
  ]);
  frame.set(joinBytes([tagged, bigEndian(lameChecksum(tagged, 0), 2)]));
  return frame;
}
