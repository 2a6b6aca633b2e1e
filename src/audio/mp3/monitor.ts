import type { EncodingOptions, Monitor } from "../writers/encoder.js";
import { id3Tag } from "../writers/id3.js";
import { createCropper } from "../writers/lossy.js";
import { DECODER_DELAY, LAME_DELAY } from "./frame.js";
import { infoFrame } from "./infoFrame.js";
import { planStream } from "./plan.js";

export async function mp3Monitor(options: EncodingOptions): Promise<Monitor> {
  const stream = planStream(options);
  const { sampleRate, length } = stream;
  const mpg123 = await (await import("@audio/decode-mp3")).decoder();
  const crop = createCropper(LAME_DELAY + DECODER_DELAY, length);
  let headerBytes = id3Tag(options.tags).length + infoFrame(stream, 0, 0).length;
  function decode(bytes: Uint8Array): Float32Array[][] {
    const frames = bytes.subarray(headerBytes);
    headerBytes = 0;
    return frames.length > 0 ? crop(mpg123.decode(frames).channelData) : [];
  }
  return { sampleRate, length, decode };
}
