import { resampledLength } from "../resample.js";
import type { EncodingOptions, Monitor } from "../writers/encoder.js";
import { createCropper } from "../writers/lossy.js";
import { OPUS_RATE, PRE_SKIP } from "./opusFormat.js";
import { packetsOf, readPages } from "./pages.js";

export async function vorbisMonitor({ sampleRate, length }: EncodingOptions): Promise<Monitor> {
  const vorbis = await (await import("@audio/decode-vorbis")).decoder();
  const crop = createCropper(0, length);
  return {
    sampleRate,
    length,
    decode: (bytes) =>
      readPages(bytes).flatMap((page) => [
        ...crop(vorbis.decode(page.bytes).channelData),
        ...(page.last ? crop(vorbis.flush().channelData) : []),
      ]),
  };
}

export async function opusMonitor(options: EncodingOptions): Promise<Monitor> {
  const length = resampledLength(options.length, options.sampleRate, OPUS_RATE);
  const decoder = await (await import("@audio/decode-opus/core")).createOpusDecoder();
  decoder.configure({ channels: options.channels });
  const crop = createCropper(PRE_SKIP, length);
  return {
    sampleRate: OPUS_RATE,
    length,
    decode(bytes) {
      // The headers' pages complete no samples.
      const pages = readPages(bytes).filter(({ granule }) => granule > 0);
      const chunks = crop(decoder.decodeFrames([...packetsOf(pages)]).channelData);
      if (pages.at(-1)?.last) decoder.free();
      return chunks;
    },
  };
}
