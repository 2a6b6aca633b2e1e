// Our own decoder, because @audio/decode-flac isn't exact (it divides 16-bit samples by 32,767), and drops all that
// follows a damaged frame without a word.
import {
  BlockCollector,
  CUT_SHORT,
  checkLayout,
  checkSize,
  type DecodedAudio,
  damaged,
  type ReadLimits,
} from "../readers/sound.js";
import { BadFrame, BitReader } from "./bitReader.js";
import { FRAME_SYNC, type FrameChecksums, frameChecksums, isSideChannel, STEREO, STREAM_INFO_BYTES } from "./format.js";
import { readSubframe } from "./readSubframe.js";

interface FlacStream {
  readonly sampleRate: number;
  readonly count: number;
  readonly depth: number;
  /** 0 if the encoder didn't know it. */
  readonly length: number;
  readonly firstFrame: number;
}

const LARGEST_BLOCK = 65536;

function readStreamInfo(bytes: Uint8Array): FlacStream {
  if (bytes.length < 8 + STREAM_INFO_BYTES || (bytes[4] & 127) !== 0) {
    throw damaged("FLAC", "its header is missing or cut short");
  }
  const reader = new BitReader(bytes, 18);
  const [sampleRate, count, depth] = [reader.unsigned(20), reader.unsigned(3) + 1, reader.unsigned(5) + 1];
  checkLayout(sampleRate, count);
  let at = 4;
  for (let last = false; !last && at + 4 <= bytes.length; ) {
    last = bytes[at] >= 128;
    at += 4 + ((bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]);
  }
  return { sampleRate, count, depth, length: reader.unsigned(36), firstFrame: at };
}

function readBlockSize(reader: BitReader, code: number): number {
  if (code === 0) throw new BadFrame();
  if (code === 1) return 192;
  if (code <= 5) return 144 << code;
  return code <= 7 ? reader.unsigned(code === 6 ? 8 : 16) + 1 : 1 << code;
}

/** The rate and depth that a frame states are skipped: the stream's own hold for every frame. */
function readFrameHeader(reader: BitReader): { size: number; assignment: number } {
  if (reader.unsigned(16) >> 1 !== FRAME_SYNC) throw new BadFrame();
  const [sizeCode, rateCode, assignment] = [reader.unsigned(4), reader.unsigned(4), reader.unsigned(8) >> 4];
  // The frame's number is coded as UTF-8 is.
  const numberBytes = Math.clz32(~(reader.unsigned(8) << 24));
  for (let byte = 1; byte < numberBytes; byte++) reader.unsigned(8);
  const size = readBlockSize(reader, sizeCode);
  if (rateCode >= 12) reader.unsigned(rateCode === 12 ? 8 : 16);
  // The header's own checksum, which the whole frame's makes needless.
  reader.unsigned(8);
  return { size, assignment };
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
class FrameReader {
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

  /** The next frame's samples as whole numbers, valid until the next call. */
  next(): Float64Array[] | undefined {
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

  private readFrame(start: number): Float64Array[] {
    const { reader, stream } = this;
    const { size, assignment } = readFrameHeader(reader);
    const coupled = assignment >= STEREO.leftSide;
    if (assignment > STEREO.midSide || (coupled ? 2 : assignment + 1) !== stream.count) throw new BadFrame();
    const block = this.buffers.map((buffer) => buffer.subarray(0, size));
    for (const [channel, samples] of block.entries()) {
      readSubframe(reader, samples, stream.depth + Number(isSideChannel(assignment, channel)));
    }
    reader.align();
    if (this.checksums.frame(this.bytes.subarray(start, reader.at)) !== reader.unsigned(16)) throw new BadFrame();
    if (coupled) uncouple(block, assignment);
    this.length += size;
    return block;
  }
}

function toFloats(whole: Float64Array, depth: number): Float32Array {
  const scale = 2 ** (1 - depth);
  const samples = new Float32Array(whole.length);
  for (let index = 0; index < whole.length; index++) samples[index] = whole[index] * scale;
  return samples;
}

export function readFlac(bytes: Uint8Array, limits: ReadLimits): DecodedAudio {
  const stream = readStreamInfo(bytes);
  const { sampleRate, count, depth, length } = stream;
  if (length === 0 || length * count > limits.maxSamples) {
    // It may be too long, so count first and keep nothing.
    const trial = new FrameReader(bytes, stream);
    while (trial.next()) checkSize(trial.length * count, limits);
  }
  const frames = new FrameReader(bytes, stream);
  const sound = new BlockCollector(count, limits);
  for (let block = frames.next(); block; block = frames.next()) sound.add(block.map((whole) => toFloats(whole, depth)));
  const whole = !frames.broken && sound.length >= length;
  const extent = length > 0 ? `${sound.length} of its ${length}` : sound.length;
  const warnings = whole ? [] : [`${CUT_SHORT} or damaged after ${extent} samples`];
  return { sampleRate, channels: sound.join(length || sound.length), warnings };
}
