import { bigEndian, joinBytes } from "../bytes.js";
import { listTags } from "../tags.js";
import { writeComments } from "../vorbisComments.js";
import { bytesPerSample, type EncodingOptions, type FormatEncoder, type FormatEnd } from "../writers/encoder.js";
import { createPcmPacker, type PcmPacker } from "../writers/pcm.js";
import {
  CODED_RATES,
  FRAME_SYNC,
  type FrameChecksums,
  frameChecksums,
  isSideChannel,
  METADATA,
  STATED_RATES,
  STEREO,
  STREAM_INFO_BYTES,
} from "./format.js";
import { Md5 } from "./md5.js";
import { type Signal, setWindow, signalOf } from "./predict.js";
import { BLOCK, Workspace } from "./workspace.js";
import { writeSubframe } from "./writeSubframe.js";

const BLOCK_CODE = 12;
const STATED_BLOCK_CODE = 7;
const VENDOR = "DIMHCS";

/** Of left, right, mid and side, by their indexes. */
interface Pairing {
  readonly assignment: number;
  readonly first: number;
  readonly second: number;
}

const PAIRINGS: readonly Pairing[] = [
  { assignment: 1, first: 0, second: 1 },
  { assignment: STEREO.leftSide, first: 0, second: 3 },
  { assignment: STEREO.sideRight, first: 3, second: 1 },
  { assignment: STEREO.midSide, first: 2, second: 3 },
];

function costOf({ first, second }: Pairing, signals: readonly Signal[]): number {
  return (1 + signals[first].error) * (1 + signals[second].error);
}

interface RateCode {
  readonly code: number;
  /** What the frame's header ends with, if the code alone doesn't give the rate. */
  readonly value: number;
  readonly bits: number;
}

/** The streamable subset wants the rate in every frame. Only one above 65,535 Hz and not in tens can't be said there. */
function rateCodeOf(sampleRate: number): RateCode {
  if (CODED_RATES.includes(sampleRate)) return { code: CODED_RATES.indexOf(sampleRate) + 1, value: 0, bits: 0 };
  const stated = STATED_RATES.find(({ unit, bits }) => sampleRate % unit === 0 && sampleRate / unit < 2 ** bits);
  return stated ? { ...stated, value: sampleRate / stated.unit } : { code: 0, value: 0, bits: 0 };
}

/** As UTF-8 codes a character. */
function writeFrameNumber(writer: Workspace["rice"], value: number): void {
  const bits = 32 - Math.clz32(value);
  const following = bits <= 7 ? 0 : Math.ceil((bits - 6) / 5);
  writer.write((following > 0 ? 0xff80 >> following : 0) | (value >>> (6 * following)), 8);
  for (let index = following - 1; index >= 0; index--) writer.write(0x80 | ((value >> (6 * index)) & 63), 8);
}

class FlacEncoder implements FormatEncoder {
  readonly header: Uint8Array;
  private readonly options: EncodingOptions;
  private readonly width: number;
  private readonly rate: RateCode;
  private readonly pack: PcmPacker;
  private readonly space: Workspace;
  private readonly checksums: FrameChecksums = frameChecksums();
  private readonly md5: Md5 = new Md5();
  private filled: number = 0;
  private frames: number = 0;
  private smallestFrame: number = 0;
  private largestFrame: number = 0;

  constructor(options: EncodingOptions) {
    this.options = options;
    this.width = bytesPerSample(options.bitDepth);
    this.rate = rateCodeOf(options.sampleRate);
    this.pack = createPcmPacker(options);
    this.space = new Workspace(options.channels, this.width);
    setWindow(this.space, BLOCK);
    const four = new Uint8Array(4);
    for (let index = 0; index < this.space.checksumTables.length; index++) {
      four.fill(0)[3 - (index >> 8)] = index;
      const sum = this.checksums.frame(four);
      this.space.checksumTables[index] = (sum >> 8) | (sum << 8);
    }
    // Zeros stand for a signature and for frame sizes that aren't known.
    this.header = this.streamHeader(new Uint8Array(16));
  }

  encode(chunk: readonly Float32Array[]): Uint8Array {
    const pcm = this.pack(chunk);
    this.md5.add(pcm);
    this.space.pcm.set(pcm);
    return this.written(() => {
      for (let from = 0; from < chunk[0].length; ) {
        const count = Math.min(chunk[0].length - from, BLOCK - this.filled);
        this.unpack(from, count);
        from += count;
        if (this.filled === BLOCK) this.writeFrame();
      }
    });
  }

