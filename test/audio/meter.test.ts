import fc from "fast-check";
import { expect, test } from "vitest";
import { Meter } from "../../src/audio/meter.js";
import { runs } from "../support/scale.js";
import { chunksOf, joinSignals, noise, signal, sine, truePeakOf } from "../support/signals.js";

function measure(channels, sampleRate = 48000, sizes = [16384]) {
  const meter = new Meter(sampleRate, channels.length);
  for (const chunk of chunksOf(channels, sizes)) meter.add(chunk);
  return meter.result();
}

/** BS.1770 to the letter, in doubles, with the coefficients that it gives for 48 kHz. */
function standardLoudness(samples) {
  const biquad = (x, [b0, b1, b2, a1, a2]) => {
    const y = new Float64Array(x.length);
    for (let n = 0; n < x.length; n++) {
      y[n] = b0 * x[n] + b1 * (x[n - 1] ?? 0) + b2 * (x[n - 2] ?? 0) - a1 * (y[n - 1] ?? 0) - a2 * (y[n - 2] ?? 0);
    }
    return y;
  };
  const shelved = biquad(
    samples,
    [1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585],
  );
  const squares = biquad(shelved, [1, -2, 1, -1.99004745483398, 0.99007225036621]).map((y) => y * y);
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const lufs = (power) => -0.691 + 10 * Math.log10(power);
  const blocks = [];
  for (let at = 0; at + 19200 <= samples.length; at += 4800) blocks.push(mean(squares.subarray(at, at + 19200)));
  const audible = blocks.filter((power) => lufs(power) > -70);
  return lufs(mean(audible.filter((power) => lufs(power) > lufs(mean(audible)) - 10)));
}

test.each([32000, 44100, 48000, 96000, 192000])("at %i Hz a full-scale 997 Hz tone is -3.01 LUFS a channel", (rate) => {
  const tone = sine(2 * rate, 997, rate, 1);
  expect(measure([tone], rate).loudness).toBeCloseTo(-3.01, 1);
  expect(measure([tone, tone], rate).loudness).toBeCloseTo(0, 1);
});

test.each(
  Object.entries({
    noise: noise(200000),
    "20 Hz": sine(200000, 20, 48000),
    "38 Hz": sine(200000, 38, 48000),
    "10 kHz": sine(200000, 10000, 48000),
    "exactly 400 ms": noise(19200),
    "a steady offset": signal(200000, () => 0.9),
    "clicks where the lanes meet": signal(200000, (index) => Number(index % 19200 === 19199)),
    "loud, quiet and silent parts": joinSignals(noise(70000), noise(90000, 0.05), noise(50000, 0), noise(30000, 0.3)),
  }),
)("%s is within 0.01 LU of the standard's own arithmetic", (_, samples) => {
  expect(Math.abs(measure([samples]).loudness - standardLoudness(samples))).toBeLessThan(0.01);
});

test("silence, sound under the gate and less than 400 ms have no loudness", () => {
  expect(measure([noise(0)])).toEqual({
    peak: 0,
    truePeak: 0,
    clippedSamples: 0,
    firstClippedSample: undefined,
    loudness: undefined,
  });
  for (const samples of [noise(99999, 0), sine(99999, 997, 48000, 1e-4), noise(19199)]) {
    expect(measure([samples]).loudness).toBeUndefined();
  }
});

test("peak and clipping are exact, and nothing depends on the chunks", () => {
  const spike = fc.tuple(fc.nat(1), fc.nat(29999), fc.constantFrom(1, -1, 1.0000001, -1.5, 7));
  const sizes = fc.array(fc.integer({ min: 5, max: 40000 }), { minLength: 1, maxLength: 4 });
  const property = fc.property(fc.array(spike), sizes, (spikes, chunkSizes) => {
    const channels = [noise(30000), noise(30000, 0.25, 2)];
    for (const [channel, at, value] of spikes) channels[channel][at] = value;
    const clipped = channels.flatMap((samples) => [...samples.keys()].filter((at) => Math.abs(samples[at]) > 1));
    expect(measure(channels, 8000, chunkSizes)).toEqual({
      peak: Math.max(...channels.map((samples) => samples.reduce((top, sample) => Math.max(top, Math.abs(sample)), 0))),
      clippedSamples: clipped.length,
      firstClippedSample: clipped.length > 0 ? Math.min(...clipped) : undefined,
      loudness: measure(channels, 8000).loudness,
      truePeak: measure(channels, 8000).truePeak,
    });
  });
  fc.assert(property, { numRuns: runs(40) });
});

test("asking for a result doesn't disturb the next", () => {
  const samples = noise(100000);
  const meter = new Meter(48000, 1);
  for (const chunk of chunksOf([samples], [30000])) {
    meter.add(chunk);
    meter.result();
  }
  expect(meter.result()).toEqual(measure([samples]));
});

const faded = (length, valueAt) => signal(length, (at) => valueAt(at) * Math.sin((Math.PI * at) / length) ** 0.5);

test.each([
  [1 / 4, Math.PI / 4],
  [1 / 6, 0],
  [1 / 8, Math.PI / 8],
  [0.4, 0.3],
])("a tone at %f of the rate has its own level as its true peak, wherever its samples fall", (share, phase) => {
  const { truePeak } = measure([faded(9000, (at) => 0.5 * Math.sin(2 * Math.PI * share * at + phase))]);
  expect(truePeak).toBeCloseTo(0.5, 2);
});

test("the true peak is that of a finer interpolation, in any channel and however the sound is cut", () => {
  for (const start of [0, 8150, 8180, 8222]) {
    const white = noise(61, 0.9, start + 1);
    const burst = signal(60, (at) => white[at] + white[at + 1]);
    const channels = [noise(start + 60, 0.2), joinSignals(noise(start, 0), burst)];
    const [whole, cut] = [[16384], [7, 4000]].map((sizes) => measure(channels, 48000, sizes).truePeak);
    expect(cut).toBe(whole);
    expect(whole / truePeakOf(burst)).toBeCloseTo(1, 2);
  }
});
