// A block instance's time: whole notes since it began, against samples since the piece began. Nothing is rounded.

import type { MakeUp } from "../runtime/curve.js";
import { lastPassing } from "../runtime/search.js";
import { ExactSum, LATEST_ROUNDED_DOWN } from "./samples.js";
import type { Timeline } from "./score.js";
import { CURVE_SAMPLES, TempoCurve } from "./tempoCurve.js";
import type { TempoSlide } from "./tempoSlide.js";

/** Lasts until the next one starts. */
interface TempoSegment {
  readonly start: number;
  readonly position: number;
  readonly tempo: number;
  /** At most one of these: tempos that were set cycle by cycle, or a slide of the tempo row. */
  readonly curve: TempoCurve | undefined;
  readonly slide: TempoSlide | undefined;
}

const SECONDS_PER_WHOLE_NOTE_AT_TEMPO_ONE = 240;
/** More changes than this within one curve's length become a curve. */
const MOST_LOOSE_SEGMENTS = 16;
const SEGMENT_BYTES = 160;

export class Clock implements Timeline, MakeUp {
  /** An estimate of the memory that its changes take. */
  bytes: number = 0;
  private readonly segments: TempoSegment[] = [];
  /** The last segment, which goes on for ever. */
  private last: TempoSegment | undefined;
  private lastPosition: ExactSum | undefined;
  /** Segments from this index on may yet be folded into a curve. The first may start between two samples. */
  private looseFrom: number = 1;
  /** Present once a tempo row sets it, whose changes fall between samples. */
  private lastStart: ExactSum | undefined;

  /** Before its first segment, the clock reads `origin` less than `followed`. */
  private constructor(
    private readonly samplesAtTempoOne: number,
    readonly followed: Clock | undefined,
    private readonly origin: number,
  ) {}

  /** Reads 0 at `start`. */
  static steady(sampleRate: number, tempo: number, start: number = 0): Clock {
    const clock = new Clock(SECONDS_PER_WHOLE_NOTE_AT_TEMPO_ONE * sampleRate, undefined, 0);
    clock.append(start, 0, tempo);
    return clock;
  }

  get sampleRate(): number {
    return this.samplesAtTempoOne / SECONDS_PER_WHOLE_NOTE_AT_TEMPO_ONE;
  }

  /** Whether it has a tempo of its own, and doesn't only follow another's. */
  get isSetHere(): boolean {
    return this.last !== undefined;
  }

  get makeUp(): MakeUp {
    return this;
  }

  numbers(): number[] | undefined {
    const { segments } = this;
    if (segments.some(({ curve }) => curve !== undefined)) return undefined;
    const changes = segments.flatMap(({ start, position, tempo, slide }) => [
      start,
      position,
      tempo,
      ...(slide?.numbers ?? [0]),
    ]);
    return [this.samplesAtTempoOne, this.origin, Number(this.lastStart === undefined), ...changes];
  }

  /** A clock that reads 0 where this one reads `origin`, and follows it until it is given a tempo. */
  follower(origin: number): Clock {
    if (this.last !== undefined) return new Clock(this.samplesAtTempoOne, this, origin);
    return new Clock(this.samplesAtTempoOne, this.followed, this.origin + origin);
  }

  /** `sample` is whole, and later than any given before. */
  setTempo(sample: number, tempo: number): void {
    const { last, segments } = this;
    if (last === undefined) {
      this.append(sample, this.wholeNotesAt(sample), tempo);
      return;
    }
    this.lastPosition ??= new ExactSum(last.position);
    this.lastPosition.add(((sample - last.start) * last.tempo) / this.samplesAtTempoOne);
    if (this.looseFrom < segments.length && sample - segments[this.looseFrom].start > CURVE_SAMPLES) this.fold();
    this.append(sample, this.lastPosition.value, tempo);
  }

  /** For the tempo row. `position` is no earlier than any given before, and a slide is followed by a plain tempo. */
  setTempoFrom(position: number, tempo: number, slide: TempoSlide | undefined): void {
    const last = this.last as TempoSegment;
    this.lastStart ??= new ExactSum(last.start);
    if (last.slide === undefined && slide === undefined && last.tempo === tempo) return;
    if (position <= last.position) {
      this.last = { ...last, tempo, slide };
      this.segments[this.segments.length - 1] = this.last;
      return;
    }
    this.lastStart.add(this.samplesInto(last, position));
    this.append(this.lastStart.value, position, tempo, slide);
  }

