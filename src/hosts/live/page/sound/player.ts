// Plays a take: keeps a little of it scheduled ahead, loops, and crossfades to another take at the same place.
import { type Arrangement, sampleAtWholeNotes, wholeNotesAt } from "../../../../tools/plot/arrangement.js";
import { SAMPLE_RATE, SEGMENT_LENGTH } from "../../jobs.js";
import type { Output, Voice } from "./output.js";
import { segmentAt } from "./segmentStore.js";
import type { Take } from "./take.js";

/** In samples of the piece. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

interface Slice extends Stretch {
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

/** The same place in the music, even if the tempo has changed. */
export function samePlace(sample: number, from: Arrangement, to: Arrangement): number {
  return from === to ? sample : Math.round(sampleAtWholeNotes(to, wholeNotesAt(from, sample)));
}

function fade(channels: readonly Float32Array[], edge: "start" | "end"): void {
  for (const samples of channels) {
    const count = Math.min(SEAM_FADE, samples.length);
    for (let step = 0; step < count; step++)
      samples[edge === "start" ? step : samples.length - 1 - step] *= step / count;
  }
}

export class Player {
  take: Take | undefined;
  isPlaying: boolean = false;
  isLooping: boolean = false;
  /** What is looped. Without it, one pass of the piece. */
  range: Stretch | undefined;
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

  /** Whether playing is held up by the render. */
  get isStarved(): boolean {
    return this.isPlaying && (this.run === undefined || this.run.frame < this.output.audible);
  }

  play(): void {
    this.output.context.resume();
    this.isPlaying = true;
    const loop = this.take && this.loopIn(this.take);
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
    this.hasWrapped = false;
    this.restart(this.output.soon, Math.max(0, Math.min(Math.round(sample), this.take?.length ?? 0)));
  }

  loop(isLooping: boolean, range: Stretch | undefined): void {
    const frame = this.output.soon;
    const position = this.positionAt(frame);
    this.isLooping = isLooping;
    this.range = range && range.to - range.from >= SHORTEST_LOOP ? range : undefined;
    const isOutside = isLooping && this.range && (position < this.range.from || position >= this.range.to);
    this.restart(frame, isOutside ? (this.range?.from ?? 0) : position);
  }

  /** Goes on with another take, or with new samples of this one. Returns the seconds until that is heard. */
  swapTo(take: Take): number {
    const frame = this.output.soon;
    const position = this.placeIn(take, frame);
    this.range = this.rangeIn(take);
    this.take = take;
    this.restart(frame, position);
    return (frame - this.output.audible) / SAMPLE_RATE;
  }

  /** Starts over with no sound, for another song. */
  eject(): void {
    [this.take, this.range] = [undefined, undefined];
    this.seek(0);
  }

  hasScheduled(segment: number): boolean {
    return this.run?.slices.some(({ from }) => segmentAt(from) === segment) ?? false;
  }

  /** The segments of a take that would be heard next, soonest first. */
  upcoming(take: Take, samples: number = RENDERED_AHEAD): number[] {
    const loop = this.loopIn(take);
    const segments = new Set<number>();
    let position = this.placeIn(take, this.output.soon);
    for (let ahead = 0; ahead < samples && position < take.length; ) {
      const end = this.sliceEnd(take, position, loop);
      segments.add(segmentAt(position));
      ahead += end - position;
      position = this.after(take, end, loop);
    }
    return [...segments];
  }

  private positionAt(frame: number): number {
    if (this.run === undefined) return this.restingAt;
    const slice = this.run.slices.find((slice) => frame < slice.frame + slice.to - slice.from);
    return slice === undefined ? this.run.position : slice.from + Math.max(0, Math.round(frame - slice.frame));
  }

  private carry(sample: number, take: Take): number {
    return this.take === undefined ? sample : samePlace(sample, this.take.song.arrangement, take.song.arrangement);
  }

  private placeIn(take: Take, frame: number): number {
    const position = this.carry(this.positionAt(frame), take);
    return position < take.length || take === this.take ? position : 0;
  }

  private rangeIn(take: Take): Stretch | undefined {
    if (this.range === undefined) return undefined;
    const [from, to] = [this.carry(this.range.from, take), Math.min(this.carry(this.range.to, take), take.length)];
    return to - from >= SHORTEST_LOOP ? { from, to } : undefined;
  }

  private loopIn(take: Take): Stretch | undefined {
    const { passLength } = take.song.arrangement;
    if (!this.isLooping || take.length < SHORTEST_LOOP) return undefined;
    return this.rangeIn(take) ?? { from: 0, to: passLength >= SHORTEST_LOOP ? passLength : take.length };
  }

  private sliceEnd(take: Take, position: number, loop: Stretch | undefined): number {
    return Math.min((segmentAt(position) + 1) * SEGMENT_LENGTH, loop && position < loop.to ? loop.to : take.length);
  }

  private after(take: Take, end: number, loop: Stretch | undefined): number {
    return loop !== undefined && (end === loop.to || end === take.length) ? loop.from : end;
  }

  private restart(frame: number, position: number): void {
    this.run?.voice.fadeOut(frame);
    this.run = undefined;
    this.restingAt = position;
    if (this.isPlaying && this.take !== undefined) {
      this.run = { voice: this.output.openVoice(position > 0 ? frame : undefined), slices: [], frame, position };
      this.schedule(frame);
    }
    this.changed();
  }

  schedule(soon: number = this.output.soon): void {
    const { run, take } = this;
    if (run === undefined || take === undefined) return;
    const { audible } = this.output;
    const loop = this.loopIn(take);
    run.slices = run.slices.filter(({ frame, from, to }) => frame + to - from > audible);
    if (run.position >= take.length && loop !== undefined) run.position = loop.from;
    if (run.position >= take.length && run.slices.length === 0) this.stop();
    while (
      run.position < take.length &&
      run.frame < soon + SCHEDULED_AHEAD &&
      take.sound.has(segmentAt(run.position))
    ) {
      const to = this.sliceEnd(take, run.position, loop);
      const slice = { from: run.position, to, frame: Math.max(run.frame, soon) };
      run.voice.play(this.samplesOf(take, slice, loop), slice.frame);
      run.slices.push(slice);
      run.frame = slice.frame + to - slice.from;
      run.position = this.after(take, to, loop);
      this.hasWrapped ||= run.position !== to;
    }
  }

  /** A looped piece rings on into its next pass. A looped range is cut, so its edges are softened. */
  private samplesOf(take: Take, { from, to }: Stretch, loop: Stretch | undefined): Float32Array[] {
    const channels = Array.from({ length: take.song.arrangement.channels }, () => new Float32Array(to - from));
    take.sound.addTo(channels, from);
    if (loop === undefined) return channels;
    if (this.range === undefined && this.hasWrapped) take.sound.addTo(channels, from + loop.to);
    if (this.range !== undefined && from === loop.from) fade(channels, "start");
    if (this.range !== undefined && to === loop.to) fade(channels, "end");
    return channels;
  }
}
