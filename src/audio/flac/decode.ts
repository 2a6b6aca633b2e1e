// Our own decoder, because @audio/decode-flac isn't exact (it divides 16-bit samples by 32,767), and drops all that
// follows a damaged frame without a word.
import { textAt } from "../bytes.js";
import { AudioFileError } from "../error.js";
import { commentedLoop } from "../readers/samplerInfo.js";
import {
  BlockCollector,
  CUT_SHORT,
  checkLayout,
  checkSize,
  type DecodedAudio,
  damaged,
  type ReadLimits,
} from "../readers/sound.js";
import { resample, resampledLength } from "../resample.js";
import { speakersOfMask } from "../speakers.js";
import { readComments } from "../vorbisComments.js";
import { BitReader } from "./bitReader.js";
import { frameChecksums, METADATA, STREAM_INFO_BYTES } from "./format.js";
import { type FlacStream, FrameReader, frameHeaderAt } from "./readFrames.js";

/** Each change of rate costs a filter. */
const MOST_RATE_CHANGES = 32;
/** How many things that look like a frame are tried, in a file with no header. */
const MOST_TRIED_FRAMES = 8;

/** Frames in a row at one rate. */
interface Section {
  readonly sampleRate: number;
  readonly sound: BlockCollector;
}

function readMetadata(bytes: Uint8Array): { stream: FlacStream; comments: ReadonlyMap<string, string> } {
  if (bytes.length < 8 + STREAM_INFO_BYTES || (bytes[4] & ~METADATA.last) !== METADATA.streamInfo) {
    throw damaged("FLAC", "its header is missing or cut short");
  }
  const reader = new BitReader(bytes, 18);
  const [sampleRate, count, depth] = [reader.unsigned(20), reader.unsigned(3) + 1, reader.unsigned(5) + 1];
  let comments = new Map<string, string>();
  let at = 4;
  for (let last = false; !last && at + 4 <= bytes.length; ) {
    last = bytes[at] >= METADATA.last;
    const end = at + 4 + ((bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]);
    if ((bytes[at] & ~METADATA.last) === METADATA.comments) comments = readComments(bytes.subarray(at + 4, end));
    at = end;
  }
  return { stream: { sampleRate, count, depth, length: reader.unsigned(36), firstFrame: at }, comments };
}

function toFloats(whole: Float64Array, depth: number): Float32Array {
  const scale = 2 ** (1 - depth);
  const samples = new Float32Array(whole.length);
  for (let index = 0; index < whole.length; index++) samples[index] = whole[index] * scale;
  return samples;
}

function readSections(frames: FrameReader, stream: FlacStream, limits: ReadLimits): Section[] {
  const sections: Section[] = [];
  for (let frame = frames.next(); frame; frame = frames.next()) {
    const { sampleRate, depth, channels } = frame;
    if (sampleRate !== sections.at(-1)?.sampleRate) {
      checkLayout(sampleRate, stream.count);
      if (sections.length > MOST_RATE_CHANGES) {
        throw new AudioFileError(`its sample rate changes more than ${MOST_RATE_CHANGES} times`);
      }
      sections.push({ sampleRate, sound: new BlockCollector(stream.count, limits) });
    }
    const kept = stream.length > 0 ? channels[0].length - Math.max(0, frames.length - stream.length) : undefined;
    sections[sections.length - 1].sound.add(channels.map((whole) => toFloats(whole.subarray(0, kept), depth)));
  }
  return sections;
}

/** At the highest of their rates, so that nothing is lost. */
function joinSections(sections: Section[], stream: FlacStream, limits: ReadLimits): DecodedAudio {
  if (sections.length === 1) {
    const [{ sampleRate, sound }] = sections;
    return { sampleRate, channels: sound.join(sound.length), warnings: [] };
  }
  const rates = sections.map((section) => section.sampleRate);
  const sampleRate = rates.length > 0 ? Math.max(...rates) : stream.sampleRate;
  const whole = new BlockCollector(stream.count, limits);
  for (const { sound, sampleRate: ownRate } of sections) {
    checkSize((whole.length + resampledLength(sound.length, ownRate, sampleRate)) * stream.count, limits);
    whole.add(sound.join(sound.length).map((samples) => resample(samples, ownRate, sampleRate)));
  }
  const change = `its sample rate changes on the way (${[...new Set(rates)].join(", ")} Hz); each part keeps its speed`;
  return { sampleRate, channels: whole.join(whole.length), warnings: rates.length > 0 ? [change] : [] };
}

function readStream(bytes: Uint8Array, stream: FlacStream, limits: ReadLimits): DecodedAudio {
  const { sampleRate, count, length } = stream;
  checkLayout(sampleRate, count);
  if (length === 0 || length * count > limits.maxSamples) {
    // It may be too long, so count first and keep nothing.
    const trial = new FrameReader(bytes, stream);
    while (trial.next()) checkSize(trial.length * count, limits);
  }
  const frames = new FrameReader(bytes, stream);
  const audio = joinSections(readSections(frames, stream, limits), stream, limits);
  if (frames.broken || frames.length < length) {
    const extent = length > 0 ? `${frames.length} of its ${length}` : frames.length;
    audio.warnings.push(`${CUT_SHORT} or damaged after ${extent} samples`);
  } else if (textAt(bytes, frames.at, 4) === "fLaC") {
    audio.warnings.push("the file holds several sounds, and only the first is read");
  }
  return audio;
}

export function readFlac(bytes: Uint8Array, limits: ReadLimits): DecodedAudio {
  const { stream, comments } = readMetadata(bytes);
  const audio = readStream(bytes, stream, limits);
  const speakers = speakersOfMask(Number(comments.get("WAVEFORMATEXTENSIBLE_CHANNEL_MASK")));
  return { ...audio, speakers, loop: commentedLoop(comments, audio.channels[0].length) };
}

/** Reads what was cut from a FLAC stream, if a whole frame starts before `before`. Its frames describe themselves. */
export function readBareFlac(bytes: Uint8Array, before: number, limits: ReadLimits): DecodedAudio | undefined {
  const checksums = frameChecksums();
  for (let at = 0, tries = 0; at < Math.min(before, bytes.length) && tries < MOST_TRIED_FRAMES; at++) {
    const header = frameHeaderAt(bytes, at, checksums);
    if (header === undefined) continue;
    tries++;
    const stream = { ...header, depth: header.depth || 16, length: 0, firstFrame: at };
    if (new FrameReader(bytes, stream).next() === undefined) continue;
    if (header.sampleRate === 0 || header.depth === 0) {
      throw damaged("FLAC", "it has no header, and its frames don't state their sample rate and depth");
    }
    const audio = readStream(bytes, stream, limits);
    audio.warnings.unshift("this FLAC file has no header, so its start may be missing");
    return audio;
  }
  return undefined;
}
