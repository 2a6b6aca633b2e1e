import { createOpusDecoder, type OpusOptions, type OpusPacketDecoder } from "@audio/decode-opus/core";
import { NO_BYTES, viewOf } from "../bytes.js";
import { commentedLoop } from "../readers/samplerInfo.js";
import {
  BlockCollector,
  CUT_SHORT,
  checkFinite,
  checkLayout,
  type DecodedAudio,
  damaged,
  type ReadLimits,
} from "../readers/sound.js";
import { vorbisSpeakers } from "../speakers.js";
import { readComments } from "../vorbisComments.js";
import { OPUS_RATE, OPUS_TAGS_MARK } from "./opusFormat.js";
import { type OggPage, packetsOf } from "./pages.js";

/** Byte offsets in the first packet. The last three are there unless the family is 0, for mono and stereo. */
const HEAD = { channels: 9, preSkip: 10, gain: 16, family: 18, streams: 19, coupled: 20, table: 21 };
const SURROUND_FAMILY = 1;

function readHead(head: Uint8Array): OpusOptions & { readonly preSkip: number } {
  const channels = head[HEAD.channels];
  const isMapped = head[HEAD.family] > 0;
  if (head.length < (isMapped ? HEAD.table + channels : HEAD.streams)) throw damaged("Opus", "its header is cut short");
  checkLayout(OPUS_RATE, channels);
  const view = viewOf(head);
  const plain = { channels, preSkip: view.getUint16(HEAD.preSkip, true), outputGain: view.getInt16(HEAD.gain, true) };
  if (!isMapped) return plain;
  const channelMappingTable = head.subarray(HEAD.table, HEAD.table + channels);
  return { ...plain, streamCount: head[HEAD.streams], coupledStreamCount: head[HEAD.coupled], channelMappingTable };
}

function configure(decoder: OpusPacketDecoder, options: OpusOptions): void {
  try {
    decoder.configure(options);
  } catch {
    throw damaged("Opus", "its header lays out its channels in an impossible way");
  }
}

/** By the configuration in a packet's first byte: SILK's, the hybrid's and CELT's frame sizes (RFC 6716, 3.1). */
function packetSamples(packet: Uint8Array): number {
  const configuration = packet[0] >> 3;
  const sizes = configuration < 12 ? [480, 960, 1920, 2880] : configuration < 16 ? [480, 960] : [120, 240, 480, 960];
  return sizes[configuration % sizes.length] * [1, 2, 2, packet[1] & 63][packet[0] & 3];
}

/** The position of the first sample. A recording of a broadcast doesn't count from 0. */
function startingGranule(pages: OggPage[]): number {
  const first = pages.findIndex((page) => page.granule > 0);
  if (first < 0) return 0;
  const [, , ...packets] = packetsOf(pages.slice(0, first + 1));
  return Math.max(0, pages[first].granule - packets.reduce((sum, packet) => sum + packetSamples(packet), 0));
}

export async function readOpus(pages: OggPage[], limits: ReadLimits): Promise<DecodedAudio> {
  const packets = packetsOf(pages);
  const [head, tags]: Uint8Array[] = [packets.next().value ?? NO_BYTES, packets.next().value ?? NO_BYTES];
  const options = readHead(head);
  const sound = new BlockCollector(options.channels, limits);
  // The decoder drops the pre-skip itself. The last page's position says how much of the last packet is padding.
  const end = pages.findLast((page) => page.granule > 0)?.granule ?? 0;
  let left = Math.max(0, end - startingGranule(pages) - options.preSkip);
  let isWhole = pages[pages.length - 1].last;
  const decoder = await createOpusDecoder();
  try {
    configure(decoder, options);
    for (const packet of packets) {
      const { channelData, samplesDecoded, errors } = decoder.decodeFrames([packet]);
      if (errors.length > 0) isWhole = false;
      if (errors.length > 0 || left === 0) break;
      if (samplesDecoded > 0) sound.add(channelData.map((samples) => samples.subarray(0, left)));
      left -= Math.min(left, samplesDecoded);
    }
  } finally {
    decoder.free();
  }
  if (sound.length === 0 && !isWhole) throw damaged("Opus", "it holds no whole sound");
  return {
    sampleRate: OPUS_RATE,
    channels: checkFinite(sound.join(sound.length)),
    speakers: head[HEAD.family] === SURROUND_FAMILY ? vorbisSpeakers(options.channels) : undefined,
    loop: commentedLoop(readComments(tags.subarray(OPUS_TAGS_MARK.length)), sound.length),
    warnings: isWhole ? [] : [`${CUT_SHORT} or damaged after ${sound.length} samples`],
  };
}
