export function signal(length, valueAt) {
  return Float32Array.from({ length }, (_, index) => valueAt(index));
}

export function sine(length, hertz, sampleRate, level = 0.5) {
  return signal(length, (index) => level * Math.sin((2 * Math.PI * hertz * index) / sampleRate));
}

/** White noise from the Park-Miller generator. */
export function noise(length, level = 0.5, seed = 1) {
  let state = seed * 7919;
  return signal(length, () => {
    state = (state * 48271) % 2147483647;
    return level * (state / 2 ** 30 - 1);
  });
}

/** A rising tone, which matches itself at no other offset. It stays under a tenth of the sample rate. */
export function sweep(length, level = 0.5) {
  return signal(length, (index) => level * Math.sin(0.05 * index + (0.25 * index * index) / Math.max(length, 4000)));
}

export function joinSignals(...parts) {
  return Float32Array.from(parts.flatMap((part) => [...part]));
}

/** What integer PCM of that depth holds: rounded, halves up, and clipped. */
export function quantised(samples, bitDepth) {
  if (bitDepth === "float") return samples;
  const scale = 2 ** (bitDepth - 1);
  return samples.map((sample) => (Math.max(-scale, Math.min(scale - 1, Math.round(sample * scale))) + 0) / scale);
}

/** Infinite if the lengths differ. */
export function largestDifference(a, b) {
  if (a.length !== b.length) return Number.POSITIVE_INFINITY;
  return a.reduce((largest, value, index) => Math.max(largest, Math.abs(value - b[index])), 0);
}

export function rms(samples) {
  return Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
}

/** The error's level over the original's, across the original's length. */
export function relativeError(actual, original) {
  return rms(original.map((sample, index) => actual[index] - sample)) / rms(original);
}

/** Cuts channels into chunks of the given sizes, round and round. */
export function* chunksOf(channels, sizes) {
  for (let at = 0, turn = 0; at < channels[0].length; turn++) {
    const size = sizes[turn % sizes.length];
    yield channels.map((samples) => samples.subarray(at, at + size));
    at += size;
  }
}

/** The highest point of the wave, by a windowed sinc of 64 samples at every 16th of a sample. It is slow. */
export function truePeakOf(samples) {
  const REACH = 32;
  const padded = new Float64Array(samples.length + 4 * REACH);
  padded.set(samples, 2 * REACH);
  let highest = 0;
  for (let phase = 0; phase < 16; phase++) {
    const weights = Float64Array.from({ length: 2 * REACH }, (_, tap) => {
      const angle = Math.PI * (tap - REACH + 1 - phase / 16);
      return angle === 0 ? 1 : (Math.sin(angle) / angle) * Math.cos(angle / (2 * REACH)) ** 4;
    });
    for (let at = 0; at + weights.length <= padded.length; at++) {
      let sum = 0;
      for (let tap = 0; tap < weights.length; tap++) sum += weights[tap] * padded[at + tap];
      highest = Math.max(highest, Math.abs(sum));
    }
  }
  return highest;
}
