// A block instance's time: whole notes since it began, against samples since the piece began. Nothing is rounded.
import { ExactSum } from "./samples.js";
import type { Timeline } from "./score.js";
import { CURVE_SAMPLES, lastPassing, TempoCurve } from "./tempoCurve.js";

/** Lasts until the next one starts. */
interface Stretch {
  readonly start: number;
  readonly position: number;
  readonly tempo: number;
  readonly curve: TempoCurve | undefined;
}

const SECONDS_PER_WHOLE_NOTE_AT_TEMPO_ONE = 240;
/** More changes than this within one curve's length become a curve. */
const MOST_LOOSE_STRETCHES = 16;
const STRETCH_BYTES = 160;

export class Clock implements Timeline {
  /** An estimate of the memory that its changes take. */
  bytes: number = 0;
  private readonly stretches: Stretch[] = [];
  /** The last stretch, which goes on for ever. */
  private last: Stretch | undefined;
  private lastPosition: ExactSum | undefined;
  /** Stretches from this index on may yet be folded into a curve. The first may start between two samples. */
  private looseFrom: number = 1;

  /** Before its first stretch, the clock reads `origin` less than `followed`. */
  private constructor(
    private readonly samplesAtTempoOne: number,
    private readonly followed: Clock | undefined,
    private readonly origin: number,
  ) {}

  /** Reads 0 at `start`. */
  static steady(sampleRate: number, tempo: number, start: number = 0): Clock {
    const clock = new Clock(SECONDS_PER_WHOLE_NOTE_AT_TEMPO_ONE * sampleRate, undefined, 0);
    clock.append(start, 0, tempo);
    return clock;
  }

  /** A clock that reads 0 where this one reads `origin`, and follows it until it is given a tempo. */
  follower(origin: number): Clock {
    if (this.last !== undefined) return new Clock(this.samplesAtTempoOne, this, origin);
    return new Clock(this.samplesAtTempoOne, this.followed, this.origin + origin);
  }

  /** `sample` is whole, and later than any given before. */
  setTempo(sample: number, tempo: number): void {
    const { last, stretches } = this;
    if (last === undefined) {
      this.append(sample, this.wholeNotesAt(sample), tempo);
      return;
    }
    this.lastPosition ??= new ExactSum(last.position);
    this.lastPosition.add(((sample - last.start) * last.tempo) / this.samplesAtTempoOne);
    if (this.looseFrom < stretches.length && sample - stretches[this.looseFrom].start > CURVE_SAMPLES) this.fold();
    this.append(sample, this.lastPosition.value, tempo);
  }

  sampleAt(wholeNotes: number): number {
    let stretch = this.last;
    if (stretch !== undefined && wholeNotes < stretch.position) stretch = this.find("position", wholeNotes);
    if (stretch === undefined) return (this.followed as Clock).sampleAt(this.origin + wholeNotes);
    const sum = (wholeNotes - stretch.position) * this.samplesAtTempoOne;
    return stretch.start + (stretch.curve === undefined ? sum / stretch.tempo : stretch.curve.timeOfSum(sum));
  }

  wholeNotesAt(sample: number): number {
    const stretch = this.stretchAt(sample);
    if (stretch === undefined) return (this.followed as Clock).wholeNotesAt(sample) - this.origin;
    const elapsed = sample - stretch.start;
    const sum = stretch.curve === undefined ? elapsed * stretch.tempo : stretch.curve.sumAt(elapsed);
    return stretch.position + sum / this.samplesAtTempoOne;
  }

  tempoAt(sample: number): number {
    const stretch = this.stretchAt(sample);
    if (stretch === undefined) return (this.followed as Clock).tempoAt(sample);
    return stretch.curve === undefined ? stretch.tempo : stretch.curve.tempoAt(sample - stretch.start);
  }

  /** Whether one tempo holds at all the samples from `first` to `last`. */
  isSteady(first: number, last: number): boolean {
    const stretch = this.stretchAt(last);
    if (stretch === undefined) return (this.followed as Clock).isSteady(first, last);
    return stretch.curve === undefined && stretch === this.stretchAt(first);
  }

  private stretchAt(sample: number): Stretch | undefined {
    const { last } = this;
    return last === undefined || sample >= last.start ? last : this.find("start", sample);
  }

  /** Nothing where the followed clock holds. If none is followed, the first tempo extends backwards. */
  private find(measure: "start" | "position", value: number): Stretch | undefined {
    const { stretches } = this;
    if (this.followed !== undefined && value < stretches[0][measure]) return undefined;
    return stretches[lastPassing(stretches.length, (index) => stretches[index][measure] <= value)];
  }

  private append(start: number, position: number, tempo: number): void {
    this.last = { start, position, tempo, curve: undefined };
    this.stretches.push(this.last);
    this.bytes += STRETCH_BYTES;
  }

  private fold(): void {
    const { stretches, looseFrom } = this;
    const ended = stretches.length - 1 - looseFrom;
    if (ended > MOST_LOOSE_STRETCHES) {
      const tempos: number[] = [];
      for (let index = looseFrom; index < looseFrom + ended; index++) {
        const { start, tempo } = stretches[index];
        for (let sample = start; sample < stretches[index + 1].start; sample++) tempos.push(tempo);
      }
      const curve = new TempoCurve(tempos);
      stretches.splice(looseFrom, ended, { ...stretches[looseFrom], curve });
      this.bytes += curve.bytes - (ended - 2) * STRETCH_BYTES;
    }
    this.looseFrom = stretches.length - 1;
  }
}
