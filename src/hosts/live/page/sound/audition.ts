// Plays an instrument by hand. A note's length is part of what is rendered, and isn't known until its key comes up.
// So a long note is played while the key is down, and then the same note, ending there, takes over for the release.
import { type NoteRequest, SAMPLE_RATE, type SongText } from "../../jobs.js";
import type { RenderPool, RenderThread } from "../workers.js";
import type { Output } from "./output.js";

const LONGEST_NOTE: number = 6 * SAMPLE_RATE;
const LONGEST_TAIL: number = 20 * SAMPLE_RATE;
/** This much is rendered first, so that the note starts without waiting for the rest. */
const ATTACK: number = 16_384;
/** Time allowed for rendering the release. */
const RELEASE_LEAD: number = Math.round(0.03 * SAMPLE_RATE);
/** A note that takes longer than this to render is taken to be in an endless loop. */
const TIMEOUT_MILLISECONDS: number = 5000;

export class Audition {
  private thread: RenderThread | undefined;

  /** `song` gives the latest version that has no error. */
  constructor(
    private readonly pool: RenderPool,
    private readonly output: Output,
    private readonly song: () => SongText,
  ) {}

  /** Has an instrument checked and compiled before its first key is pressed. */
  async prepare(instrument: string): Promise<void> {
    await this.render({ instrument, pitch: 36, velocity: 1, samples: 64 }, 0, 64);
  }

  /** Starts the note, and ends it once `released` resolves. */
  async play(note: Omit<NoteRequest, "samples">, released: Promise<void>): Promise<void> {
    this.output.context.resume();
    const held = { ...note, samples: LONGEST_NOTE };
    const attack = await this.render(held, 0, ATTACK);
    const start = this.output.soon;
    const voice = this.output.openVoice();
    voice.play(attack, start);
    const rest = await this.render(held, ATTACK, LONGEST_NOTE + LONGEST_TAIL);
    voice.play(rest, start + ATTACK);
    await released;
    const samples = this.output.soon - start + RELEASE_LEAD;
    if (samples >= LONGEST_NOTE) return voice.fadeOut(Math.max(start + ATTACK + rest[0].length, this.output.soon));
    try {
      const release = await this.render({ ...note, samples }, samples, samples + LONGEST_TAIL);
      const frame = Math.max(start + samples, this.output.soon);
      const tail = release.map((channel) => channel.subarray(frame - start - samples));
      const ending = this.output.openVoice(frame);
      ending.play(tail, frame);
      ending.fadeOut(frame + Math.max(tail[0].length, RELEASE_LEAD));
    } finally {
      voice.fadeOut(Math.max(start + samples, this.output.soon));
    }
  }

  private async render(note: NoteRequest, from: number, to: number): Promise<Float32Array[]> {
    this.thread ??= this.pool.borrow();
    const { thread } = this;
    const timer = setTimeout(() => {
      thread.terminate("the note took too long to render");
      if (this.thread === thread) this.thread = undefined;
    }, TIMEOUT_MILLISECONDS);
    try {
      return await thread.call("note", this.song(), note, from, to);
    } finally {
      clearTimeout(timer);
    }
  }
}
