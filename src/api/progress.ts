import { playAll, type Sound } from "../audio/mastering/sound.js";
import type { Chunk } from "./chunks.js";
import type { RenderOptions } from "./options.js";

/** Is told how much of one step is done, from 0 to 1. */
export type Advance = (fraction: number) => void;

/** Joins the steps of a render, whose number isn't known beforehand, into one rise from 0 to 1. */
export class Steps {
  private left: number = 1;

  constructor(private readonly onProgress: RenderOptions["onProgress"]) {}

  /** Starts a step that takes this share of what is left. */
  next(share: number): Advance {
    const { left } = this;
    this.left *= 1 - share;
    return (fraction) => this.onProgress?.({ fraction: 1 - left * (1 - share * fraction) });
  }

  /** Plays a whole sound as one step. */
  async *play(sound: Sound, share: number): AsyncGenerator<Chunk> {
    const advance = this.next(share);
    let done = 0;
    for await (const chunk of playAll(sound)) {
      done += chunk[0].length;
      advance(done / sound.shape.length);
      yield chunk;
    }
  }
}