  sampleAt(wholeNotes: number): number {
    let segment = this.last;
    if (segment !== undefined && wholeNotes < segment.position) segment = this.find("position", wholeNotes);
    if (segment === undefined) return (this.followed as Clock).sampleAt(this.origin + wholeNotes);
    return segment.start + this.samplesInto(segment, wholeNotes);
  }

  wholeNotesAt(sample: number): number {
    const segment = this.segmentAt(sample);
    if (segment === undefined) return (this.followed as Clock).wholeNotesAt(sample) - this.origin;
    const elapsed = sample - segment.start;
    if (segment.slide !== undefined && elapsed > 0) {
      return segment.position + segment.slide.positionAt(elapsed / this.samplesAtTempoOne);
    }
    const sum = segment.curve === undefined ? elapsed * segment.tempo : segment.curve.sumAt(elapsed);
    return segment.position + sum / this.samplesAtTempoOne;
  }

  /** A change of the tempo row counts from the sample that it rounds to, where the notes of its frame start. */
  tempoAt(sample: number): number {
    const segment = this.segmentOfTempo(sample);
    if (segment === undefined) return (this.followed as Clock).tempoAt(sample);
    if (segment.slide !== undefined)
      return segment.slide.tempoAt(Math.max(0, sample - segment.start) / this.samplesAtTempoOne);
    return segment.curve === undefined ? segment.tempo : segment.curve.tempoAt(sample - segment.start);
  }

  /** Whether one tempo holds at all the samples from `first` to `last`, and between them. */
  isSteady(first: number, last: number): boolean {
    const segment = this.segmentOfTempo(last);
    if (segment === undefined) return (this.followed as Clock).isSteady(first, last);
    return this.readsOneTempo(first, last) && segment === this.segmentAt(first);
  }

  /** Whether `tempoAt` is the same for all the samples from `first` to `last`. */
  readsOneTempo(first: number, last: number): boolean {
    const segment = this.segmentOfTempo(last);
    if (segment === undefined) return (this.followed as Clock).readsOneTempo(first, last);
    return segment.curve === undefined && segment.slide === undefined && segment === this.segmentOfTempo(first);
  }

  private samplesInto({ position, tempo, curve, slide }: TempoSegment, wholeNotes: number): number {
    if (slide !== undefined && wholeNotes > position)
      return slide.timeAt(wholeNotes - position) * this.samplesAtTempoOne;
    const sum = (wholeNotes - position) * this.samplesAtTempoOne;
    return curve === undefined ? sum / tempo : curve.timeOfSum(sum);
  }

  private segmentOfTempo(sample: number): TempoSegment | undefined {
    return this.segmentAt(this.lastStart === undefined ? sample : sample + LATEST_ROUNDED_DOWN);
  }

  private segmentAt(sample: number): TempoSegment | undefined {
    const { last } = this;
    return last === undefined || sample >= last.start ? last : this.find("start", sample);
  }

  /** Nothing where the followed clock holds. If none is followed, the first tempo extends backwards. */
  private find(measure: "start" | "position", value: number): TempoSegment | undefined {
    const { segments } = this;
    if (this.followed !== undefined && value < segments[0][measure]) return undefined;
    return segments[lastPassing(segments.length, (index) => segments[index][measure] <= value)];
  }

  private append(start: number, position: number, tempo: number, slide?: TempoSlide): void {
    this.last = { start, position, tempo, curve: undefined, slide };
    this.segments.push(this.last);
    this.bytes += SEGMENT_BYTES;
  }

  private fold(): void {
    const { segments, looseFrom } = this;
    const ended = segments.length - 1 - looseFrom;
    if (ended > MOST_LOOSE_SEGMENTS) {
      const tempos: number[] = [];
      for (let index = looseFrom; index < looseFrom + ended; index++) {
        const { start, tempo } = segments[index];
        for (let sample = start; sample < segments[index + 1].start; sample++) tempos.push(tempo);
      }
      const curve = new TempoCurve(tempos);
      segments.splice(looseFrom, ended, { ...segments[looseFrom], curve });
      this.bytes += curve.bytes - (ended - 2) * SEGMENT_BYTES;
    }
    this.looseFrom = segments.length - 1;
  }
}
