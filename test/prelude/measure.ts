// Renders little programs, and measures what comes out.
import { renderComposition } from "../../src/index.js";
import { preludeTopics } from "../../src/tools/reference/reference.js";

export const RATE = 44100;
export const RATES = [44100, 48000, 96000];

export const entries = preludeTopics().flatMap((topic) => topic.entries);
export const namesIn = (topic) => entries.filter((entry) => entry.topic === topic).map(({ name }) => name);
export const PITCHED = ["Instruments", "Wavetable synthesis", "Acoustic instruments"].flatMap(namesIn);
export const DRUMS = ["Drums", "Cymbals"].flatMap(namesIn);
export const EFFECTS = entries.filter(({ kind }) => kind === "dsp").map(({ name }) => name);

export async function render(source, options = {}) {
  return (await renderComposition(source, { threads: 1, ...options })).channelData;
}

/** A `main` of one track, whose frames last this many seconds. */
export const song = (track, seconds = 1, route = "") =>
  `block main { tempo 240; ${route && `route -> ${route};`} matrix ${seconds} { ${track} } }`;

/** The left channel of one note. */
export async function note(voice, { pitch = "C3", seconds = 1, rows = "", sampleRate = RATE, more = "" } = {}) {
  return (await render(song(`select ${voice} pitch ${pitch} ${rows}`, seconds) + more, { sampleRate }))[0];
}

/** An expression's value on each cycle of a note. */
export function run(expression, { seconds = 1, tail = 0, more = "", ...options } = {}) {
  const probe = `instrument probe { init: tail ${tail}; run: output ${expression}; } ${more}`;
  return note("probe", { seconds, more: probe, ...options });
}

export const IMPULSE = "(if (lifetime == 0) 1 else 0)";

/** What a route makes of a signal: an expression, or two with a comma between. */
export function through(route, signal = IMPULSE, { seconds = 1, sampleRate = RATE, more = "" } = {}) {
  const source = `instrument source { output ${signal}; } ${more}`;
  return render(`${song("select [ source ]", seconds, route)} ${source}`, { sampleRate });
}

export const decibels = (factor) => 20 * Math.log10(factor);
export const cents = (hertz, reference) => 1200 * Math.log2(hertz / reference);
export const hertzOf = (semitones) => 440 * 2 ** ((semitones - 45) / 12);

export function peak(samples) {
  let most = 0;
  for (let at = 0; at < samples.length; at++) most = Math.max(most, Math.abs(samples[at]));
  return most;
}

export const mean = (samples) => samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
export const during = (samples, from, to, rate = RATE) =>
  samples.subarray(Math.round(from * rate), Math.round(to * rate));

export function largestStep(samples) {
  return samples.reduce((most, sample, at) => Math.max(most, Math.abs(sample - (samples[at - 1] ?? sample))), 0);
}

/** The size of the Fourier transform at one frequency (Goertzel). Of an impulse response, that is the gain. */
export function gainAt(samples, hertz, rate = RATE) {
  const twiceCosine = 2 * Math.cos((2 * Math.PI * hertz) / rate);
  let [last, before] = [0, 0];
  for (let at = 0; at < samples.length; at++) {
    const next = samples[at] + twiceCosine * last - before;
    before = last;
    last = next;
  }
  return Math.sqrt(Math.max(last * last + before * before - twiceCosine * last * before, 0));
}

/** Under a squared Hann window, scaled so that `gainAt` gives a steady sine's amplitude. */
export function windowed(samples) {
  const scale = 16 / (3 * samples.length);
  return new Float64Array(samples).map((sample, at) => {
    const hann = 0.5 - 0.5 * Math.cos((2 * Math.PI * at) / samples.length);
    return sample * scale * hann * hann;
  });
}

export const amplitudeAt = (samples, hertz, rate = RATE) => gainAt(windowed(samples), hertz, rate);

/** The amplitude of the sine in each bin from 0 to half the rate, for a length that is a power of two. No window. */
export function spectrum(samples) {
  const transform = (x) => {
    if (x.length === 1) return [[x[0], 0]];
    const [even, odd] = [0, 1].map((parity) => transform(x.filter((_, at) => at % 2 === parity)));
    return Array.from(x, (_, k) => {
      const [[a, b], [c, d]] = [even[k % even.length], odd[k % odd.length]];
      const [cos, sin] = [Math.cos((2 * Math.PI * k) / x.length), -Math.sin((2 * Math.PI * k) / x.length)];
      return [a + c * cos - d * sin, b + c * sin + d * cos];
    });
  };
  return transform(samples)
    .slice(0, samples.length / 2)
    .map((bin) => (2 * Math.hypot(...bin)) / samples.length);
}

/** The frequency of the strongest partial within 25 cents of a guess, to a tenth of a cent. */
export function frequencyNear(samples, guess, rate = RATE) {
  const smooth = windowed(samples);
  let best = guess;
  for (const [stride, reach] of [
    [4, 6],
    [1, 2],
    [0.1, 5],
  ]) {
    const tries = Array.from({ length: 2 * reach + 1 }, (_, k) => best * 2 ** (((k - reach) * stride) / 1200));
    const gains = tries.map((hertz) => gainAt(smooth, hertz, rate));
    best = tries[gains.indexOf(Math.max(...gains))];
  }
  return best;
}

/** A two-pole band-pass an octave wide, twice. */
export function octaveBand(samples, hertz, rate = RATE) {
  const angle = (2 * Math.PI * hertz) / rate;
  const alpha = Math.sin(angle) / (2 * Math.SQRT2);
  const once = (x) => {
    const y = new Float64Array(x.length);
    for (let n = 2; n < x.length; n++) {
      y[n] = (alpha * (x[n] - x[n - 2]) + 2 * Math.cos(angle) * y[n - 1] - (1 - alpha) * y[n - 2]) / (1 + alpha);
    }
    return y;
  };
  return once(once(samples));
}

/** The seconds by which all but this many decibels of the energy have passed (Schroeder's backward integral). */
export function timeToFall(samples, level, rate = RATE) {
  const left = samples.reduce((sum, sample) => sum + sample * sample, 0) * 10 ** (-level / 10);
  let at = samples.length;
  for (let energy = 0; energy < left; energy += samples[at] ** 2) at--;
  return at / rate;
}

/** T30: the fall from -5 to -35 dB, doubled. */
export const decayTime = (samples, rate = RATE) => 2 * (timeToFall(samples, 35, rate) - timeToFall(samples, 5, rate));
