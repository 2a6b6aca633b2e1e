// The sound at any point of the mix, on any sample: what DSPs and side-chains feed to the evaluator.
//
// The kernels compute it where they can. They know nothing of the debugger's changes, and give no sound from the
// chunk in which they fail, so from there on that point is mixed here, from the evaluator and the points before it.
import { KernelCache } from "../../compile/kernelCache.js";
import { orderBuses, targetsOf } from "../../render/graph/busOrder.js";
import { renderScoreAtOnce } from "../../render/renderScore.js";
import type { MixPoint } from "../../render/settings.js";
import { unprinted } from "../../render/unprinted.js";
import { valueAt } from "../../runtime/curve.js";
import { RuntimeError } from "../../runtime/runtimeError.js";
import type { BlockEntry } from "../../score/blockEntry.js";
import type { Level, Score } from "../../score/score.js";
import type { Cycles, MixReader, Sides } from "./cycles.js";
import type { DebuggedSong } from "./song.js";
import { type Subject, Subjects } from "./subjects.js";

/** Reads one point, at samples that never fall below `earliest`. */
interface Tap {
  readonly earliest: number;
  readonly isEvaluated: boolean;
  read(sample: number, into: WritableSides): void;
}

interface WritableSides {
  left: number;
  right: number;
}

/** Each holds a kernel's memory. Past this many, those of buses that have ended are let go. */
const MOST_IDLE_TAPS = 16;

class KernelTap implements Tap {
  readonly isEvaluated: boolean = false;
  private chunk: readonly Float32Array[] = [new Float32Array()];

  constructor(
    private readonly chunks: Iterator<Float32Array[]>,
    public earliest: number,
  ) {}

  read(sample: number, into: WritableSides): void {
    while (sample >= this.earliest + this.chunk[0].length) {
      this.earliest += this.chunk[0].length;
      this.chunk = this.chunks.next().value ?? [new Float32Array(1)];
    }
    into.left = this.chunk[0][sample - this.earliest];
    into.right = this.chunk[this.chunk.length - 1][sample - this.earliest];
  }
}

/** A copy of an instance that nobody watches. */
class Copy {
  private readonly cycles: Cycles;
  private next: number = 0;

  constructor(readonly subject: Subject) {
    this.cycles = subject.open();
  }

  soundAt(sample: number): Sides {
    const { cycles, subject } = this;
    if (sample >= subject.end) return { left: 0, right: 0 };
    while (subject.start + this.next <= sample) cycles.step(this.next++);
    return { left: cycles.instance.outputLeft, right: cycles.instance.outputRight };
  }
}

class EffectTap implements Tap {
  readonly isEvaluated: boolean = true;
  earliest: number = -Infinity;

  /** One, or one for each channel. */
  constructor(private readonly copies: readonly Copy[]) {}

  read(sample: number, into: WritableSides): void {
    const [first, second = first] = this.copies.map((copy) => copy.soundAt(sample));
    this.earliest = sample;
    into.left = first.left;
    into.right = second.right;
  }
}

class SumTap implements Tap {
  readonly isEvaluated: boolean = true;
  earliest: number = -Infinity;
  private readonly buses: readonly { readonly index: number; readonly level: Level }[];
  private notes: { readonly copy: Copy; readonly level: Level }[] = [];
  private nextNote: number = 0;

  constructor(
    private readonly mixer: Mixer,
    private readonly bus: number,
  ) {
    this.buses = mixer.score.buses.flatMap((source, index) =>
      targetsOf(source).flatMap((level) => (level.bus === bus ? { index, level } : [])),
    );
  }

  read(sample: number, into: WritableSides): void {
    const { mixer } = this;
    let [left, right] = [0, 0];
    const add = ({ left: fromLeft, right: fromRight }: Sides, level: Level): void => {
      left += fromLeft * level.left * valueAt(level.motion?.left ?? 1, sample, mixer.sidechain);
      right += fromRight * level.right * valueAt(level.motion?.right ?? 1, sample, mixer.sidechain);
    };
    this.admitNotes(sample);
    for (const { copy, level } of this.notes) add(copy.soundAt(sample), level);
    for (const { index, level } of this.buses) {
      const { start, end, effects } = mixer.score.buses[index];
      if (sample >= start && sample < end) add(mixer.soundAt(index, effects.length, sample), level);
    }
    this.earliest = sample;
    into.left = left;
    into.right = right;
  }

  private admitNotes(sample: number): void {
    const { score, subjects } = this.mixer;
    const { notes } = score;
    if (this.notes.some(({ copy }) => copy.subject.end <= sample))
      this.notes = this.notes.filter(({ copy }) => copy.subject.end > sample);
    for (; this.nextNote < notes.count && notes.startOf(this.nextNote) <= sample; this.nextNote++) {
      if (notes.endOf(this.nextNote) <= sample) continue;
      for (const level of targetsOf(notes.get(this.nextNote))) {
        if (level.bus === this.bus) this.notes.push({ copy: new Copy(subjects.note(this.nextNote)), level });
      }
    }
  }
}

