import { resampledLength } from "../resample.js";
import type { EncodingOptions } from "../writers/encoder.js";
import { LAME_DELAY, samplesPerFrame } from "./frame.js";
import type { Mp3Stream } from "./infoFrame.js";
import { mp3BitRates, mp3SampleRate } from "./rates.js";

const DEFAULT_BIT_RATE = 192;
/** LAME ends with at least this much silence, and then fills the frame. */
const LEAST_PADDING = 576;

export function planStream(options: EncodingOptions): Mp3Stream {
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
