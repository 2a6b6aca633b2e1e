import { bigEndian, joinBytes } from "../bytes.js";
import {
  bytesPerSample,
  type EncodingOptions,
  type FormatEncoder,
  type FormatEnd,
  MOST_CHUNK_FRAMES,
} from "../writers/encoder.js";
import { createPcmPacker, type PcmPacker } from "../writers/pcm.js";
import { BitWriter } from "./bitWriter.js";
import { FRAME_SYNC, type FrameChecksums, frameChecksums, isSideChannel, STEREO, STREAM_INFO_BYTES } from "./format.js";
import { Md5 } from "./md5.js";
import { bestFixedPredictor } from "./predict.js";
import { SubframeWriter } from "./writeSubframe.js";

const BLOCK = 4096;
const BLOCK_CODE = 12;
const STATED_BLOCK_CODE = 7;
/** A frame's header counts these from 1. Code 0 sends a decoder to the stream's header. */
const CODED_RATES: readonly number[] = [88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000];
const LAST_METADATA = 0x80;

/** As UTF-8 codes a character. */
function writeFrameNumber(writer: BitWriter, value: number): void {
  const bits = 32 - Math.clz32(value);
  const following = bits <= 7 ? 0 : Math.ceil((bits - 6) / 5);
  writer.write((following > 0 ? 0xff80 >> following : 0) | (value >>> (6 * following)), 8);
  for (let index = following - 1; index >= 0; index--) writer.write(0x80 | ((value >> (6 * index)) & 63), 8);
}

class FlacEncoder implements FormatEncoder {
  readonly header: Uint8Array;
  private readonly options: EncodingOptions;
  private readonly width: number;
  private readonly pack: PcmPacker;
  private readonly writer: BitWriter;
  private readonly subframes: SubframeWriter;
  private readonly checksums: FrameChecksums = frameChecksums();
  private readonly md5: Md5 = new Md5();
  private readonly block: Int32Array[];
  private readonly mid: Int32Array = new Int32Array(BLOCK);
  private readonly side: Int32Array = new Int32Array(BLOCK);
  private filled: number = 0;
  private frames: number = 0;
  private smallestFrame: number = 0;
  private largestFrame: number = 0;

  constructor(options: EncodingOptions) {
    this.options = options;
    this.width = bytesPerSample(options.bitDepth);
    this.pack = createPcmPacker(options);
    this.writer = new BitWriter((MOST_CHUNK_FRAMES + BLOCK) * options.channels * (this.width + 1));
    this.subframes = new SubframeWriter(this.writer, BLOCK);
    this.block = Array.from({ length: options.channels }, () => new Int32Array(BLOCK));
    // Zeros stand for a signature and for frame sizes that aren't known.
    this.header = this.streamHeader(new Uint8Array(16));
  }

  encode(chunk: readonly Float32Array[]): Uint8Array {
    const pcm = this.pack(chunk);
    this.md5.add(pcm);
    this.writer.length = 0;
    for (let from = 0; from < chunk[0].length; ) {
      const count = Math.min(chunk[0].length - from, BLOCK - this.filled);
      this.unpack(pcm, from, count);
      from += count;
      if (this.filled === BLOCK) this.writeFrame();
    }
    return this.writer.since(0);
  }

  finish(): FormatEnd {
    this.writer.length = 0;
    if (this.filled > 0) this.writeFrame();
    return { bytes: this.writer.since(0), header: this.streamHeader(this.md5.digest()) };
  }

  private streamHeader(signature: Uint8Array): Uint8Array {
    const { sampleRate, channels, length } = this.options;
    const shape = ((sampleRate * 8 + channels - 1) * 32 + 8 * this.width - 1) * 16 + Math.floor(length / 2 ** 32);
    return joinBytes([
      ...["fLaC", bigEndian(LAST_METADATA, 1), bigEndian(STREAM_INFO_BYTES, 3)],
      ...[bigEndian(BLOCK, 2), bigEndian(BLOCK, 2), bigEndian(this.smallestFrame, 3), bigEndian(this.largestFrame, 3)],
      ...[bigEndian(shape, 4), bigEndian(length, 4), signature],
    ]);
  }

  private unpack(pcm: Uint8Array, from: number, count: number): void {
    const { width, block, filled } = this;
    const stride = width * block.length;
    block.forEach((samples, channel) => {
      for (let index = filled, at = from * stride + channel * width; index < filled + count; index++, at += stride) {
        const high = ((pcm[at + width - 1] << 24) >> 16) | pcm[at + width - 2];
        samples[index] = width === 2 ? high : (high << 8) | pcm[at];
      }
    });
    this.filled += count;
  }

  /** Of left, right, their mean and their difference, the pair that looks cheapest to code. */
  private couple([left, right]: Int32Array[]): { assignment: number; channels: Int32Array[] } {
    const [mid, side] = [this.mid.subarray(0, left.length), this.side.subarray(0, left.length)];
    for (let index = 0; index < left.length; index++) {
      mid[index] = (left[index] + right[index]) >> 1;
      side[index] = left[index] - right[index];
    }
    const [l, r, m, s] = [left, right, mid, side].map((samples) => Math.log(1 + bestFixedPredictor(samples).error));
    return [
      { cost: l + r, assignment: 1, channels: [left, right] },
      { cost: l + s, assignment: STEREO.leftSide, channels: [left, side] },
      { cost: s + r, assignment: STEREO.sideRight, channels: [side, right] },
      { cost: m + s, assignment: STEREO.midSide, channels: [mid, side] },
    ].reduce((best, other) => (other.cost < best.cost ? other : best));
  }

  private writeFrame(): void {
    const { writer, filled, checksums } = this;
    const start = writer.length;
    const block = this.block.map((samples) => samples.subarray(0, filled));
    const { assignment, channels } =
      block.length === 2 ? this.couple(block) : { assignment: block.length - 1, channels: block };
    writer.write(FRAME_SYNC << 1, 16);
    writer.write(filled === BLOCK ? BLOCK_CODE : STATED_BLOCK_CODE, 4);
    writer.write(CODED_RATES.indexOf(this.options.sampleRate) + 1, 4);
    writer.write(assignment, 4);
    writer.write(this.width === 2 ? 0b1000 : 0b1100, 4);
    writeFrameNumber(writer, this.frames++);
    if (filled !== BLOCK) writer.write(filled - 1, 16);
    writer.write(checksums.header(writer.since(start)), 8);
    for (const [channel, samples] of channels.entries()) {
      this.subframes.write(samples, 8 * this.width + Number(isSideChannel(assignment, channel)));
    }
    writer.align();
    writer.write(checksums.frame(writer.since(start)), 16);
    const size = writer.length - start;
    this.smallestFrame = Math.min(this.smallestFrame || size, size);
    this.largestFrame = Math.max(this.largestFrame, size);
    this.filled = 0;
  }
}

export function flacEncoder(options: EncodingOptions): FormatEncoder {
  return new FlacEncoder(options);
}
