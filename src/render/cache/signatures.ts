// Names for the sounds of instances. Two notes with one signature have the same samples, to the bit.
import type { Compiled } from "../../compile/compileKernels.js";
import { Hash } from "../../compile/hash.js";
import { FIELD } from "../../compile/layout.js";
import type { Curve } from "../../runtime/curve.js";
import type { Effect, Level, Note } from "../../score/score.js";
import type { Store } from "../engine/store.js";
import { sidechainsIn } from "../graph/streams.js";
import { addCurve, ValueHashes } from "./contentHashes.js";
import type { Stretches } from "./stretches.js";

/** What a kernel's sound depends on, beside its parameters and streams. */
interface Dependence {
  readonly code: Hash;
  readonly isSigned: boolean;
  readonly draws: boolean;
  readonly length: boolean;
  readonly pitch: boolean;
  readonly velocity: boolean;
  readonly tempo: boolean;
}

/** A signature in the making. It lacks the sound of the side-chains that it reads, which may not be signed yet. */
export interface Draft {
  readonly hash: Hash;
  readonly sidechains: number[];
}

export function addSidechains({ sidechains }: Pick<Draft, "sidechains">, buses: readonly number[]): void {
  for (let index = 0; index < buses.length; index++)
    if (!sidechains.includes(buses[index])) sidechains.push(buses[index]);
}

/** These two give false if the sound can have no signature. */
function addMoving(draft: Draft, curve: Curve, start: number): boolean {
  addSidechains(draft, sidechainsIn(curve));
  return addCurve(draft.hash, curve, start);
}

export function addLevel(draft: Draft, { left, right, motion }: Level, start: number): boolean {
  draft.hash.add(left).add(right);
  if (motion === undefined) return true;
  // A group is summed in mono where both sides are one curve.
  draft.hash.add(Number(motion.left === motion.right));
  return addMoving(draft, motion.left, start) && addMoving(draft, motion.right, start);
}

export class Signer {
  private readonly dependences: readonly Dependence[];
  private readonly values: ValueHashes;
  /** By bus: for each stretch, a hash of when it starts and of all its sound so far. */
  private readonly sidechains: Map<number, { stretches: Stretches; soFar: (Hash | undefined)[] }> = new Map();

  /** Signatures that `last` hold in other renders too, and so a sound that draws can have one. */
  constructor(
    store: Store,
    { modules, shapes }: Compiled,
    readonly last: boolean,
  ) {
    this.values = new ValueHashes(store);
    const codes = last ? modules.flatMap((module) => this.values.ofKernels(module)) : [];
    this.dependences = shapes.map(({ slotsRead, prints }, index) => {
      const reads = (field: number): boolean => slotsRead.includes(field);
      const draws = reads(FIELD.keyA) || reads(FIELD.keyB);
      return {
        code: codes[index] ?? new Hash().add(index),
        isSigned: !prints && (last || !draws),
        draws,
        length: reads(FIELD.length),
        pitch: reads(FIELD.pitch),
        velocity: reads(FIELD.velocity),
        tempo: reads(FIELD.tempo),
      };
    });
  }

  signs(kernel: number): boolean {
    return this.dependences[kernel].isSigned;
  }

  ofNote(note: Note, kernel: number, streams: readonly Curve[]): Hash | undefined {
    const draft = this.draftOfNote(note, kernel, streams);
    return draft && this.finish(draft, note.start + note.length + note.tail);
  }

  /** Only what its kernel reads counts: a drum is the same at every pitch. */
  draftOfNote(note: Note, kernel: number, streams: readonly Curve[]): Draft | undefined {
    const draft = this.draftOf(note, kernel, streams, note.start);
    if (draft === undefined) return undefined;
    const { hash } = draft;
    const reads = this.dependences[kernel];
    hash.add(note.length + note.tail);
    if (reads.pitch) hash.add(note.pitch);
    if (reads.velocity) hash.add(note.velocity);
    for (let index = 0; index < note.changes.length; index++) {
      const { at, target, value } = note.changes[index];
      this.values.add(hash.add(at).add(target === "pitch" ? -1 : target), value);
    }
    return draft;
  }

  /** What notes and DSPs have in common. */
  draftOf(instance: Note | Effect, kernel: number, streams: readonly Curve[], start: number): Draft | undefined {
    const reads = this.dependences[kernel];
    if (!reads.isSigned) return undefined;
    const { patch, length, tempo, key } = instance;
    const hash = new Hash().addHash(reads.code).addHash(this.values.ofPatch(patch));
    if (reads.length) hash.add(length);
    if (reads.tempo) hash.add(tempo);
    if (reads.draws) hash.add(key.a).add(key.b);
    const draft = { hash, sidechains: [] };
    for (let index = 0; index < streams.length; index++) if (!addMoving(draft, streams[index], start)) return undefined;
    return draft;
  }

  /** Adds to the draft's hash what its side-chains sound before `end`. */
  finish({ hash, sidechains }: Draft, end: number): Hash | undefined {
    for (let index = 0; index < sidechains.length; index++) {
      const known = this.sidechains.get(sidechains[index]);
      const sound = known?.soFar[known.stretches.at(end - 1)];
      if (sound === undefined) return undefined;
      hash.add(sidechains[index]).addHash(sound);
    }
    return hash;
  }

  knowSidechain(bus: number, stretches: Stretches, signatures: readonly (Hash | undefined)[]): void {
    let latest: Hash | undefined = new Hash().add(stretches.start);
    const soFar = signatures.map((each) => (latest = latest && each && new Hash().addHash(latest).addHash(each)));
    this.sidechains.set(bus, { stretches, soFar });
  }
}
