// Plays a rendering: keeps a little of it scheduled ahead, loops, and crossfades to another rendering at the same place.
import { silence } from "../../../api/chunks.js";
import type { Range } from "../../../api/range.js";
import { barAt, sampleAtWholeNotes, wholeNotesAt } from "../../../tools/plot/timeGrid.js";
import { SEGMENT_LENGTH } from "../jobs.js";
import type { Output, Voice } from "./output.js";
import type { Rendering } from "./rendering.js";
import { segmentAt } from "./segmentStore.js";

/** A sample of the piece, and how often the loop has come round. */
interface Place {
  readonly position: number;
  readonly lap: number;
}

export interface Moment extends Place {
  /** On the audio clock. */
  readonly frame: number;
}

export interface Slice extends Range {
  /** Where it starts on the audio clock. */
  readonly frame: number;
}

interface Run {
  readonly voice: Voice;
  readonly rendering: Rendering;
  readonly began: number;
  slices: (Slice & Pick<Place, "lap">)[];
  /** Where the next slice starts. */
  next: Moment;
  announcedUpTo: number;
}

export interface PlaybackListener {
  /** The transport's state, or the sound that it needs, may have changed. */
  changed(): void;
  /** This is about to be heard, and nothing can take it back. */
  sounding?(rendering: Rendering, slice: Slice): void;
  /** It has played to the end of the piece. */
  ended?(): void;
}

const TICK_MILLISECONDS: number = 25;
/** Beyond what is scheduled. */
const RENDERED_AHEAD_SECONDS: number = 2.5;
const SHORTEST_LOOP: number = 2048;
const SEAM_FADE: number = 96;
/** While it plays, a place that a version was too short for is given up after this long. */
const PLACE_KEPT_MILLISECONDS: number = 15_000;

const sampleIn = ({ song }: Rendering, wholeNotes: number): number =>
  Math.round(sampleAtWholeNotes(song.arrangement, wholeNotes));

function fade(channels: readonly Float32Array[], edge: "start" | "end"): void {
  for (const samples of channels) {
    const count = Math.min(SEAM_FADE, samples.length);
    for (let step = 0; step < count; step++)
      samples[edge === "start" ? step : samples.length - 1 - step] *= step / count;
  }
}

