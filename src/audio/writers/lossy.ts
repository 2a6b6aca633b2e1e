// What the lossy encoders share.

/** Clips as integer PCM does: far past full scale, a lossy encoder gives noise or silence. */
export function clipAndScale(samples: Float32Array, gain: number): Float32Array {
  const scaled = new Float32Array(samples.length);
  for (let index = 0; index < samples.length; index++) {
    scaled[index] = gain * Math.max(-1, Math.min(1, samples[index] || 0));
  }
  return scaled;
}

/** A function that leaves, of chunk after chunk, only the `length` samples after the first `skip`. */
export function createCropper(skip: number, length: number): (chunk: Float32Array[]) => Float32Array[][] {
  let position = -skip;
  return (chunk) => {
    const frames = chunk[0]?.length ?? 0;
    const [from, to] = [Math.max(0, -position), Math.min(frames, length - position)];
    position += frames;
    return from < to ? [chunk.map((samples) => samples.subarray(from, to))] : [];
  };
}
