// Finds where hits begin, to the sample.

const BLOCK_SECONDS = 0.0015;
/** A hit rises within this many blocks. */
const RISE_BLOCKS = 3;
/** It must stand out from all of this many blocks before, which hold a whole period of the lowest note. */
const MEMORY_BLOCKS = 20;
/** In energy: 6 dB. */
const LEAST_RISE = 4;
/** Against the loudest block: 50 dB down. */
const LEAST_ENERGY = 1e-5;
const LEAST_GAP_SECONDS = 0.04;

type Channels = readonly ArrayLike<number>[];

/** With `tilt` 1 it is of the change from the sample before, so that a quiet hat shows over a loud bass. */
function energyAt(channels: Channels, index: number, tilt: number): number {
  let energy = 0;
  for (const samples of channels) energy += (samples[index] - (index > 0 ? tilt * samples[index - 1] : 0)) ** 2;
  return energy;
}

function largest(values: Float64Array, from: number, to: number): number {
  let most = 0;
  for (let index = Math.max(from, 0); index < Math.min(to, values.length); index++)
    most = Math.max(most, values[index]);
  return most;
}

function risesIn(channels: Channels, block: number, tilt: number): number[] {
  const { length } = channels[0];
  const sums = new Float64Array(Math.ceil(length / block));
  const peaks = new Float64Array(sums.length);
  for (let index = 0; index < length; index++) {
    const [energy, at] = [energyAt(channels, index, tilt), Math.floor(index / block)];
    sums[at] += energy;
    if (energy > peaks[at]) peaks[at] = energy;
  }
  const floor = LEAST_ENERGY * largest(sums, 0, sums.length);
  const rises: number[] = [];
  for (let at = 0; at < sums.length; at++) {
    const before = Math.max(floor, largest(sums, at - MEMORY_BLOCKS, at));
    const after = largest(sums, at, at + RISE_BLOCKS);
    if (!(after > LEAST_RISE * before)) continue;
    const threshold = Math.max(largest(peaks, at - MEMORY_BLOCKS, at), largest(peaks, at, at + RISE_BLOCKS) / 100);
    let first = at * block;
    const last = Math.min((at + RISE_BLOCKS) * block, length) - 1;
    while (first < last && energyAt(channels, first, tilt) <= threshold) first++;
    rises.push(first);
  }
  return rises;
}

/** Rising, and at least 40 ms apart. */
export function findOnsets(channels: Channels, sampleRate: number): number[] {
  const block = Math.max(1, Math.round(BLOCK_SECONDS * sampleRate));
  const rises = [0, 1].flatMap((tilt) => risesIn(channels, block, tilt)).sort((a, b) => a - b);
  const onsets: number[] = [];
  for (const rise of rises) {
    if (rise - (onsets.at(-1) ?? Number.NEGATIVE_INFINITY) >= LEAST_GAP_SECONDS * sampleRate) onsets.push(rise);
  }
  return onsets;
}
