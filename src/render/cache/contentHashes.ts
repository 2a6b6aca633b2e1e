// Hashes of what a kernel is given: its code, its parameters and its curves. None depends on a place in memory.
import type { NoteVoices } from "../../audio/banks/openBank.js";
import type { KernelModule } from "../../compile/compileKernels.js";
import { Hash, identityOf } from "../../compile/hash.js";
import { type Curve, type MakeUp, partsOf } from "../../runtime/curve.js";
import { memoised } from "../../runtime/memo.js";
import { List, type Value, Wave } from "../../runtime/values.js";
import type { Patch } from "../../score/score.js";
import type { Store } from "../engine/store.js";

/** A curve apart from when it happens. It has no hash if it can't be known ahead. */
export interface CurveShape {
  readonly hash: Hash | undefined;
  readonly origin: number;
}

const hashOfMakeUp: (makeUp: MakeUp) => Pick<CurveShape, "hash"> = memoised((makeUp) => {
  const numbers = makeUp.numbers();
  const followed = makeUp.followed ? hashOfMakeUp(makeUp.followed).hash : new Hash();
  if (numbers === undefined || followed === undefined) return { hash: undefined };
  return { hash: numbers.reduce((hash, number) => hash.add(number), new Hash().addText("made").addHash(followed)) };
});

/** It names the side-chains that it reads, and says nothing of their sound. */
export const shapeOfCurve: (curve: Curve) => CurveShape = memoised((curve) => {
  const hash = new Hash().addText(curve.kind);
  switch (curve.kind) {
    case "slide":
      hash.add(curve.from).add(curve.to).add(Number(curve.isExponential)).add(curve.length);
      return { hash, origin: curve.start };
    case "steps":
    case "operation": {
      const operands = partsOf(curve);
      const first = operands.find((operand) => typeof operand !== "number");
      const origin = curve.kind === "steps" ? (curve.starts[1] ?? 0) : first ? shapeOfCurve(first).origin : 0;
      if (curve.kind === "operation") hash.addText(curve.operator);
      else for (const start of curve.starts.slice(1)) hash.add(start - origin);
      for (const operand of operands) {
        if (typeof operand === "number") hash.add(operand);
        else if (!addCurve(hash, operand, origin)) return { hash: undefined, origin };
      }
      return { hash, origin };
    }
    case "sidechain":
      return { hash: hash.add(curve.bus), origin: 0 };
    case "computed":
      return { hash: curve.makeUp && hashOfMakeUp(curve.makeUp).hash, origin: 0 };
  }
});

/** The same for curves that are built alike, wherever they were written. */
export const keyOfCurve: (curve: Curve) => number | Curve = memoised((curve) => {
  const hash = new Hash();
  return addCurve(hash, curve, 0) ? hash.key : curve;
});

/** Adds a curve as it lies from `start`. Gives false if it has no hash. */
export function addCurve(target: Hash, curve: Curve, start: number): boolean {
  const { hash, origin } = shapeOfCurve(curve);
  if (hash !== undefined) target.addHash(hash).add(origin - start);
  return hash !== undefined;
}

/** Two notes of one key differ in their round robins, and in when other notes choke them. */
function addVoices(hash: Hash, { key, soundings }: NoteVoices): void {
  hash.add(key).add(soundings.length);
  for (const { voice, releaseAt, chokeAt, chokeSamples } of soundings)
    hash.add(identityOf(voice)).add(releaseAt).add(chokeAt).add(chokeSamples);
}

const hashOfCode: (bytes: Uint8Array) => Hash = memoised((bytes) => new Hash().addBytes(bytes));

/** A string or a class counts by its number in one program's tables, since that is all that a kernel sees of it. */
export class ValueHashes {
  readonly ofPatch: (patch: Patch) => Hash = memoised(({ parameters, wave, voices }) => {
    const hash = new Hash();
    for (const value of parameters) this.add(hash, value);
    if (voices !== undefined) addVoices(hash, voices);
    return this.add(hash, wave);
  });

  private readonly ofList: (list: List) => Hash = memoised(({ entries }) => {
    const hash = new Hash().add(entries.length);
    for (const entry of entries) this.add(hash, entry);
    return hash;
  });

  constructor(private readonly store: Store) {}

  add(hash: Hash, value: Value | undefined): Hash {
    if (value === undefined) return hash.addText("");
    if (value instanceof List) return hash.addHash(this.ofList(value));
    return value instanceof Wave ? hash.addText("wave").add(identityOf(value)) : hash.add(this.store.numberOf(value));
  }

  /** One for each of the module's kernels. */
  ofKernels({ bytes, constants, kernelCount }: KernelModule): Hash[] {
    const whole = new Hash().addHash(hashOfCode(bytes));
    for (const constant of constants) this.add(whole, constant);
    return Array.from({ length: kernelCount }, (_, index) => new Hash().addHash(whole).add(index));
  }
}