interface Point extends MixPoint, WritableSides {
  tap?: Tap;
  /** The first sample that the kernels failed to give. */
  failsFrom: number;
}

export class Mixer implements MixReader {
  readonly subjects: Subjects;
  private readonly points: Map<number, Point> = new Map();
  private readonly kernelCache: KernelCache = new KernelCache();
  /** By bus: the first sample that a change may have reached. */
  private readonly changedFrom: Map<number, number> = new Map();
  private lastPeak: { readonly sample: number; readonly value: number } = { sample: -1, value: 0 };

  constructor(
    private readonly song: DebuggedSong,
    readonly score: Score,
    blocks: readonly BlockEntry[],
  ) {
    this.subjects = new Subjects(song, { score, blocks }, this);
    if (song.edits.size > 0) for (const subject of this.subjects.byStart()) this.noticeEdits(subject);
  }

  get hasChanges(): boolean {
    return this.changedFrom.size > 0;
  }

  /** The file's sample, if it is beyond full scale and the one before it is not. */
  newClipAt(sample: number): number | undefined {
    const peakAt = (at: number): number => {
      const { left, right } = this.soundAt(0, 0, at);
      return Math.fround(Math.abs(right) > Math.abs(left) ? right : left);
    };
    const before = this.lastPeak.sample === sample - 1 ? this.lastPeak.value : sample > 0 ? peakAt(sample - 1) : 0;
    const value = peakAt(sample);
    this.lastPeak = { sample, value };
    return Math.abs(value) > 1 && Math.abs(before) <= 1 ? value : undefined;
  }

  readonly sidechain = (bus: number, sample: number): number =>
    bus < 0 ? 0 : this.soundAt(bus, this.score.buses[bus].effects.length, sample).left;

  /** The kernels' sound at a point, or else of the file. Nothing in it prints. */
  render(from: number, to: number, point?: MixPoint): Iterator<Float32Array[]> {
    return renderScoreAtOnce(unprinted(this.score), { from, to, point, reuse: true, kernelCache: this.kernelCache });
  }

  soundAt(bus: number, effects: number, sample: number): Sides {
    const { role, start, end } = this.score.buses[bus];
    if (sample < start || sample >= end) return { left: 0, right: 0 };
    const point = this.pointAt(bus, effects, sample);
    const isEvaluated = sample >= Math.min(point.failsFrom, this.changedFrom.get(bus) ?? Infinity);
    if (point.tap?.isEvaluated !== isEvaluated || sample < point.tap.earliest)
      point.tap = isEvaluated ? this.evaluatedTap(point) : new KernelTap(this.render(sample, end, point), sample);
    try {
      point.tap.read(sample, point);
    } catch (thrown) {
      point.tap = undefined;
      if (isEvaluated || !(thrown instanceof RuntimeError)) throw thrown;
      point.failsFrom = sample;
      return this.soundAt(bus, effects, sample);
    }
    const isMean = role === "sidechain" && (effects === 0 || effects === this.score.buses[bus].effects.length);
    if (isMean) point.left = point.right = (point.left + point.right) / 2;
    return point;
  }

  /** From a changed instance's first change on, all that it feeds or steers is evaluated. */
  noticeEdits({ id, start, feeds }: Subject): void {
    const first = this.song.edits.get(id)?.[0];
    if (first === undefined || feeds.length === 0) return;
    const from = start + first.cycle;
    const { readers } = orderBuses(this.score);
    const reached = new Set(feeds);
    for (const bus of reached) {
      this.changedFrom.set(bus, Math.min(this.changedFrom.get(bus) ?? from, from));
      for (const target of targetsOf(this.score.buses[bus])) reached.add(target.bus);
      for (const steered of readers.get(bus)?.keys() ?? []) reached.add(steered);
    }
    for (const point of this.points.values()) if (point.tap?.isEvaluated) point.tap = undefined;
  }

  private pointAt(bus: number, effects: number, sample: number): Point {
    const { points, score } = this;
    const key = bus + effects * score.buses.length;
    let point = points.get(key);
    if (point !== undefined) return point;
    if (points.size > MOST_IDLE_TAPS) {
      for (const [old, { bus: its }] of points) if (score.buses[its].end <= sample) points.delete(old);
    }
    point = { bus, effects, left: 0, right: 0, failsFrom: Infinity };
    points.set(key, point);
    return point;
  }

  private evaluatedTap({ bus, effects }: MixPoint): Tap {
    if (effects === 0) return new SumTap(this, bus);
    return new EffectTap(this.subjects.effect(bus, effects - 1).map((subject) => new Copy(subject)));
  }
}
