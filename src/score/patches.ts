// Settles the parameters of classes. Equal settings give one patch, and equal lists one wave.
import type { CheckedClass } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import { Fault, required } from "../runtime/fault.js";
import { entryAt, holdsControl, type Sequence, share } from "../runtime/lists.js";
import { memoised } from "../runtime/memo.js";
import { bytesOfValues, ENTRY_BYTES } from "../runtime/memory.js";
import { controlInSound } from "../runtime/messages/runtime.js";
import { identical } from "../runtime/operators.js";
import { ClassValue, List, type Value, Wave } from "../runtime/values.js";
import type { World } from "../runtime/world.js";
import type { Budget } from "./budget.js";
import { channelUse } from "./channels.js";
import { noSelectedWave } from "./messages.js";
import { namesReadBy } from "./reads.js";
import type { Patch } from "./score.js";
import type { KnownTail } from "./tails.js";

/** A patch, with what the score has found out about it. */
export interface KnownPatch extends Patch {
  /** Its place in `Patches.all`. */
  readonly index: number;
  readonly isStereo: boolean;
  /** In samples, once it has been measured and if it is the same for all instances. */
  tail: number | undefined;
  /** Otherwise, those of the latest notes. */
  knownTails: readonly KnownTail[];
}

const PATCH_BYTES = 400;
/** Small enough for V8 to keep a map's keys unboxed. */
const HASH_MASK = 2 ** 30 - 1;

function combine(hash: number, part: number): number {
  const mixed = Math.imul(hash ^ part, 0x2c1b3c6d);
  return (mixed ^ (mixed >>> 15)) & HASH_MASK;
}

function bucketOf<Entry>(table: Map<number, Entry[]>, hash: number): Entry[] {
  let bucket = table.get(hash);
  if (bucket === undefined) {
    bucket = [];
    table.set(hash, bucket);
  }
  return bucket;
}

export class Patches {
  readonly all: KnownPatch[] = [];
  private readonly patchesByHash: Map<number, KnownPatch[]> = new Map();
  private readonly wavesByHash: Map<number, Wave[]> = new Map();
  private readonly wavesByList: WeakMap<List, Wave> = new WeakMap();
  private readonly identities: Map<unknown, number> = new Map();
  private readonly counted: Set<object> = new Set();
  private readonly double: Float64Array = new Float64Array(1);
  private readonly halves: Int32Array = new Int32Array(this.double.buffer);
  private readonly hashOfList: (list: List) => number = memoised(({ entries }) => {
    let hash = entries.length;
    for (const entry of entries) hash = combine(hash, this.hashOf(entry));
    return hash;
  });
  private readonly hashOfClass: (value: ClassValue) => number = memoised(({ target, given }) => {
    let hash = this.identityOf(target);
    // A sum, since arguments may come in any order.
    for (const [name, value] of given) hash += combine(this.identityOf(name) << 12, this.hashOf(value));
    return hash & HASH_MASK;
  });

  constructor(
    private readonly world: World,
    private readonly budget: Budget,
  ) {}

  /** Each parameter's argument, else its default. A new array, for rows to overwrite. */
  settingsOf({ target, given }: ClassValue): Value[] {
    return target.parameters.map(
      (parameter) => given.get(parameter.name) ?? this.world.constant({ value: parameter.default }),
    );
  }

  /** `span` is the text that chose the class. `givenWave` is the `wave` row's value. */
  intern(target: CheckedClass, parameters: readonly Value[], span: Span, givenWave?: Sequence): KnownPatch {
    const wave = namesReadBy(target).has("selected_wave") ? this.selectedWave(target, givenWave, span) : undefined;
    let hash = combine(this.identityOf(target), this.identityOf(wave) << 12);
    for (const value of parameters) hash = combine(hash, this.hashOf(value));
    const bucket = bucketOf(this.patchesByHash, hash);
    for (const patch of bucket) {
      const sameValues = patch.parameters.every((value, index) => identical(value, parameters[index]));
      if (patch.target === target && patch.wave === wave && sameValues) return patch;
    }
    if (target.kind !== "block" && parameters.some(holdsControl)) throw new Fault(controlInSound(), span);
    this.keep(parameters, PATCH_BYTES + ENTRY_BYTES * parameters.length, span);
    const isStereo = channelUse(target).stereoOutput;
    const patch = { target, parameters, wave, index: this.all.length, isStereo, tail: undefined, knownTails: [] };
    bucket.push(patch);
    this.all.push(patch);
    return patch;
  }

  /** For values that the score holds from now on, in `bytes` of their own. */
  keep(values: readonly Value[], bytes: number, span: Span): void {
    values.forEach(share);
    this.budget.hold(bytes + bytesOfValues(values, this.counted), span);
  }

  private selectedWave(target: CheckedClass, given: Sequence | undefined, span: Span): Wave {
    if (given !== undefined) return given instanceof Wave ? given : this.waveOf(given, span);
    const file = target.waves.get("default");
    if (file === undefined) throw new Fault(noSelectedWave(target), span);
    return this.world.wave(file);
  }

  private waveOf(list: List, span: Span): Wave {
    let wave = this.wavesByList.get(list);
    if (wave !== undefined) return wave;
    const bucket = bucketOf(this.wavesByHash, this.hashOf(list));
    const isSame = ({ channels: [samples] }: Wave): boolean =>
      samples.length === list.length && samples.every((sample, index) => Object.is(sample, list.entries[index]));
    wave = bucket.find(isSame);
    if (wave === undefined) {
      this.budget.hold(PATCH_BYTES + Float64Array.BYTES_PER_ELEMENT * list.length, span);
      wave = new Wave([new Float64Array(list.length).map((_, at) => required<number>(entryAt(list, at, span), span))]);
      bucket.push(wave);
    }
    this.wavesByList.set(list, wave);
    return wave;
  }

  private identityOf(thing: unknown): number {
    if (!this.identities.has(thing)) this.identities.set(thing, this.identities.size);
    return this.identities.get(thing) as number;
  }

  private hashOf(value: Value | undefined): number {
    if (typeof value === "number") {
      this.double[0] = value;
      return Number.isNaN(value) ? 0 : combine(combine(1, this.halves[0]), this.halves[1]);
    }
    if (value instanceof List) return this.hashOfList(value);
    return value instanceof ClassValue ? this.hashOfClass(value) : this.identityOf(value);
  }
}
