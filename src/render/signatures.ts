// Names for sounds. Two instances, or two routed blocks, with one signature have the same samples.
import type { KernelShape } from "../compile/compileKernels.js";
import { FIELD } from "../compile/layout.js";
import type { Effect, Note, Patch, Score } from "../score/score.js";
import type { Selection } from "./selection.js";
import type { Store } from "./store.js";

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** A 64-bit hash. */
export class Signature {
  high: number = 0x243f6a88;
  low: number = 0x13198a2e;

  add(value: number): this {
    double[0] = value;
    this.stir(halves[0]);
    this.stir(halves[1]);
    return this;
  }

  addSignature({ high, low }: Signature): this {
    this.stir(high);
    this.stir(low);
    return this;
  }

  /** 53 of its bits, to key a map. */
  get key(): number {
    return this.high * 2 ** 21 + (this.low >>> 11);
  }

  private stir(word: number): void {
    const first = Math.imul(this.low ^ word, 0x85ebca6b);
    const second = Math.imul(first ^ (first >>> 15) ^ this.high, 0xc2b2ae35);
    const third = Math.imul(second ^ (second >>> 13), 0x27d4eb2f);
    this.high = third ^ (third >>> 16);
    this.low = (first + this.high) | 0;
  }
}

interface Dependence {
  readonly id: number;
  readonly isRepeatable: boolean;
  readonly length: boolean;
  readonly pitch: boolean;
  readonly velocity: boolean;
  readonly tempo: boolean;
}

export class Signer {
  private readonly dependences: Map<Patch, Dependence> = new Map();

  constructor(
    private readonly shapeOf: (patch: Patch) => KernelShape,
    private readonly store: Store,
  ) {}

  /** Only what its kernel reads counts: a drum is the same at every pitch. Absent if it draws or prints. */
  ofNote({ patch, length, tail, pitch, velocity, tempo, changes }: Note): Signature | undefined {
    const reads = this.dependenceOf(patch);
    if (!reads.isRepeatable) return undefined;
    const signature = new Signature().add(reads.id).add(length + tail);
    if (reads.length) signature.add(length);
    if (reads.pitch) signature.add(pitch);
    if (reads.velocity) signature.add(velocity);
    if (reads.tempo) signature.add(tempo);
    for (const { at, target, value } of changes) {
      signature
        .add(at)
        .add(target === "pitch" ? -1 : target)
        .add(this.store.numberOf(value));
    }
    return signature;
  }

  /** For the buses whose sound occurs more than once. */
  ofRepeatedBuses(score: Score, selection: Selection, depths: Int32Array): Map<number, Signature> {
    const { buses, notes } = score;
    const signatures = new Map<number, Signature>();
    if (selection.buses.length < 2) return signatures;
    for (const index of selection.buses) {
      const { start, end, channels, effects } = buses[index];
      if (!effects.every(({ patch }) => this.dependenceOf(patch).isRepeatable)) continue;
      // Buses of different depths are computed in different rounds, so one can't stand in for the other.
      const signature = new Signature()
        .add(depths[index])
        .add(end - start)
        .add(channels);
      for (const effect of effects) this.addEffect(signature, effect, start);
      signatures.set(index, signature);
    }
    const feed = (
      bus: number,
      part: Signature | undefined,
      { start, left, right }: Pick<Note, "start" | "left" | "right">,
    ): void => {
      if (part === undefined) signatures.delete(bus);
      else
        signatures
          .get(bus)
          ?.addSignature(part)
          .add(start - buses[bus].start)
          .add(left)
          .add(right);
    };
    selection.forEachNote((index) => {
      if (!signatures.has(notes.busOf(index))) return;
      const note = notes.get(index);
      feed(note.bus, this.ofNote(note), note);
    });
    for (const index of selection.buses.toSorted((a, b) => b - a))
      feed(buses[index].parent, signatures.get(index), buses[index]);

    const counts = new Map<number, number>();
    for (const { key } of signatures.values()) counts.set(key, (counts.get(key) ?? 0) + 1);
    return new Map([...signatures].filter(([, { key }]) => counts.get(key) !== 1));
  }

  private addEffect(signature: Signature, { patch, length, end, tempo }: Effect, start: number): void {
    const reads = this.dependenceOf(patch);
    signature.add(reads.id).add(end - start);
    if (reads.length) signature.add(length);
    if (reads.tempo) signature.add(tempo);
  }

  private dependenceOf(patch: Patch): Dependence {
    let dependence = this.dependences.get(patch);
    if (dependence === undefined) {
      const { slotsRead, prints } = this.shapeOf(patch);
      const reads = (field: keyof typeof FIELD): boolean => slotsRead.includes(FIELD[field]);
      dependence = {
        id: this.dependences.size,
        isRepeatable: !prints && !reads("keyA") && !reads("keyB"),
        length: reads("length"),
        pitch: reads("pitch"),
        velocity: reads("velocity"),
        tempo: reads("tempo"),
      };
      this.dependences.set(patch, dependence);
    }
    return dependence;
  }
}
