import { createMp3Encoder, type WasmMediaEncoder } from "wasm-media-encoders";
import { joinBytes, NO_BYTES } from "../bytes.js";
import { StreamResampler } from "../streamResampler.js";
import type { EncodingOptions, FormatEncoder } from "../writers/encoder.js";
import { id3Tag } from "../writers/id3.js";
import { clipAndScale } from "../writers/lossy.js";
import { meanFrameBytes } from "./frame.js";
import { infoFrame, lameChecksum } from "./infoFrame.js";
import { planStream } from "./plan.js";

type LameSettings = Parameters<WasmMediaEncoder<"audio/mpeg">["configure"]>[0];

/** LAME turns the sound down by this factor, which would leave an MP3 quieter than the meter says. */
function lameGain(bitRate: number): number {
  if (bitRate >= 256) return 1;
  if (bitRate >= 224) return 0.98;
  return bitRate >= 192 ? 0.97 : 0.95;
}

/** Constant bit rate. The count of frames follows from the length, so even the streamed header is gapless. */
export async function mp3Encoder(options: EncodingOptions): Promise<FormatEncoder> {
  const stream = planStream(options);
  const { sampleRate, channels, bitRate, frames } = stream;
  const lame = await createMp3Encoder();
  lame.configure({ sampleRate, outputSampleRate: sampleRate, channels, bitrate: bitRate } as LameSettings);
  const converter = sampleRate === options.sampleRate ? undefined : new StreamResampler(options, sampleRate);
  const tag = id3Tag(options.tags);
  let soundBytes = 0;
  let checksum = 0;
  const counted = (bytes: Uint8Array): Uint8Array => {
    soundBytes += bytes.length;
    checksum = lameChecksum(bytes, checksum);
    return bytes;
  };
  return {
    header: joinBytes([tag, infoFrame(stream, Math.round(frames * meanFrameBytes(sampleRate, bitRate)), 0)]),
    encode(chunk) {
      const converted = converter?.push(chunk) ?? chunk;
      if (converted[0].length === 0) return NO_BYTES;
      return counted(lame.encode(converted.map((samples) => clipAndScale(samples, 1 / lameGain(bitRate)))));
    },
    finish() {
      const bytes = counted(lame.finalize());
      return { bytes, header: joinBytes([tag, infoFrame(stream, soundBytes, checksum)]) };
    },
  };
}
