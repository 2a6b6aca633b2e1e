import { AudioFileError } from "../error.js";
import type { Speaker } from "../speakers.js";

export interface ReadLimits {
  /** The most samples that a file may decode to, all its channels added up. */
  readonly maxSamples: number;
}

/** A loop, in samples. `end` is not part of it. */
export interface LoopPoints {
  readonly start: number;
  readonly end: number;
}

export interface SoundLoop extends LoopPoints {
  readonly direction: "forward" | "alternating" | "backward";
}

/** What a file says about how a sampler should play it. */
export interface SamplerInfo {
  /** The pitch of the recording, as a MIDI key (60 is middle C) that may have a fraction. */
  readonly root?: number;
  /** The file's first loop, at the file's own rate. */
  readonly loop?: SoundLoop;
}

export interface DecodedAudio extends SamplerInfo {
  readonly sampleRate: number;
  /** At least one, all of one length. Full scale is ±1. */
  readonly channels: Float32Array[];
  /** Where the channels stand, if not in the usual order. */
  readonly speakers?: readonly Speaker[];
  readonly warnings: string[];
}

const LOWEST_RATE = 100;
const HIGHEST_RATE = 3_072_000;
const MOST_CHANNELS = 256;

export function checkLayout(sampleRate: number, channels: number): void {
  if (!(sampleRate >= LOWEST_RATE && sampleRate <= HIGHEST_RATE)) {
    throw new AudioFileError(
      `its header gives a sample rate of ${sampleRate} Hz, outside ${LOWEST_RATE} to ${HIGHEST_RATE} Hz`,
    );
  }
  if (channels < 1 || channels > MOST_CHANNELS) {
    throw new AudioFileError(`its header gives ${channels} channels, outside 1 to ${MOST_CHANNELS}`);
  }
}

export function checkSize(samples: number, limits: ReadLimits): void {
  if (samples > limits.maxSamples) {
    throw new AudioFileError(`it is too long: it holds more than the limit of ${limits.maxSamples} samples`);
  }
}

export function allocateChannels(count: number, frames: number, limits: ReadLimits): Float32Array[] {
  checkSize(count * frames, limits);
  return Array.from({ length: count }, () => new Float32Array(frames));
}

/** For formats that work in floats. One NaN or infinity would spoil everything that it is mixed into. */
export function checkFinite(channels: Float32Array[]): Float32Array[] {
  for (const samples of channels) {
    for (let index = 0; index < samples.length; index++) {
      if (Number.isFinite(samples[index])) continue;
      throw new AudioFileError(
        `sample ${index} is ${Number.isNaN(samples[index]) ? "not a number (NaN)" : "infinite"}`,
      );
    }
  }
  return channels;
}

export const CUT_SHORT = "the file is cut short";

/** The warning, if any, for a file that holds `found` frames where its header promises `promised`. */
export function truncationWarnings(found: number, promised: number): string[] {
  return found < promised ? [`${CUT_SHORT}: it holds ${found} of the ${promised} samples it promises`] : [];
}

export function unknownCodec(container: string, codec: string): AudioFileError {
  return new AudioFileError(
    `this ${container} file is encoded as ${codec}, which can't be read; convert it to PCM WAV or FLAC`,
  );
}

export function damaged(container: string, problem: string): AudioFileError {
  return new AudioFileError(`this ${container} file is damaged: ${problem}`);
}

/** Gathers a sound whose length is known only once it is decoded, and refuses it as soon as it passes the limit. */
export class BlockCollector {
  length: number = 0;
  private readonly blocks: (readonly Float32Array[])[] = [];
  private readonly count: number;
  private readonly limits: ReadLimits;

  constructor(count: number, limits: ReadLimits) {
    this.count = count;
    this.limits = limits;
  }

  add(block: readonly Float32Array[]): void {
    this.length += block[0].length;
    checkSize(this.length * this.count, this.limits);
    this.blocks.push(block);
  }

  /** The first `most` samples of each channel, or all there are. */
  join(most: number): Float32Array[] {
    const channels = allocateChannels(this.count, Math.min(most, this.length), this.limits);
    channels.forEach((samples, channel) => {
      let at = 0;
      for (const block of this.blocks) {
        const part = block[channel].subarray(0, samples.length - at);
        samples.set(part, at);
        at += part.length;
      }
    });
    return channels;
  }
}
