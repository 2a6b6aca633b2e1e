// Makes the records of notes, DSPs and the steps of curves.
import type { KernelShape } from "../../compile/compileKernels.js";
import { FIELD, FIRST_SLOT } from "../../compile/layout.js";
import type { Span } from "../../diagnostics/source.js";
import { type CurveOperation, type Slide, valueAt } from "../../runtime/curve.js";
import { branch, type RandomKey } from "../../runtime/random.js";
import type { NoteTable } from "../../score/noteTable.js";
import { PAGE, REAL, WHOLE } from "../../score/noteWriter.js";
import type { Effect, MovingSetting, NoteSetup, Patch } from "../../score/score.js";
import { ENTRIES_OF_KERNEL } from "../engine/jobRunner.js";
import { KERNEL } from "../engine/jobs.js";
import type { Store } from "../engine/store.js";
import { curveRequest } from "../prepare/curveKernels.js";
import type { KernelSet } from "../prepare/prepare.js";
import type { Running } from "./chunkPlan.js";

function placeKernel(store: Store, shape: KernelShape, index: number): number {
  const address = store.allocate(4 * (KERNEL.changingSlots + shape.changingSlots.length + 1));
  const row = store.views.words.subarray(address >> 2);
  row[KERNEL.entries] = index * ENTRIES_OF_KERNEL;
  row[KERNEL.isStereo] = shape.channels - 1;
  row[KERNEL.mostLanes] = shape.voiceLanes.at(-1) ?? 0;
  for (const field of [
    "goesAcrossTime",
    "rotates",
    "hasAnchors",
    "hasPairs",
    "writesLists",
    "mayBeSlow",
    "firstStreamSlot",
    "streamCount",
    "standIn",
  ] as const)
    row[KERNEL[field]] = Number(shape[field]);
  row.set(shape.changingSlots, KERNEL.changingSlots);
  return address;
}

/** Where a record holds a parameter, or the pitch. */
export function slotOf(target: number | "pitch"): number {
  return target === "pitch" ? FIELD.pitch : FIRST_SLOT + target;
}

export class Instances {
  private readonly kernelRows: readonly number[];
  /** By kernel. */
  private readonly draws: readonly boolean[];

  constructor(
    readonly store: Store,
    readonly kernels: KernelSet,
    readonly shapes: readonly KernelShape[],
  ) {
    this.kernelRows = shapes.map((shape, index) => placeKernel(store, shape, index));
    this.draws = shapes.map(({ slotsRead }) => slotsRead.includes(FIELD.keyA) || slotsRead.includes(FIELD.keyB));
  }

  /** The note with this index, whose setup is given. */
  startNote(setup: NoteSetup, kernel: number, notes: NoteTable, index: number): Running {
    const { store } = this;
    const { patch, moving } = setup;
    const running = this.start(patch, kernel, notes.starts[index], notes.ends[index], setup.track?.select.span);
    if (patch.wave) this.set(running, FIELD.wave, store.addressOf(patch.wave));
    if (patch.voices) this.set(running, FIELD.voices, store.addressOfVoices(patch.voices));
    const { doubles } = store.views;
    const at = running.record >> 3;
    const note = notes.order[index];
    const reals = notes.written.realPages[note >> PAGE.bits];
    const real = (note & PAGE.mask) * REAL.count;
    doubles[at + FIELD.length] = notes.written.whole(note, WHOLE.length);
    doubles[at + FIELD.pitch] = reals[real + REAL.pitch];
    doubles[at + FIELD.velocity] = reals[real + REAL.velocity];
    doubles[at + FIELD.tempo] = reals[real + REAL.tempo];
    if (this.draws[kernel]) this.setKey(running, notes.keyOf(index));
    if (moving.length > 0) this.setFirstValues(running, moving);
    return running;
  }

  /** It runs until `end`, which may be before the effect's. */
  startEffect(effect: Effect, start: number, end: number, channel: number): Running {
    const running = this.start(effect.patch, this.kernels.indexOf(effect), start, end, effect.span);
    this.set(running, FIELD.length, effect.length);
    this.set(running, FIELD.tempo, effect.tempo);
    this.setKey(running, branch(effect.key, channel));
    this.setFirstValues(running, effect.moving);
    return running;
  }

  /** It has no state, so it can do without its first cycle: its cycle 1 is the sample at `from`. */
  startCurve(step: Slide | CurveOperation, parameters: readonly number[], from: number, to: number): Running {
    const patch = { target: curveRequest(step).target, parameters };
    const running = this.start(patch, this.kernels.indexOfCurve(step), from - 1, to);
    this.set(running, FIELD.lifetime, 1);
    return running;
  }

  private set({ record }: Running, field: number, value: number): void {
    this.store.views.set(record, field, value);
  }

  private setKey(running: Running, { a, b }: RandomKey): void {
    this.set(running, FIELD.keyA, a >>> 0);
    this.set(running, FIELD.keyB, b >>> 0);
  }

  /** These are the values that init sees. */
  private setFirstValues(running: Running, moving: readonly MovingSetting[]): void {
    for (let index = 0; index < moving.length; index++)
      this.set(running, slotOf(moving[index].target), valueAt(moving[index].curve, running.start));
  }

  private start(patch: Patch, kernel: number, start: number, end: number, origin?: Span): Running {
    const { store } = this;
    const recordBytes = this.shapes[kernel].recordSlots * 8;
    const record = store.borrow(recordBytes);
    store.clear(record, recordBytes);
    const { parameters } = patch;
    for (let index = 0; index < parameters.length; index++) {
      const value = parameters[index];
      store.views.set(record, FIRST_SLOT + index, typeof value === "number" ? value : store.numberOf(value));
    }
    return { patch, origin, kernel, kernelRow: this.kernelRows[kernel], record, recordBytes, start, end };
  }
}
