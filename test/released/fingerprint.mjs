// What a pin keeps of a sound. The script that writes the pins and the test that reads them share it.

const SAMPLES = 240;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** One sample from each of `SAMPLES` equal stretches, from the channels in turn, at places that fall on no grid. */
function spreadSamples(channels) {
  const stretch = channels[0].length / SAMPLES;
  return Float32Array.from({ length: SAMPLES }, (_, k) => {
    return channels[k % channels.length][Math.floor((k + ((k * GOLDEN_RATIO) % 1)) * stretch)];
  });
}

/** The levels stand for the samples that aren't kept: neither moves further than the sample that moves most. */
export function fingerprint(channels) {
  let [energy, peak] = [0, 0];
  for (const samples of channels) {
    for (let at = 0; at < samples.length; at++) {
      energy += samples[at] * samples[at];
      peak = Math.max(peak, Math.abs(samples[at]));
    }
  }
  const { length } = channels[0];
  const rms = Math.sqrt(energy / (length * channels.length));
  return { channels: channels.length, length, rms, peak, samples: spreadSamples(channels) };
}

export const packSamples = (samples) => Buffer.from(samples.buffer).toString("base64");
export const unpackSamples = (text) => new Float32Array(Uint8Array.from(Buffer.from(text, "base64")).buffer);
