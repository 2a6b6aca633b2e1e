// Plays an instrument by hand. A note's length is part of what is rendered, and isn't known until its key comes up.
// So ever longer notes are played while the key is down, and then the same note, ending there, takes over for the release.
import { type NoteRequest, SAMPLE_RATE, type SongText } from "../../jobs.js";
import type { RenderPool, RenderThread } from "../workers.js";
import type { Output, Voice } from "./output.js";

/** A held note is rendered in windows: its attack, so that it starts at once, then a short one, then long ones. */
const ATTACK: number = 16_384;
const FIRST_WINDOW_END: number = 4 * SAMPLE_RATE;
const LONGEST_WINDOW: number = 30 * SAMPLE_RATE;
/** Each window comes from a note this many times as long as its end, so that it holds no fade towards that note's end. */
const LENGTH_FACTOR: number = 1.5;
/** Room for the crossfade between two windows. */
const OVERLAP: number = 1024;
const LONGEST_TAIL: number = 20 * SAMPLE_RATE;
/** Time allowed for rendering the release. */
const RELEASE_LEAD: number = Math.round(0.03 * SAMPLE_RATE);
/** A note that renders this much slower than it plays is taken to be in an endless loop. */
const TIMEOUT_MILLISECONDS: number = 5000;

/** The renders of one note, each of which takes over from those before it. */
class HeldNote {
  /** Each with the frame at which it fades out. */
  private readonly voices: Map<Voice, number> = new Map();

  /** `start` is on the audio clock. */
  constructor(
    private readonly output: Output,
    readonly start: number,
  ) {}

  /** Plays samples that begin `from` into the note, or as many of them as aren't already late. */
  takeOver(channels: readonly Float32Array[], from: number): Voice {
    const frame = from === 0 ? this.start : Math.max(this.start + from, this.output.soon);
    this.fadeOut(frame);
    const voice = this.output.openVoice(from === 0 ? undefined : frame);
    voice.play(
      channels.map((samples) => samples.subarray(frame - this.start - from)),
      frame,
    );
    this.voices.set(voice, Number.POSITIVE_INFINITY);
    return voice;
  }

  fadeOut(frame: number): void {
    for (const [voice, end] of this.voices) {
      if (end < this.output.audible) this.voices.delete(voice);
      if (end <= frame) continue;
      voice.fadeOut(frame);
      this.voices.set(voice, frame);
    }
  }
}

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
    await this.render(this.song(), { instrument, pitch: 36, velocity: 1, samples: 64 }, 0, 64);
  }

  /** Starts the note, and ends it once `released` resolves. */
  async play(note: Omit<NoteRequest, "samples">, released: Promise<void>): Promise<void> {
    const [song, { output }] = [this.song(), this];
    const render = (samples: number, from: number, to: number): Promise<Float32Array[]> =>
      this.render(song, { ...note, samples: Math.round(samples) }, from, to);
    output.context.resume();
    let end = FIRST_WINDOW_END;
    const attack = await render(end * LENGTH_FACTOR, 0, ATTACK);
    const held = new HeldNote(output, output.soon);
    const first = held.takeOver(attack, 0);
    let silentFrom = 0;
    try {
      first.play(await render(end * LENGTH_FACTOR, ATTACK, end), held.start + ATTACK);
      while (await this.isHeldUntil(held.start + end - Math.min(end, LONGEST_WINDOW) / 2, released)) {
        const from = end - OVERLAP;
        end += Math.min(end, LONGEST_WINDOW);
        held.takeOver(await render(end * LENGTH_FACTOR, from, end), from);
      }
      const length = output.soon - held.start + RELEASE_LEAD;
      const release = await render(length, length, length + LONGEST_TAIL);
      held.takeOver(release, length);
      silentFrom = held.start + length + Math.max(release[0].length, RELEASE_LEAD);
    } finally {
      held.fadeOut(Math.max(silentFrom, output.soon));
    }
  }

  private isHeldUntil(frame: number, released: Promise<void>): Promise<boolean> {
    return new Promise((resolve) => {
      released.then(() => resolve(false));
      setTimeout(() => resolve(true), ((frame - this.output.audible) / SAMPLE_RATE) * 1000);
    });
  }

  private async render(song: SongText, note: NoteRequest, from: number, to: number): Promise<Float32Array[]> {
    this.thread ??= this.pool.borrow();
    const { thread } = this;
    const giveUp = (): void => {
      thread.terminate("the note took too long to render");
      if (this.thread === thread) this.thread = undefined;
    };
    const timer = setTimeout(giveUp, TIMEOUT_MILLISECONDS + (from / SAMPLE_RATE) * 1000);
    try {
      return await thread.call("note", song, note, from, to);
    } finally {
      clearTimeout(timer);
    }
  }
}
