// Changes a sound's length or its pitch, and not the other.
//
// It is a phase vocoder. Frames are taken from the input at one pace and laid down at another, and each peak of a
// frame's spectrum is turned, together with the bins around it, so that it goes on from the frame before. All channels
// are turned alike, which keeps the stereo image. Around a hit the input is taken at its own pace, and the bins that
// the hit fills are not turned at all, so it comes out as it went in, and at exactly its stretched time.
import { Resampler } from "../resample.js";
import { Fourier } from "./fourier.js";
import { findOnsets } from "./onsets.js";

type Channels = readonly ArrayLike<number>[];

/** Long frames tell close partials apart. Where hits come faster than `BUSY_SECONDS`, frames are half as long. */
const FRAME_SECONDS = 0.093;
const BUSY_SECONDS = 0.3;
const OVERLAP = 4;
/** What the squares of Hann windows add up to at that overlap. */
const WINDOW_SUM = 1.5;
/** Of the time between two hits, at most this share at each end keeps its pace. */
const MOST_RIGID_SHARE = 0.4;
/** A bin belongs to a hit if that raises its power by this factor. */
const HIT_RISE = 2;

/** A place where the output is the input, for `before` samples ahead of it and `after` samples on. */
interface Anchor {
  readonly from: number;
  readonly to: number;
  before: number;
  after: number;
}

/** The start, the hits and the end. */
function anchorsOf(onsets: readonly number[], from: number, to: number, reach: number): Anchor[] {
  const anchors = [0, ...onsets.filter((onset) => onset > reach / 8), from].map((place) => ({
    from: place,
    to: Math.round((place * to) / from),
    before: reach,
    after: reach,
  }));
  for (let index = 1; index < anchors.length; index++) {
    const [first, second] = [anchors[index - 1], anchors[index]];
    const room = Math.floor(MOST_RIGID_SHARE * Math.min(second.from - first.from, second.to - first.to));
    first.after = second.before = Math.min(reach, room);
  }
  return anchors;
}

/** The place in the input of a place in the output, which lies between these anchors or close outside them. */
function placeBetween(first: Anchor, second: Anchor, to: number): number {
  const [start, end] = [first.to + first.after, second.to - second.before];
  if (to <= start) return to - first.to + first.from;
  if (to >= end) return to - second.to + second.from;
  const between = second.from - second.before - (first.from + first.after);
  return Math.round(first.from + first.after + (between * (to - start)) / (end - start));
}

/** Up to half the rate. */
class Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(bins: number) {
    this.re = new Float64Array(bins);
    this.im = new Float64Array(bins);
  }
}

class Vocoder {
  private readonly fourier: Fourier;
  private readonly window: Float64Array;
  private readonly bins: number;
  /** For each channel: the present frame, the one a hop before it in the input, and the last that was laid down. */
  private readonly present: Spectrum[];
  private readonly earlier: Spectrum[];
  private readonly laid: Spectrum[];
  /** By how much each bin is turned, as a complex number of size 1. */
  private readonly turns: Spectrum;
  private readonly power: Float64Array;

  constructor(
    private readonly input: Channels,
    private readonly size: number,
  ) {
    const bins = size / 2 + 1;
    const spectra = (): Spectrum[] => input.map(() => new Spectrum(bins));
    this.bins = bins;
    this.fourier = new Fourier(size);
    this.window = new Float64Array(size).map((_, index) => Math.sin((Math.PI * index) / size) ** 2);
    [this.present, this.earlier, this.laid] = [spectra(), spectra(), spectra()];
    this.turns = new Spectrum(bins);
    this.turns.re.fill(1);
    this.power = new Float64Array(bins);
  }

  /** Reads the frames around two places. They are real, so one transform does for both. */
  analyse(centre: number, earlierCentre: number): void {
    const { size, window, fourier } = this;
    const { re, im } = fourier;
    for (const [channel, samples] of this.input.entries()) {
      for (const [row, middle] of [[re, centre] as const, [im, earlierCentre] as const]) {
        const first = middle - size / 2;
        const end = Math.min(size, samples.length - first);
        row.fill(0);
        for (let index = Math.max(0, -first); index < end; index++) row[index] = window[index] * samples[first + index];
      }
      fourier.transform();
      const [present, earlier] = [this.present[channel], this.earlier[channel]];
      for (let bin = 0; bin < this.bins; bin++) {
        const mirror = (size - bin) & (size - 1);
        present.re[bin] = (re[bin] + re[mirror]) / 2;
        present.im[bin] = (im[bin] - im[mirror]) / 2;
        earlier.re[bin] = (im[bin] + im[mirror]) / 2;
        earlier.im[bin] = (re[mirror] - re[bin]) / 2;
      }
    }
  }

  /** Stops turning the bins that a hit at this place fills. What rings on through it keeps its phase. */
  resetAt(onset: number): void {
    this.analyse(onset + this.size / 8, onset - this.size / 2);
    const before = this.measure(this.earlier).slice();
    const after = this.measure(this.present);
    for (let bin = 0; bin < this.bins; bin++) {
      if (after[bin] < HIT_RISE * before[bin]) continue;
      this.turns.re[bin] = 1;
      this.turns.im[bin] = 0;
    }
  }

