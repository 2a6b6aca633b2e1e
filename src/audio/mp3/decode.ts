import { decoder } from "@audio/decode-mp3";
import {
  allocateChannels,
  CUT_SHORT,
  checkFinite,
  type DecodedAudio,
  damaged,
  type ReadLimits,
  truncationWarnings,
} from "../readers/sound.js";
import { DECODER_DELAY, type FrameHeader, frameHeaderAt, LAME_DELAY, samplesPerFrame } from "./frame.js";
import { readInfoFrame } from "./infoFrame.js";
import { findFrames } from "./scan.js";

interface Frames {
  readonly starts: number[];
  readonly endsInsideFrame: boolean;
  readonly gaps: number;
}

/** The whole frames that are like the first. Whatever lies between them is skipped: the decoder would spin on it. */
function listFrames(bytes: Uint8Array, first: number, like: FrameHeader): Frames {
  const starts: number[] = [];
  let gaps = 0;
  for (let at = first; ; ) {
    const header = frameHeaderAt(bytes, at);
    if (header?.sampleRate === like.sampleRate && header.channels === like.channels) {
      if (at + header.bytes > bytes.length) return { starts, endsInsideFrame: true, gaps };
      starts.push(at);
      at += header.bytes;
    } else {
      const next = findFrames(bytes, at + 1, bytes.length);
      if (next === undefined) return { starts, endsInsideFrame: false, gaps };
      at = next;
      gaps++;
    }
  }
}

/** Fills the channels with what the frames decode to, less its first `skip` samples. Returns how much that was. */
async function decodeFrames(frames: Iterable<Uint8Array>, channels: Float32Array[], skip: number): Promise<number> {
  const mpg123 = await decoder();
  let position = -skip;
  for (const frame of frames) {
    const { channelData } = mpg123.decode(frame);
    const decoded = channelData[0]?.length ?? 0;
    const [from, to] = [Math.max(0, -position), Math.min(decoded, channels[0].length - position)];
    if (from < to) {
      for (const [channel, samples] of channels.entries()) {
        samples.set(channelData[channel].subarray(from, to), position + from);
      }
    }
    position += decoded;
  }
  mpg123.free();
  return Math.max(0, position);
}

/** `first` is where the first frame starts. A file that doesn't state its encoder's delay is taken to be LAME's. */
export async function readMp3(bytes: Uint8Array, first: number, limits: ReadLimits): Promise<DecodedAudio> {
  const header = frameHeaderAt(bytes, first);
  if (!header) throw damaged("MP3", "it has no frames");
  const { sampleRate } = header;
  const frameAt = (at: number): Uint8Array => bytes.subarray(at, at + (frameHeaderAt(bytes, at)?.bytes ?? 0));
  const info = readInfoFrame(frameAt(first), header);
  const { starts, endsInsideFrame, gaps } = listFrames(bytes, info ? first + header.bytes : first, header);

  const skip = (info?.gaps?.delay ?? LAME_DELAY) + DECODER_DELAY;
  const tail = Math.max(0, (info?.gaps?.padding ?? 0) - DECODER_DELAY);
  const held = Math.max(0, starts.length * samplesPerFrame(sampleRate) - skip);
  const promised = Math.max(info?.frames ?? 0, starts.length) * samplesPerFrame(sampleRate) - skip - tail;
  const channels = allocateChannels(header.channels, Math.max(0, Math.min(held, promised)), limits);
  const length = Math.min(channels[0].length, await decodeFrames(starts.map(frameAt), channels, skip));

  const warnings = gaps > 0 ? ["the file is damaged: what lies between its frames was skipped"] : [];
  if (gaps === 0) warnings.push(...truncationWarnings(length, promised));
  if (endsInsideFrame && warnings.length === 0) warnings.push(CUT_SHORT);
  return { sampleRate, channels: checkFinite(channels.map((samples) => samples.subarray(0, length))), warnings };
}
