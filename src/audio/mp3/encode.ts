import { createMp3Encoder, type WasmMediaEncoder } from "wasm-media-encoders";
import { joinBytes, NO_BYTES } from "../bytes.js";
import { resampledLength } from "../resample.js";
import { StreamResampler } from "../streamResampler.js";
import type { EncodingOptions, FormatEncoder, Monitor } from "../writers/encoder.js";
import { id3Tag } from "../writers/id3.js";
import { clipAndScale, createCropper } from "../writers/lossy.js";
import { DECODER_DELAY, LAME_DELAY, meanFrameBytes, samplesPerFrame } from "./frame.js";
import { infoFrame, lameChecksum, type Mp3Stream } from "./infoFrame.js";
import { mp3BitRates, mp3SampleRate } from "./rates.js";

type LameSettings = Parameters<WasmMediaEncoder<"audio/mpeg">["configure"]>[0];

const DEFAULT_BIT_RATE = 192;
/** LAME ends with at least this much silence, and then fills the frame. */
const LEAST_PADDING = 576;

/** LAME turns the sound down by this factor, which would leave an MP3 quieter than the meter says. */
function lameGain(bitRate: number): number {
  if (bitRate >= 256) return 1;
  if (bitRate >= 224) return 0.98;
  return bitRate >= 192 ? 0.97 : 0.95;
}

function planStream(options: EncodingOptions): Mp3Stream {
  const sampleRate = mp3SampleRate(options.sampleRate);
  const length = resampledLength(options.length, options.sampleRate, sampleRate);
  return {
    sampleRate,
    channels: options.channels,
    bitRate: options.bitRate ?? Math.min(DEFAULT_BIT_RATE, Math.max(...mp3BitRates(sampleRate))),
    length,
    frames: Math.ceil((LAME_DELAY + length + LEAST_PADDING) / samplesPerFrame(sampleRate)),
  };
}

async function createMonitor({ sampleRate, length }: Mp3Stream): Promise<Monitor> {
  const mpg123 = await (await import("@audio/decode-mp3")).decoder();
  const crop = createCropper(LAME_DELAY + DECODER_DELAY, length);
  return { sampleRate, length, decode: (bytes) => crop(mpg123.decode(bytes).channelData) };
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
    createMonitor: () => createMonitor(stream),
  };
}
