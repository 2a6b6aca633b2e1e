import { createMp3Encoder, type WasmMediaEncoder } from "wasm-media-encoders";
import { NO_BYTES } from "../bytes.js";
import { resampledLength } from "../resample.js";
import { StreamResampler } from "../streamResampler.js";
import type { EncodingOptions, FormatEncoder } from "../writers/encoder.js";
import { LAME_DELAY, meanFrameBytes, samplesPerFrame } from "./frame.js";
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

/** Clips as integer PCM does: far past full scale, LAME gives noise or silence. */
function clipAndScale(samples: Float32Array, gain: number): Float32Array {
  const scaled = new Float32Array(samples.length);
  for (let index = 0; index < samples.length; index++) {
    scaled[index] = gain * Math.max(-1, Math.min(1, samples[index] || 0));
  }
  return scaled;
}

/** Constant bit rate. The count of frames follows from the length, so even the streamed header is gapless. */
export async function mp3Encoder(options: EncodingOptions): Promise<FormatEncoder> {
  const stream = planStream(options);
  const { sampleRate, channels, bitRate, frames } = stream;
  const lame = await createMp3Encoder();
  lame.configure({ sampleRate, outputSampleRate: sampleRate, channels, bitrate: bitRate } as LameSettings);
  const converter = sampleRate === options.sampleRate ? undefined : new StreamResampler(options, sampleRate);
  let soundBytes = 0;
  let checksum = 0;
  const counted = (bytes: Uint8Array): Uint8Array => {
    soundBytes += bytes.length;
    checksum = lameChecksum(bytes, checksum);
    return bytes;
  };
  return {
    header: infoFrame(stream, Math.round(frames * meanFrameBytes(sampleRate, bitRate)), 0),
    encode(chunk) {
      const converted = converter?.push(chunk) ?? chunk;
      if (converted[0].length === 0) return NO_BYTES;
      return counted(lame.encode(converted.map((samples) => clipAndScale(samples, 1 / lameGain(bitRate)))));
    },
    finish() {
      const bytes = counted(lame.finalize());
      return { bytes, header: infoFrame(stream, soundBytes, checksum) };
    },
  };
}
