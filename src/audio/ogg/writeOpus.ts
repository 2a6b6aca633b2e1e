import { BlockCutter } from "../blockCutter.js";
import { joinBytes, littleEndian } from "../bytes.js";
import type { LoopPoints } from "../readers/sound.js";
import { resampledLength } from "../resample.js";
import { StreamResampler } from "../streamResampler.js";
import { writeComments } from "../vorbisComments.js";
import type { EncodingOptions, FormatEncoder } from "../writers/encoder.js";
import { createPcmPacker } from "../writers/pcm.js";
import { openLibopus } from "./libopus.js";
import { OPUS_RATE, OPUS_TAGS_MARK, PRE_SKIP } from "./opusFormat.js";
import { PageWriter } from "./pageWriter.js";

/** 20 ms, at which Opus is at its best. */
const PACKET_FRAMES = 960;
/** Even the largest packets then fit one page. */
const PACKETS_TO_A_PAGE = 40;
const LARGEST_PACKET_BYTES = 3828;
/** In kbit/s, for mono and for stereo. */
const DEFAULT_BIT_RATES: readonly number[] = [96, 160];
const OPUS_APPLICATION_AUDIO = 2049;
const OPUS_SET_BITRATE = 4002;
const OPUS_SET_COMPLEXITY = 4010;
const BEST_COMPLEXITY = 10;

/** Turns PACKET_FRAMES frames into a packet. libopus is given 16-bit samples, since opusscript takes no others. */
function createPacketEncoder(options: EncodingOptions): (block: readonly Float32Array[]) => Uint8Array {
  const { channels, bitRate = DEFAULT_BIT_RATES[channels - 1] } = options;
  const opus = openLibopus(OPUS_RATE, channels, OPUS_APPLICATION_AUDIO);
  opus.control(OPUS_SET_BITRATE, 1000 * bitRate);
  opus.control(OPUS_SET_COMPLEXITY, BEST_COMPLEXITY);
  const [samples, packet] = [opus.allocate(2 * channels * PACKET_FRAMES), opus.allocate(LARGEST_PACKET_BYTES)];
  const pack = createPcmPacker({ ...options, bitDepth: 16, ditherSeed: undefined });
  return (block) => {
    opus.bytes().set(pack(block), samples);
    const size = opus.encode(samples, PACKET_FRAMES, packet);
    if (size < 0) throw new Error(`libopus failed with the code ${size}`);
    return opus.bytes().slice(packet, packet + size);
  };
}

function convertedLoop({ loopPoints, sampleRate, length }: EncodingOptions): LoopPoints | undefined {
  if (loopPoints === undefined) return undefined;
  const converted = (samples: number): number => Math.round((samples * OPUS_RATE) / sampleRate);
  const size = Math.max(1, converted(loopPoints.end - loopPoints.start));
  const start = Math.min(converted(loopPoints.start), resampledLength(length, sampleRate, OPUS_RATE) - size);
  return { start, end: start + size };
}

export function opusEncoder(options: EncodingOptions): FormatEncoder {
  const { sampleRate, channels, tags } = options;
  const length = resampledLength(options.length, sampleRate, OPUS_RATE);
  const converter = sampleRate === OPUS_RATE ? undefined : new StreamResampler(options, OPUS_RATE);
  const encodePacket = createPacketEncoder(options);
  const cutter = new BlockCutter(channels, PACKET_FRAMES);
  const writer = new PageWriter(options);
  let waiting: Uint8Array[] = [];
  let encodedFrames = 0;

  /** A page is sent only once another packet follows, since the last page must say that it is. */
  function pagesFor(chunk: readonly Float32Array[]): Uint8Array[] {
    const pages: Uint8Array[] = [];
    for (const block of cutter.cut(chunk)) {
      if (waiting.length === PACKETS_TO_A_PAGE) {
        pages.push(writer.write(waiting, encodedFrames));
        waiting = [];
      }
      waiting.push(encodePacket(block));
      encodedFrames += PACKET_FRAMES;
    }
    return pages;
  }

  const [version, gain, plainChannels] = [1, 0, 0];
  const head = joinBytes([
    ...["OpusHead", Uint8Array.of(version, channels), littleEndian(PRE_SKIP, 2), littleEndian(sampleRate, 4)],
    ...[littleEndian(gain, 2), Uint8Array.of(plainChannels)],
  ]);
  const comments = joinBytes([OPUS_TAGS_MARK, writeComments("libopus", tags, convertedLoop(options))]);
  return {
    header: joinBytes([writer.write([head], 0), writer.write([comments], 0)]),
    encode: (chunk) => joinBytes(pagesFor(converter?.push(chunk) ?? chunk)),
    finish() {
      const end = PRE_SKIP + length;
      const padding = new Float32Array(Math.ceil(end / PACKET_FRAMES) * PACKET_FRAMES - length);
      const pages = pagesFor(Array<Float32Array>(channels).fill(padding));
      return { bytes: joinBytes([...pages, writer.write(waiting, end, true)]) };
    },
  };
}
