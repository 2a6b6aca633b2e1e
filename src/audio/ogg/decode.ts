import { joinBytes, NO_BYTES, textAt, viewOf } from "../bytes.js";
import { AudioFileError } from "../error.js";
import { commentedLoop } from "../readers/samplerInfo.js";
import {
  BlockCollector,
  CUT_SHORT,
  checkFinite,
  checkLayout,
  checkSize,
  type DecodedAudio,
  damaged,
  type ReadLimits,
  unknownCodec,
} from "../readers/sound.js";
import { readComments } from "../vorbisComments.js";
import { type OggPage, packetsOf, readPages } from "./pages.js";

const VORBIS_MARK = "\x01vorbis";
const VORBIS_HEADER_BYTES = 30;
/** One page can decode to a million samples of each channel, so their number bounds what is held before a refusal. */
const MOST_VORBIS_CHANNELS = 16;

const OPUS_MARK = "OpusHead";
const FLAC_MARK = "\x7fFLAC";
/** What Ogg puts before the bytes of an ordinary FLAC file. */
const FLAC_PREFIX_BYTES = 9;

const FOREIGN_CODECS: Readonly<Record<string, string>> = {
  Speex: "Speex",
  "\x80theora": "Theora video",
};

function startsWith(page: OggPage, mark: string): boolean {
  return page.first && textAt(page.body, 0, mark.length) === mark;
}

async function readVorbis(pages: OggPage[], limits: ReadLimits): Promise<DecodedAudio> {
  const { body } = pages[0];
  if (body.length < VORBIS_HEADER_BYTES) throw damaged("Ogg Vorbis", "its header is cut short");
  const [count, sampleRate] = [body[11], viewOf(body).getUint32(12, true)];
  checkLayout(sampleRate, count);
  if (count > MOST_VORBIS_CHANNELS) throw unknownCodec("Ogg", `Vorbis with ${count} channels`);
  // A recording of a broadcast doesn't count its samples from 0.
  const granules = pages.map((page) => page.granule).filter((granule) => granule > 0);
  const end = granules.at(-1) ?? 0;
  checkSize((end - (granules[0] ?? 0)) * count, limits);

  const vorbis = await (await import("@audio/decode-vorbis")).decoder();
  const sound = new BlockCollector(count, limits);
  const collect = ({ channelData }: { channelData: Float32Array[] }): void => {
    if (channelData.length === count) sound.add(channelData);
  };
  try {
    for (const page of pages) collect(vorbis.decode(page.bytes));
    collect(vorbis.flush());
  } catch (error) {
    throw error instanceof AudioFileError ? error : damaged("Ogg Vorbis", "its sound can't be decoded");
  }
  if (sound.length === 0 && (end > 0 || !pages.at(-1)?.last)) throw damaged("Ogg Vorbis", "it holds no whole sound");
  const warnings = pages.at(-1)?.last ? [] : [`${CUT_SHORT} or damaged after ${sound.length} samples`];
  const channels = checkFinite(sound.join(end));
  const [, comments = NO_BYTES] = packetsOf(pages);
  const loop = commentedLoop(readComments(comments.subarray(VORBIS_MARK.length)), channels[0].length);
  // The decoder has put surround channels in the usual order.
  return { sampleRate, channels, loop, warnings };
}

async function readOggFlac(pages: OggPage[], limits: ReadLimits): Promise<DecodedAudio> {
  const { readFlac } = await import("../flac/decode.js");
  return readFlac(joinBytes(pages.map((page) => page.body)).subarray(FLAC_PREFIX_BYTES), limits);
}

type StreamReader = (pages: OggPage[], limits: ReadLimits) => Promise<DecodedAudio>;

function readerFor(page: OggPage): StreamReader | undefined {
  if (startsWith(page, VORBIS_MARK)) return readVorbis;
  if (startsWith(page, FLAC_MARK)) return readOggFlac;
  if (startsWith(page, OPUS_MARK)) return async (...call) => (await import("./readOpus.js")).readOpus(...call);
  return undefined;
}

/** Reads the first Vorbis, Opus or FLAC stream. */
export async function readOgg(bytes: Uint8Array, limits: ReadLimits): Promise<DecodedAudio> {
  const pages = readPages(bytes);
  if (pages.length === 0) throw damaged("Ogg", "its first page is cut short or has a wrong checksum");
  const starts = pages.filter((page) => readerFor(page) !== undefined);
  const read = starts.length > 0 ? readerFor(starts[0]) : undefined;
  if (read === undefined) {
    const mark = Object.keys(FOREIGN_CODECS).find((known) => pages.some((page) => startsWith(page, known)));
    throw unknownCodec("Ogg", mark ? FOREIGN_CODECS[mark] : "an unknown codec");
  }
  const own = pages.slice(pages.indexOf(starts[0])).filter((page) => page.serial === starts[0].serial);
  const stream = own.slice(0, own.findIndex((page) => page.last) + 1 || own.length);
  const audio = await read(stream, limits);
  if (starts.length > 1) audio.warnings.push(`the file holds ${starts.length} sounds, and only the first is read`);
  return audio;
}
