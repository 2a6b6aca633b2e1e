import { BadFrame, BitReader } from "./bitReader.js";
import {
  CODED_RATES,
  FRAME_SYNC,
  type FrameChecksums,
  frameChecksums,
  isSideChannel,
  STATED_RATES,
  STEREO,
} from "./format.js";
import { readSubframe } from "./readSubframe.js";

export interface FlacStream {
  readonly sampleRate: number;
  readonly count: number;
  readonly depth: number;
  /** 0 if the encoder didn't know it. */
  readonly length: number;
  readonly firstFrame: number;
}

export interface FrameHeader {
  readonly size: number;
  readonly assignment: number;
  readonly count: number;
  /** These two are 0 where the frame leaves them to the stream's header. */
  readonly sampleRate: number;
  readonly depth: number;
}

export interface Frame {
  readonly sampleRate: number;
  readonly depth: number;
  /** As whole numbers, valid until the next frame is read. */
  readonly channels: Float64Array[];
}

const LARGEST_BLOCK = 65536;
/** By a frame's code. Code 3 is reserved. */
const CODED_DEPTHS: readonly (number | undefined)[] = [0, 8, 12, undefined, 16, 20, 24, 32];

function readBlockSize(reader: BitReader, code: number): number {
  if (code === 0) throw new BadFrame();
  if (code === 1) return 192;
  if (code <= 5) return 144 << code;
  return code <= 7 ? reader.unsigned(code === 6 ? 8 : 16) + 1 : 1 << code;
}

function readRate(reader: BitReader, code: number): number {
  if (code <= CODED_RATES.length) return CODED_RATES[code - 1] ?? 0;
  const stated = STATED_RATES.find((each) => each.code === code);
  if (stated === undefined) throw new BadFrame();
  return reader.unsigned(stated.bits) * stated.unit;
}

/** Reads up to the header's checksum. */
function readFrameHeader(reader: BitReader): FrameHeader {
  if (reader.unsigned(16) >> 1 !== FRAME_SYNC) throw new BadFrame();
  const [sizeCode, rateCode, assignment] = [reader.unsigned(4), reader.unsigned(4), reader.unsigned(4)];
  const depth = CODED_DEPTHS[reader.unsigned(4) >> 1];
  if (depth === undefined || assignment > STEREO.midSide) throw new BadFrame();
  // The frame's number is coded as UTF-8 is.
  const numberBytes = Math.clz32(~(reader.unsigned(8) << 24));
  for (let byte = 1; byte < numberBytes; byte++) reader.unsigned(8);
  const size = readBlockSize(reader, sizeCode);
  const count = assignment >= STEREO.leftSide ? 2 : assignment + 1;
  return { size, assignment, count, sampleRate: readRate(reader, rateCode), depth };
}

/** The header of a frame, if one with the right checksum starts here. */
export function frameHeaderAt(bytes: Uint8Array, at: number, checksums: FrameChecksums): FrameHeader | undefined {
  if (bytes[at] !== 0xff || bytes[at + 1] >> 1 !== (FRAME_SYNC & 0x7f)) return undefined;
  try {
    const reader = new BitReader(bytes, at);
    const header = readFrameHeader(reader);
    return checksums.header(bytes.subarray(at, reader.at)) === reader.unsigned(8) ? header : undefined;
  } catch (error) {
    if (error instanceof BadFrame) return undefined;
    throw error;
  }
}

function uncouple([first, second]: Float64Array[], assignment: number): void {
  for (let index = 0; index < first.length; index++) {
    if (assignment === STEREO.sideRight) {
      first[index] += second[index];
    } else {
      if (assignment === STEREO.midSide) first[index] += Math.ceil(second[index] / 2);
      second[index] = first[index] - second[index];
    }
  }
}

/** Reads frames one after another, up to the stated length, the end of the file or the first bad one. */
export class FrameReader {
  /** Whether reading stopped at something that starts as a frame does, and isn't a whole one. */
  broken: boolean = false;
  length: number = 0;
  private readonly bytes: Uint8Array;
  private readonly stream: FlacStream;
  private readonly reader: BitReader;
  private readonly checksums: FrameChecksums = frameChecksums();
  private readonly buffers: Float64Array[];

  constructor(bytes: Uint8Array, stream: FlacStream) {
    this.bytes = bytes;
    this.stream = stream;
    this.reader = new BitReader(bytes, stream.firstFrame);
    this.buffers = Array.from({ length: stream.count }, () => new Float64Array(LARGEST_BLOCK));
  }

  /** Where the next frame would start. */
  get at(): number {
    return this.reader.at;
  }

  next(): Frame | undefined {
    if (this.stream.length > 0 && this.length >= this.stream.length) return undefined;
    const start = this.reader.at;
    try {
      return this.readFrame(start);
    } catch (error) {
      if (!(error instanceof BadFrame)) throw error;
      this.broken = this.bytes[start] === 0xff;
      return undefined;
    }
  }

  private readFrame(start: number): Frame {
    const { reader, stream } = this;
    const header = readFrameHeader(reader);
    const { size, assignment } = header;
    const depth = header.depth || stream.depth;
    // The header's own checksum, which the whole frame's makes needless.
    reader.unsigned(8);
    if (header.count !== stream.count) throw new BadFrame();
    const channels = this.buffers.map((buffer) => buffer.subarray(0, size));
    for (const [channel, samples] of channels.entries()) {
      readSubframe(reader, samples, depth + Number(isSideChannel(assignment, channel)));
    }
    reader.align();
    if (this.checksums.frame(this.bytes.subarray(start, reader.at)) !== reader.unsigned(16)) throw new BadFrame();
    if (assignment >= STEREO.leftSide) uncouple(channels, assignment);
    this.length += size;
    return { sampleRate: header.sampleRate || stream.sampleRate, depth, channels };
  }
}