export class Playback {
  rendering: Rendering | undefined;
  isPlaying: boolean = false;
  isLooping: boolean = false;
  // A length is retyped a digit at a time, through versions that are too short. So these two are held in whole notes,
  // as the user left them, and each version takes what fits.
  private wantedRange: Range | undefined;
  private wantedPlace: { readonly wholeNotes: number; readonly since: number } | undefined;
  private run: Run | undefined;
  private restingAt: number = 0;
  /** The frame of the audio clock at which it falls silent, for another to take over. */
  private until: number = Number.POSITIVE_INFINITY;
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly output: Output,
    private readonly listener: PlaybackListener,
  ) {}

  get position(): number {
    return this.placeAt(this.output.audible).position;
  }

  /** What is looped. Without it, one pass of the piece. */
  get range(): Range | undefined {
    return this.rendering && this.rangeIn(this.rendering);
  }

  /** Whether playing is held up by the render. */
  get isStarved(): boolean {
    return this.isPlaying && (this.run === undefined || this.run.next.frame < this.output.audible);
  }

  /** Whether all that should be scheduled by now is. */
  get isScheduled(): boolean {
    if (!this.isPlaying || this.run === undefined) return !this.isPlaying;
    const { next, rendering } = this.run;
    return next.position >= rendering.length || next.frame >= this.output.horizon;
  }

  /** Starts at a frame of the audio clock, or as soon as it can. */
  play(frame: number = this.soon): void {
    this.output.wake();
    [this.isPlaying, this.wantedPlace] = [true, undefined];
    const loop = this.rendering && this.loopIn(this.rendering);
    const isOutside = loop && this.range && (this.restingAt < loop.from || this.restingAt >= loop.to);
    this.restart({ frame, position: isOutside ? loop.from : this.restingAt, lap: 0 });
  }

  pause(): void {
    const { position } = this;
    this.isPlaying = false;
    this.seek(position);
  }

  stop(): void {
    this.isPlaying = false;
    this.seek(this.isLooping ? (this.range?.from ?? 0) : 0);
  }

  seek(sample: number): void {
    const position = Math.max(0, Math.min(Math.round(sample), this.rendering?.length ?? 0));
    this.wantedPlace = undefined;
    this.restart({ frame: this.soon, position, lap: 0 });
  }

  canLoop({ from, to }: Range): boolean {
    return Math.min(to, this.rendering?.length ?? 0) - from >= SHORTEST_LOOP;
  }

  loop(isLooping: boolean, range: Range | undefined): void {
    const frame = this.soon;
    const { position, lap } = this.placeAt(frame);
    const wasRange = this.range !== undefined;
    this.isLooping = isLooping;
    this.wantedRange = range && { from: this.wholeNotesAt(range.from), to: this.wholeNotesAt(range.to) };
    if (this.range === undefined) this.wantedRange = undefined;
    const isOutside = isLooping && this.range && (position < this.range.from || position >= this.range.to);
    this.restart({ frame, position: isOutside ? (this.range?.from ?? 0) : position, lap: wasRange ? 0 : lap });
  }

  /** Goes on with another rendering, or with new samples of this one. Returns the frame at which that is heard. */
  swapTo(rendering: Rendering): number {
    const frame = this.soon;
    const place = this.placeIn(rendering, frame);
    if (rendering !== this.rendering) {
      const kept = this.placeToKeep(frame);
      this.wantedPlace = sampleIn(rendering, kept.wholeNotes) < rendering.length ? undefined : kept;
    }
    this.rendering = rendering;
    this.restart({ ...place, frame });
    return frame;
  }

  /** The first bar line, or end of a loop or of the last note, that comes after a frame of the audio clock. */
  barLineAfter(frame: number): Moment | undefined {
    const { rendering, run } = this;
    if (rendering === undefined || run === undefined) return undefined;
    const start = Math.max(frame, run.began);
    const { position, lap } = this.placeAt(start);
    const { arrangement } = rendering.song;
    const ends = [arrangement.passLength, this.loopIn(rendering)?.to ?? 0].filter((end) => end > position);
    const line = Math.min(Math.round(barAt(arrangement, position).end), ...ends, rendering.length);
    return { frame: start + line - position, position: line, lap };
  }

  /** Is silent from a frame of the audio clock on. Without one, it plays on after all. */
  endAt(frame: number = Number.POSITIVE_INFINITY): void {
    const wasEnding = Number.isFinite(this.until);
    this.until = frame;
    if (wasEnding) this.restart({ ...this.placeAt(this.soon), frame: this.soon });
    else this.run?.voice.fadeOut(frame - this.output.fadeLength);
  }

  /** Adds what rings on from the earlier passes of a looped piece, at a place in a later one. */
  addOverhang(rendering: Rendering, channels: readonly Float32Array[], place: Place): void {
    for (const from of this.overhangsAt(rendering, place)) rendering.sound.addTo(channels, from);
  }

  /** Starts over with no sound, for another song. */
  eject(): void {
    [this.rendering, this.wantedRange] = [undefined, undefined];
    this.seek(0);
  }

  hasScheduled(segment: number): boolean {
    const { run } = this;
    return run?.slices.some((slice) => this.segmentsOf(run.rendering, slice, slice.lap).includes(segment)) ?? false;
  }

  /** The segments of a rendering that would be heard next, soonest first. */
  upcoming(rendering: Rendering, samples?: number): number[] {
    const { soon, horizon, sampleRate } = this.output;
    const segments = new Set<number>();
    let next = { ...this.placeIn(rendering, soon), frame: soon };
    const end = samples === undefined ? horizon + RENDERED_AHEAD_SECONDS * sampleRate : soon + samples;
    while (next.frame < end && next.position < rendering.length) {
      const slice = this.sliceAt(rendering, next);
      for (const segment of this.segmentsOf(rendering, slice, next.lap)) segments.add(segment);
      next = this.after(rendering, slice, next.lap);
    }
    return [...segments];
  }

  /** The earliest frame for a change. A crossfade that has begun ends first, since two at once would swell. */
  private get soon(): number {
    const { soon, fadeLength } = this.output;
    const began = this.run?.began ?? Number.NEGATIVE_INFINITY;
    return soon <= began ? began : Math.max(soon, began + fadeLength);
  }

  private placeAt(frame: number): Place {
    if (this.run === undefined) return { position: this.restingAt, lap: 0 };
    const slice = this.run.slices.find((slice) => frame < slice.frame + slice.to - slice.from);
    if (slice === undefined) return this.run.next;
    return { position: slice.from + Math.max(0, Math.round(frame - slice.frame)), lap: slice.lap };
  }

  private wholeNotesAt(sample: number): number {
    return this.rendering === undefined ? 0 : wholeNotesAt(this.rendering.song.arrangement, sample);
  }

  private placeToKeep(frame: number): { readonly wholeNotes: number; readonly since: number } {
    const [kept, now] = [this.wantedPlace, performance.now()];
    if (kept !== undefined && (!this.isPlaying || now - kept.since < PLACE_KEPT_MILLISECONDS)) return kept;
    return { wholeNotes: this.wholeNotesAt(this.placeAt(frame).position), since: now };
  }

  /** The same place in the music, even if the tempo has changed. */
  private placeIn(rendering: Rendering, frame: number): Place {
    const { position, lap } = this.placeAt(frame);
    if (rendering === this.rendering) return { position, lap };
    const places = [this.placeToKeep(frame).wholeNotes, this.wholeNotesAt(position)];
    const fitting = places.map((place) => sampleIn(rendering, place)).find((sample) => sample < rendering.length);
    return { position: fitting ?? 0, lap };
  }

  private rangeIn(rendering: Rendering): Range | undefined {
    if (this.wantedRange === undefined) return undefined;
    const from = sampleIn(rendering, this.wantedRange.from);
    const to = Math.min(sampleIn(rendering, this.wantedRange.to), rendering.length);
    return to - from >= SHORTEST_LOOP ? { from, to } : undefined;
  }

  private passOf({ song, length }: Rendering): number {
    return song.arrangement.passLength >= SHORTEST_LOOP ? song.arrangement.passLength : length;
  }

  private loopIn(rendering: Rendering): Range | undefined {
    if (!this.isLooping || rendering.length < SHORTEST_LOOP) return undefined;
    return this.rangeIn(rendering) ?? { from: 0, to: this.passOf(rendering) };
  }

  /** A looped piece rings on into its next passes. A looped range is cut. */
  private overhangsAt(rendering: Rendering, { position, lap }: Place): number[] {
    const pass = this.passOf(rendering);
    const count = this.rangeIn(rendering) ? 0 : Math.min(lap, Math.ceil((rendering.length - position) / pass) - 1);
    return Array.from({ length: count }, (_, earlier) => position + (earlier + 1) * pass);
  }

  private segmentsOf(rendering: Rendering, { from, to }: Range, lap: number): number[] {
    const starts = [from, ...this.overhangsAt(rendering, { position: from, lap })];
    return starts.flatMap((start) => [start, Math.min(start + to - from, rendering.length) - 1].map(segmentAt));
  }

  private sliceAt(rendering: Rendering, { position, frame }: Moment): Slice {
    const loop = this.loopIn(rendering);
    const end = loop && position < loop.to ? loop.to : rendering.length;
    return { from: position, to: Math.min((segmentAt(position) + 1) * SEGMENT_LENGTH, end), frame };
  }

  private after(rendering: Rendering, { from, to, frame }: Slice, lap: number): Moment {
    const loop = this.loopIn(rendering);
    const next = { frame: frame + to - from, position: to, lap };
    if (loop === undefined || (to !== loop.to && to !== rendering.length)) return next;
    return { ...next, position: loop.from, lap: to === loop.to ? lap + 1 : 0 };
  }

  private restart(next: Moment): void {
    const { rendering, output } = this;
    const { frame, position, lap } = next;
    this.announce(frame);
    if (this.run?.began === frame) this.run.voice.cancel();
    else this.run?.voice.fadeOut(frame);
    clearInterval(this.timer);
    [this.run, this.restingAt] = [undefined, position];
    if (this.isPlaying && rendering !== undefined) {
      const voice = output.openVoice(position > 0 || lap > 0 ? frame : undefined);
      voice.fadeOut(this.until - output.fadeLength);
      this.run = { voice, rendering, began: frame, slices: [], next, announcedUpTo: frame };
      this.timer = setInterval(() => this.tick(), TICK_MILLISECONDS);
      this.schedule(frame);
    }
    this.listener.changed();
  }

  private tick(): void {
    this.schedule();
    this.announce(this.output.soon);
    this.listener.changed();
  }

  private announce(frame: number): void {
    const { run } = this;
    if (run === undefined) return;
    const [first, last] = [run.announcedUpTo, Math.min(frame, this.until)];
    run.announcedUpTo = Math.max(first, last);
    for (const slice of run.slices) {
      const [start, end] = [Math.max(first, slice.frame), Math.min(last, slice.frame + slice.to - slice.from)];
      const from = slice.from + start - slice.frame;
      if (start < end) this.listener.sounding?.(run.rendering, { from, to: from + end - start, frame: start });
    }
  }

  schedule(soon: number = this.output.soon): void {
    const { run } = this;
    if (run === undefined) return;
    const [{ rendering }, { audible, horizon }] = [run, this.output];
    const loop = this.loopIn(rendering);
    this.announce(Math.floor(audible));
    run.slices = run.slices.filter(({ frame, from, to }) => frame + to - from > audible);
    if (run.next.position >= rendering.length && loop !== undefined) run.next = { ...run.next, position: loop.from };
    if (run.next.position >= rendering.length && run.slices.length === 0) {
      const { wantedPlace } = this;
      this.listener.ended?.();
      this.stop();
      this.wantedPlace = wantedPlace;
    }
    while (run.next.position < rendering.length && run.next.frame < horizon) {
      const { lap, frame } = run.next;
      const slice = this.sliceAt(rendering, { ...run.next, frame: Math.max(frame, soon) });
      if (!this.segmentsOf(rendering, slice, lap).every((segment) => rendering.sound.has(segment))) break;
      run.voice.play(this.samplesOf(rendering, slice, lap), slice.frame);
      run.slices.push({ ...slice, lap });
      run.next = this.after(rendering, slice, lap);
    }
  }

  private samplesOf(rendering: Rendering, { from, to }: Range, lap: number): Float32Array[] {
    const channels = silence(rendering.song.arrangement.channels, to - from);
    rendering.sound.addTo(channels, from);
    this.addOverhang(rendering, channels, { position: from, lap });
    const range = this.isLooping ? this.range : undefined;
    if (from === range?.from) fade(channels, "start");
    if (to === range?.to) fade(channels, "end");
    return channels;
  }
}
