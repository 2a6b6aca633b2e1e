// Plays an instrument by hand. A note's length is part of what is rendered, and isn't known until its key comes up.
// So ever longer notes are played while the key is down, and then the same note, ending there, takes over for the release.
import type { NoteRequest, SongText } from "../jobs.js";
import type { Output, Voice } from "./output.js";
import type { RenderPool, RenderThread } from "./pool.js";

/** A held note is rendered in windows: its attack, so that it starts at once, then a short one, then long ones. */
const ATTACK: number = 16_384;
const FIRST_WINDOW_SECONDS: number = 4;
const LONGEST_WINDOW_SECONDS: number = 30;
/** Each window comes from a note this many times as long as its end, so that it holds no fade towards that note's end. */
const LENGTH_FACTOR: number = 1.5;
const LONGEST_TAIL_SECONDS: number = 20;
/** Time allowed for rendering the release. */
const RELEASE_LEAD_SECONDS: number = 0.03;
/** A note that renders this much slower than it plays is taken to be in an endless loop. */
const TIMEOUT_SECONDS: number = 10;
const OFFLINE_TIMEOUT_SECONDS: number = 120;

/** The samples from `from` to `to` of the note, if it is `length` long. They stop where it does. */
type NoteRenderer = (length: number, from: number, to: number) => Promise<Float32Array[]>;

export class HeldNote {
  /** On the audio clock. */
  start: number = 0;
  private voices: Voice[] = [];
  /** How much of it is scheduled. */
  private end: number;
  private isOver: boolean = false;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private work: Promise<void> = Promise.resolve();

  /** Without a `length`, it lasts until it is released. `failed` is told of a fault after its start. */
  constructor(
    private readonly output: Output,
    private readonly render: NoteRenderer,
    private readonly length: number | undefined,
    private readonly failed: (error: unknown) => void,
  ) {
    this.end = Math.max(FIRST_WINDOW_SECONDS * output.sampleRate, output.horizon - output.soon);
  }

  async strike(): Promise<void> {
    const attack = await this.window(0, ATTACK);
    this.start = this.output.soon;
    const voice = this.takeOver(attack, 0);
    const rest = this.step(async () => {
      const channels = await this.window(ATTACK, this.end);
      voice.play(channels, this.start + ATTACK);
      if (channels[0].length === this.end - ATTACK) this.prolongLater();
    });
    if (this.output.isOffline) await rest;
  }

  /** Resolves once the release is scheduled. */
  release(): Promise<void> {
    const { output } = this;
    return this.step(async () => {
      const lead = output.isOffline ? 0 : Math.round(RELEASE_LEAD_SECONDS * output.sampleRate);
      const length = Math.max(output.soon - this.start + lead, 1);
      if (length >= (this.length ?? Number.POSITIVE_INFINITY)) return;
      const tail = await this.render(length, length, length + LONGEST_TAIL_SECONDS * output.sampleRate);
      this.takeOver(tail, length);
      this.finish(this.start + length + Math.max(tail[0].length, output.fadeLength));
    });
  }

  /** One at a time, and none after the note's end. */
  private step(action: () => Promise<void>): Promise<void> {
    this.work = this.work
      .then(() => (this.isOver ? undefined : action()))
      .catch((error: unknown) => {
        this.finish(0);
        this.failed(error);
      });
    return this.work;
  }

  private window(from: number, to: number): Promise<Float32Array[]> {
    return this.render(this.length ?? Math.round(this.end * LENGTH_FACTOR), from, to);
  }

  private prolongLater(): void {
    const { audible, sampleRate, fadeLength, isOffline } = this.output;
    const window = Math.min(this.end, LONGEST_WINDOW_SECONDS * sampleRate);
    const wait = this.start + this.end - window / 2 - audible;
    if (isOffline) return;
    if (wait > 0) {
      this.timer = setTimeout(() => this.prolongLater(), Math.max((wait / sampleRate) * 1000, 100));
      return;
    }
    this.step(async () => {
      const from = this.end - 2 * fadeLength;
      this.end += window;
      const channels = await this.window(from, this.end);
      this.takeOver(channels, from);
      if (channels[0].length === this.end - from) this.prolongLater();
    });
  }

  /** Plays samples that begin `from` into the note, or as many of them as aren't already late. */
  private takeOver(channels: readonly Float32Array[], from: number): Voice {
    const { output, start } = this;
    const frame = from === 0 ? start : Math.max(start + from, output.soon);
    for (const voice of this.voices) voice.fadeOut(frame);
    const voice = output.openVoice(from === 0 ? undefined : frame);
    const timely = channels.map((samples) => samples.subarray(frame - start - from));
    voice.play(timely, frame);
    this.voices = [...this.voices.filter(({ end }) => end > output.audible), voice];
    return voice;
  }

  private finish(frame: number): void {
    this.isOver = true;
    clearTimeout(this.timer);
    for (const voice of this.voices) voice.fadeOut(Math.max(frame, this.output.soon));
  }
}

export class Audition {
  private thread: RenderThread | undefined;

  constructor(
    private readonly pool: RenderPool,
    private readonly output: Output,
  ) {}

  /** Has an instrument checked and compiled before its first note. */
  async prepare(song: SongText, note: NoteRequest): Promise<void> {
    const samples = FIRST_WINDOW_SECONDS * LENGTH_FACTOR * this.output.sampleRate;
    await this.render(song, { samples, ...note }, 0, 64);
  }

  /** Resolves once the note has its start. `failed` is told of a fault further on. */
  async play(song: SongText, note: NoteRequest, failed: (error: unknown) => void): Promise<HeldNote> {
    const render: NoteRenderer = (samples, from, to) => this.render(song, { ...note, samples }, from, to);
    const held = new HeldNote(this.output, render, note.samples, failed);
    this.output.wake();
    await held.strike();
    return held;
  }

  private async render(song: SongText, note: NoteRequest, from: number, to: number): Promise<Float32Array[]> {
    if (this.thread === undefined || this.thread.isEnded) this.thread = this.pool.borrow("other");
    const [thread, { sampleRate, isOffline }] = [this.thread, this.output];
    const patience = ((isOffline ? OFFLINE_TIMEOUT_SECONDS : TIMEOUT_SECONDS) + from / sampleRate) * 1000;
    const timer = setTimeout(() => thread.terminate("the note took too long to render"), patience);
    return thread.call("note", song, sampleRate, note, from, to).finally(() => clearTimeout(timer));
  }
}
