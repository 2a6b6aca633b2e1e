// Plays a rendering: keeps a little of it scheduled ahead, loops, and crossfades to another rendering at the same place.
import type { Range } from "../../../../api/range.js";
import { sampleAtWholeNotes, wholeNotesAt } from "../../../../tools/plot/timeGrid.js";
import { SAMPLE_RATE, SEGMENT_LENGTH } from "../../jobs.js";
import type { Output, Voice } from "./output.js";
import type { Rendering } from "./rendering.js";
import { segmentAt } from "./segmentStore.js";

interface Slice extends Range {
  /** Where it starts on the audio clock. */
  readonly frame: number;
}

interface Run {
  readonly voice: Voice;
  slices: Slice[];
  /** Where the next slice starts, on the audio clock and in the piece. */
  frame: number;
  position: number;
}

/** Enough to ride out the slow timers of a hidden tab. */
const SCHEDULED_AHEAD: number = 1.5 * SAMPLE_RATE;
const RENDERED_AHEAD: number = 4 * SAMPLE_RATE;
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
  private hasWrapped: boolean = false;

  /** `changed` is called when the transport's state, or the sound that it needs, may have changed. */
  constructor(
    private readonly output: Output,
    private readonly changed: () => void,
  ) {
    setInterval(() => {
      if (!this.isPlaying) return;
      this.schedule();
      changed();
    }, 100);
  }

  get position(): number {
    return this.positionAt(this.output.audible);
  }

  /** What is looped. Without it, one pass of the piece. */
  get range(): Range | undefined {
    return this.rendering && this.rangeIn(this.rendering);
  }

  /** Whether playing is held up by the render. */
  get isStarved(): boolean {
    return this.isPlaying && (this.run === undefined || this.run.frame < this.output.audible);
  }

  play(): void {
    this.output.context.resume();
    this.isPlaying = true;
    const loop = this.rendering && this.loopIn(this.rendering);
    const isOutside = loop && this.range && (this.restingAt < loop.from || this.restingAt >= loop.to);
    this.seek(isOutside ? loop.from : this.restingAt);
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
    [this.hasWrapped, this.wantedPlace] = [false, undefined];
    this.restart(this.output.soon, Math.max(0, Math.min(Math.round(sample), this.rendering?.length ?? 0)));
  }

  loop(isLooping: boolean, range: Range | undefined): void {
    const frame = this.output.soon;
    const position = this.positionAt(frame);
    this.isLooping = isLooping;
    this.wantedRange = range && { from: this.wholeNotesAt(range.from), to: this.wholeNotesAt(range.to) };
    if (this.range === undefined) this.wantedRange = undefined;
    const isOutside = isLooping && this.range && (position < this.range.from || position >= this.range.to);
    this.restart(frame, isOutside ? (this.range?.from ?? 0) : position);
  }

  /** Goes on with another rendering, or with new samples of this one. Returns the seconds until that is heard. */
  swapTo(rendering: Rendering): number {
    const frame = this.output.soon;
    const position = this.placeIn(rendering, frame);
    if (rendering !== this.rendering) {
      const place = this.placeToKeep(frame);
      this.wantedPlace = sampleIn(rendering, place.wholeNotes) < rendering.length ? undefined : place;
    }
    this.rendering = rendering;
    this.restart(frame, position);
    return (frame - this.output.audible) / SAMPLE_RATE;
  }

  /** Starts over with no sound, for another song. */
  eject(): void {
    [this.rendering, this.wantedRange] = [undefined, undefined];
    this.seek(0);
  }

  hasScheduled(segment: number): boolean {
    return this.run?.slices.some(({ from }) => segmentAt(from) === segment) ?? false;
  }

  /** The segments of a rendering that would be heard next, soonest first. */
  upcoming(rendering: Rendering, samples: number = RENDERED_AHEAD): number[] {
    const loop = this.loopIn(rendering);
    const segments = new Set<number>();
    let position = this.placeIn(rendering, this.output.soon);
    for (let ahead = 0; ahead < samples && position < rendering.length; ) {
      const end = this.sliceEnd(rendering, position, loop);
      segments.add(segmentAt(position));
      ahead += end - position;
      position = this.after(rendering, end, loop);
    }
    return [...segments];
  }

  private positionAt(frame: number): number {
    if (this.run === undefined) return this.restingAt;
    const slice = this.run.slices.find((slice) => frame < slice.frame + slice.to - slice.from);
    return slice === undefined ? this.run.position : slice.from + Math.max(0, Math.round(frame - slice.frame));
  }

  private wholeNotesAt(sample: number): number {
    return this.rendering === undefined ? 0 : wholeNotesAt(this.rendering.song.arrangement, sample);
  }

  private placeToKeep(frame: number): { readonly wholeNotes: number; readonly since: number } {
    const [kept, now] = [this.wantedPlace, performance.now()];
    if (kept !== undefined && (!this.isPlaying || now - kept.since < PLACE_KEPT_MILLISECONDS)) return kept;
    return { wholeNotes: this.wholeNotesAt(this.positionAt(frame)), since: now };
  }

  /** The same place in the music, even if the tempo has changed. */
  private placeIn(rendering: Rendering, frame: number): number {
    if (rendering === this.rendering) return this.positionAt(frame);
    const places = [this.placeToKeep(frame).wholeNotes, this.wholeNotesAt(this.positionAt(frame))];
    return places.map((place) => sampleIn(rendering, place)).find((sample) => sample < rendering.length) ?? 0;
  }

  private rangeIn(rendering: Rendering): Range | undefined {
    if (this.wantedRange === undefined) return undefined;
    const from = sampleIn(rendering, this.wantedRange.from);
    const to = Math.min(sampleIn(rendering, this.wantedRange.to), rendering.length);
    return to - from >= SHORTEST_LOOP ? { from, to } : undefined;
  }

  private loopIn(rendering: Rendering): Range | undefined {
    const { passLength } = rendering.song.arrangement;
    if (!this.isLooping || rendering.length < SHORTEST_LOOP) return undefined;
    return this.rangeIn(rendering) ?? { from: 0, to: passLength >= SHORTEST_LOOP ? passLength : rendering.length };
  }

  private sliceEnd(rendering: Rendering, position: number, loop: Range | undefined): number {
    return Math.min(
      (segmentAt(position) + 1) * SEGMENT_LENGTH,
      loop && position < loop.to ? loop.to : rendering.length,
    );
  }

  private after(rendering: Rendering, end: number, loop: Range | undefined): number {
    return loop !== undefined && (end === loop.to || end === rendering.length) ? loop.from : end;
  }

  private restart(frame: number, position: number): void {
    this.run?.voice.fadeOut(frame);
    this.run = undefined;
    this.restingAt = position;
    if (this.isPlaying && this.rendering !== undefined) {
      this.run = { voice: this.output.openVoice(position > 0 ? frame : undefined), slices: [], frame, position };
      this.schedule(frame);
    }
    this.changed();
  }

  schedule(soon: number = this.output.soon): void {
    const { run, rendering } = this;
    if (run === undefined || rendering === undefined) return;
    const { audible } = this.output;
    const loop = this.loopIn(rendering);
    run.slices = run.slices.filter(({ frame, from, to }) => frame + to - from > audible);
    if (run.position >= rendering.length && loop !== undefined) run.position = loop.from;
    if (run.position >= rendering.length && run.slices.length === 0) {
      const { wantedPlace } = this;
      this.stop();
      this.wantedPlace = wantedPlace;
    }
    while (
      run.position < rendering.length &&
      run.frame < soon + SCHEDULED_AHEAD &&
      rendering.sound.has(segmentAt(run.position))
    ) {
      const to = this.sliceEnd(rendering, run.position, loop);
      const slice = { from: run.position, to, frame: Math.max(run.frame, soon) };
      run.voice.play(this.samplesOf(rendering, slice, loop), slice.frame);
      run.slices.push(slice);
      run.frame = slice.frame + to - slice.from;
      run.position = this.after(rendering, to, loop);
      this.hasWrapped ||= run.position !== to;
    }
  }

  /** A looped piece rings on into its next pass. A looped range is cut, so its edges are softened. */
  private samplesOf(rendering: Rendering, { from, to }: Range, loop: Range | undefined): Float32Array[] {
    const channels = Array.from({ length: rendering.song.arrangement.channels }, () => new Float32Array(to - from));
    rendering.sound.addTo(channels, from);
    if (loop === undefined) return channels;
    if (this.range === undefined && this.hasWrapped) rendering.sound.addTo(channels, from + loop.to);
    if (this.range !== undefined && from === loop.from) fade(channels, "start");
    if (this.range !== undefined && to === loop.to) fade(channels, "end");
    return channels;
  }
}