  /** Gives each peak's turn to all the bins from the trough below it to the trough above. */
  lockToPeaks(): void {
    const { bins, turns } = this;
    const power = this.measure(this.present);
    for (let first = 0; first < bins; ) {
      let peak = first;
      while (peak + 1 < bins && power[peak + 1] >= power[peak]) peak++;
      let end = peak + 1;
      while (end < bins && power[end] < power[end - 1]) end++;
      // The turn that takes the earlier frame to the one laid down takes the present one to its sequel.
      let re = 0;
      let im = 0;
      for (let channel = 0; channel < this.laid.length; channel++) {
        const laid = this.laid[channel];
        const earlier = this.earlier[channel];
        re += laid.re[peak] * earlier.re[peak] + laid.im[peak] * earlier.im[peak];
        im += laid.im[peak] * earlier.re[peak] - laid.re[peak] * earlier.im[peak];
      }
      const size = Math.sqrt(re * re + im * im);
      for (; first < end; first++) {
        turns.re[first] = size > 0 ? re / size : 1;
        turns.im[first] = size > 0 ? im / size : 0;
      }
    }
  }

  /** Adds the present frame, turned, to the output around a place. */
  layDown(output: readonly Float32Array[], centre: number): void {
    const { size, window, fourier, turns } = this;
    const { re, im } = fourier;
    const first = centre - size / 2;
    for (const [channel, samples] of output.entries()) {
      const [present, laid] = [this.present[channel], this.laid[channel]];
      for (let bin = 0; bin < this.bins; bin++) {
        const mirror = (size - bin) & (size - 1);
        laid.re[bin] = present.re[bin] * turns.re[bin] - present.im[bin] * turns.im[bin];
        laid.im[bin] = present.re[bin] * turns.im[bin] + present.im[bin] * turns.re[bin];
        im[bin] = im[mirror] = laid.re[bin];
        re[mirror] = -laid.im[bin];
        re[bin] = laid.im[bin];
      }
      fourier.transform();
      const [end, scale] = [Math.min(size, samples.length - first), 1 / (size * WINDOW_SUM)];
      for (let index = Math.max(0, -first); index < end; index++)
        samples[first + index] += scale * window[index] * im[index];
    }
  }

  private measure(spectra: readonly Spectrum[]): Float64Array {
    const power = this.power.fill(0);
    for (const { re, im } of spectra)
      for (let bin = 0; bin < this.bins; bin++) power[bin] += re[bin] ** 2 + im[bin] ** 2;
    return power;
  }
}

function frameSize(onsets: readonly number[], sampleRate: number, factor: number): number {
  const gaps = onsets.slice(1).map((onset, index) => (onset - onsets[index]) * Math.min(factor, 1));
  const isBusy = gaps.length > 1 && gaps.sort((a, b) => a - b)[gaps.length >> 1] < BUSY_SECONDS * sampleRate;
  return 2 ** Math.max(6, Math.round(Math.log2(FRAME_SECONDS * sampleRate)) - Number(isBusy));
}

/** `poll` is called now and then, and may throw. */
export function stretch(input: Channels, length: number, sampleRate: number, poll?: () => void): Float32Array[] {
  const given = input[0].length;
  if (length === given) return input.map((samples) => Float32Array.from(samples));
  const output = input.map(() => new Float32Array(length));
  if (length === 0 || given === 0) return output;
  const onsets = findOnsets(input, sampleRate);
  const size = frameSize(onsets, sampleRate, length / given);
  const hop = size / OVERLAP;
  const anchors = anchorsOf(onsets, given, length, size / 2);
  const vocoder = new Vocoder(input, size);
  let [next, lastReset, lastPlace] = [1, 0, -size / 2];
  for (let centre = hop - size / 2; centre < length + size / 2; centre += hop) {
    while (next + 1 < anchors.length && centre >= anchors[next].to) next++;
    const place = placeBetween(anchors[next - 1], anchors[next], centre);
    const reached = centre >= anchors[next].to - anchors[next].before ? next : next - 1;
    const meetsHit = reached > lastReset && reached + 1 < anchors.length;
    vocoder.analyse(place, place - hop);
    // At the input's own pace every bin goes on by itself.
    if (place - hop !== lastPlace) vocoder.lockToPeaks();
    if (meetsHit) {
      vocoder.resetAt(anchors[reached].from);
      vocoder.analyse(place, place - hop);
      lastReset = reached;
    }
    vocoder.layDown(output, centre);
    lastPlace = place;
    poll?.();
  }
  return output;
}

/** Ratios are rounded to this many parts, which is a thousandth of a cent. */
const RATE_PARTS = 2 ** 20;

/** The same length, at `ratio` times the frequencies. */
export function shiftPitch(input: Channels, ratio: number, sampleRate: number, poll?: () => void): Float32Array[] {
  const { length } = input[0];
  const stretched = stretch(input, Math.round(length * ratio), sampleRate, poll);
  if (ratio === 1) return stretched;
  const resampler = new Resampler(Math.round(ratio * RATE_PARTS), RATE_PARTS);
  return stretched.map((samples) => resampler.convert(samples, 0, 0, length));
}