  finish(): FormatEnd {
    setWindow(this.space, this.filled);
    const bytes = this.written(() => this.filled > 0 && this.writeFrame());
    return { bytes, header: this.streamHeader(this.md5.digest()) };
  }

  private written(writeFrames: () => void): Uint8Array {
    const { rice, output, bytes } = this.space;
    rice.seek(output.byteOffset);
    writeFrames();
    return bytes.subarray(output.byteOffset, rice.align());
  }

  private streamHeader(signature: Uint8Array): Uint8Array {
    const { sampleRate, channels, length, tags, loopPoints } = this.options;
    const comments = listTags(tags).length > 0 || loopPoints ? writeComments(VENDOR, tags, loopPoints) : undefined;
    const shape = ((sampleRate * 8 + channels - 1) * 32 + 8 * this.width - 1) * 16 + Math.floor(length / 2 ** 32);
    return joinBytes([
      ...["fLaC", bigEndian(METADATA.streamInfo | (comments ? 0 : METADATA.last), 1), bigEndian(STREAM_INFO_BYTES, 3)],
      ...[bigEndian(BLOCK, 2), bigEndian(BLOCK, 2), bigEndian(this.smallestFrame, 3), bigEndian(this.largestFrame, 3)],
      ...[bigEndian(shape, 4), bigEndian(length, 4), signature],
      ...(comments ? [bigEndian(METADATA.comments | METADATA.last, 1), bigEndian(comments.length, 3), comments] : []),
    ]);
  }

  private unpack(from: number, count: number): void {
    const { width, filled } = this;
    const { predict, pcm, signals } = this.space;
    const stride = width * this.options.channels;
    const [at, left] = [pcm.byteOffset + from * stride, signals[0].byteOffset];
    // Vectors would leave other samples after these, and what lies past a last block must not depend on the chunks.
    if (stride === 4 && width === 2 && count % 4 === 0)
      predict.unpackPairs(at, left + 4 * filled, signals[1].byteOffset - left, count);
    else
      for (let channel = 0; channel < this.options.channels; channel++)
        predict.unpack(at + channel * width, stride, signals[channel].byteOffset + 4 * filled, count, 32 - 8 * width);
    this.filled += count;
  }

  /** The block's channels. In stereo: of left, right, their mean and their difference, the pair that looks cheapest. */
  private chooseChannels(): { assignment: number; channels: Signal[] } {
    const { space, filled } = this;
    const { signals } = space;
    const signal = (samples: Int32Array): Signal => signalOf(space, samples.subarray(0, filled));
    const count = this.options.channels;
    if (count !== 2) return { assignment: count - 1, channels: signals.slice(0, count).map(signal) };
    space.predict.midAndSide(signals[0].byteOffset, signals[1].byteOffset - signals[0].byteOffset, filled);
    const all = signals.map(signal);
    let best = PAIRINGS[0];
    for (let index = 1; index < PAIRINGS.length; index++)
      if (costOf(PAIRINGS[index], all) < costOf(best, all)) best = PAIRINGS[index];
    return { assignment: best.assignment, channels: [all[best.first], all[best.second]] };
  }

  private writeFrame(): void {
    const { space, filled, checksums } = this;
    const { rice: writer, bytes } = space;
    const start = writer.align();
    const { assignment, channels } = this.chooseChannels();
    writer.write(FRAME_SYNC << 1, 16);
    writer.write(filled === BLOCK ? BLOCK_CODE : STATED_BLOCK_CODE, 4);
    writer.write(this.rate.code, 4);
    writer.write(assignment, 4);
    writer.write(this.width === 2 ? 0b1000 : 0b1100, 4);
    writeFrameNumber(writer, this.frames++);
    if (filled !== BLOCK) writer.write(filled - 1, 16);
    writer.write(this.rate.value, this.rate.bits);
    writer.write(checksums.header(bytes.subarray(start, writer.align())), 8);
    for (let channel = 0; channel < channels.length; channel++) {
      writeSubframe(space, channels[channel], 8 * this.width + Number(isSideChannel(assignment, channel)));
    }
    const end = writer.align();
    const wordsEnd = end - ((end - start) % 4);
    const swapped = writer.checksum(start, wordsEnd);
    writer.write(checksums.frame(bytes.subarray(wordsEnd, end), ((swapped & 255) << 8) | (swapped >> 8)), 16);
    const size = end + 2 - start;
    this.smallestFrame = Math.min(this.smallestFrame || size, size);
    this.largestFrame = Math.max(this.largestFrame, size);
    this.filled = 0;
  }
}

export function flacEncoder(options: EncodingOptions): FormatEncoder {
  return new FlacEncoder(options);
}
