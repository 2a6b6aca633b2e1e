// Settles the parameters of classes. Equal settings give one patch, and equal lists one wave.

import { movingDefault, movingListForSound } from "../analysis/messages/movement.js";
import type { CheckedClass } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import { blockOnlyPartOf } from "../runtime/contents.js";
import type { Moving } from "../runtime/curve.js";
import { Fault, required } from "../runtime/fault.js";
import { entryAt, type Sequence, share } from "../runtime/lists.js";
import { memoised } from "../runtime/memo.js";
import { bytesOfValues, ENTRY_BYTES } from "../runtime/memory.js";
import { splitMisused } from "../runtime/messages/moving.js";
import { controlInSound } from "../runtime/messages/runtime.js";
import { identical } from "../runtime/operators.js";
import { ClassValue, Control, List, MovingValue, Split, type Value, Wave } from "../runtime/values.js";
import type { World } from "../runtime/world.js";
import { requireNoStrayBank } from "./bankNotes.js";
import type { Budget } from "./budget.js";
import { channelUse } from "./channels.js";
import { noSelectedWave } from "./messages/rows.js";
import { namesReadBy } from "./reads.js";
import type { Patch } from "./score.js";
import type { KnownTail } from "./tails.js";

/** A patch, with what the score has found out about it. */
export interface KnownPatch extends Patch {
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

/** Only a block can be given a control, a split, or a list that holds one or a moving value. */
export function requireFitForSound(value: Value, span: Span): void {
  const part = blockOnlyPartOf(value);
  if (part === undefined) return;
  if (part instanceof Control) throw new Fault(controlInSound(), span);
  throw new Fault(part === value ? splitMisused() : movingListForSound(), span);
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
  private readonly hashOfList: (list: List | Split) => number = memoised(({ entries }) => {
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
  settingsOf(selected: ClassValue): Value[] {
    return selected.target.parameters.map((_, index) => this.settingOf(selected, index));
  }

  settingOf({ target, given }: ClassValue, index: number): Value {
    return given.get(target.parameters[index].name) ?? this.defaultOf(target, index);
  }

  defaultOf({ parameters }: CheckedClass, index: number): Value {
    const { default: expression } = parameters[index];
    const value = this.world.constant({ value: expression });
    if (value instanceof MovingValue) throw new Fault(movingDefault(), expression.span);
    return value;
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
    if (target.kind !== "block") for (const value of parameters) requireFitForSound(value, span);
    this.keep(parameters, PATCH_BYTES + ENTRY_BYTES * parameters.length, span);
    const isStereo = channelUse(target).stereoOutput;
    const patch = { target, parameters, wave, isStereo, tail: undefined, knownTails: [] };
    if (target.kind !== "block") requireNoStrayBank(patch, this.world, span);
    bucket.push(patch);
    this.all.push(patch);
    return patch;
  }

  withVoices(patch: Patch, voices: Patch["voices"], span: Span): Patch {
    this.budget.hold(PATCH_BYTES, span);
    return { ...patch, voices };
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
      if (!(blockOnlyPartOf(list) instanceof Control)) requireFitForSound(list, span);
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

  /** Agrees with `sameCurve`. */
  private hashOfCurve(curve: Moving): number {
    if (typeof curve === "number") return this.hashOf(curve);
    if (curve.kind === "sidechain") return this.hashOf(curve.bus);
    if (curve.kind !== "slide" && curve.kind !== "operation") return this.identityOf(curve);
    const parts = curve.kind === "slide" ? [curve.from, curve.to, curve.start, curve.length] : curve.operands;
    return parts.reduce((hash: number, part) => combine(hash, this.hashOfCurve(part)), parts.length);
  }

  private hashOf(value: Value | undefined): number {
    if (typeof value === "number") {
      this.double[0] = value;
      return Number.isNaN(value) ? 0 : combine(combine(1, this.halves[0]), this.halves[1]);
    }
    if (value instanceof List || value instanceof Split) return this.hashOfList(value);
    if (value instanceof MovingValue) return this.hashOfCurve(value.curve);
    return value instanceof ClassValue ? this.hashOfClass(value) : this.identityOf(value);
  }
}
