import type { EncodingOptions } from "../writers/encoder.js";

/** No chunk is longer. */
export const PAGE_FRAMES = 16384;

export type Shape = Pick<EncodingOptions, "sampleRate" | "channels" | "length" | "loopPoints">;

/** Sound that can be played more than once, from anywhere. */
export interface Sound {
  readonly shape: Shape;
  /** Each chunk is valid until the next is asked for, and must not be written to. */
  play(from: number, to: number): AsyncIterable<Float32Array[]>;
}

export function playAll(sound: Sound): AsyncIterable<Float32Array[]> {
  return sound.play(0, sound.shape.length);
}
