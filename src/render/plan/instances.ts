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
import { createPool, createRecords, type Records } from "./records.js";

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
  readonly records: Records;
  /** By kernel. */
  private readonly kernelRows: readonly number[];
  private readonly pools: readonly number[];
  private readonly draws: readonly boolean[];

  constructor(
    readonly store: Store,
    readonly kernels: KernelSet,
    readonly shapes: readonly KernelShape[],
  ) {
    this.kernelRows = shapes.map((shape, index) => placeKernel(store, shape, index));
    this.records = createRecords(store);
    this.pools = shapes.map(({ recordSlots }) => createPool(store, recordSlots));
    this.draws = shapes.map(({ slotsRead }) => slotsRead.includes(FIELD.keyA) || slotsRead.includes(FIELD.keyB));
  }

  /** The note with this index, whose setup is given. */
  startNote(setup: NoteSetup, kernel: number, notes: NoteTable, index: number): Running {
    const { store } = this;
    const { patch, moving } = setup;
    const record = this.addNoteRecord(kernel, 0, notes, index);
    const running = this.start(patch, kernel, record, notes.starts[index], notes.ends[index], setup.track?.select.span);
    if (patch.wave) this.set(running, FIELD.wave, store.addressOf(patch.wave));
    if (patch.voices) this.set(running, FIELD.voices, store.addressOfVoices(patch.voices));
    if (moving.length > 0) this.setFirstValues(running, moving);
    return running;
  }

  /** `previous` is 0, or the last record of the cluster that the note joins. That must not have run yet. */
  addNoteRecord(kernel: number, previous: number, notes: NoteTable, index: number): number {
    const { realPages, wholePages } = notes.written;
    const note = notes.order[index];
    const reals = realPages[note >> PAGE.bits];
    const real = (note & PAGE.mask) * REAL.count;
    const record = this.records.add(
      this.pools[kernel],
      previous,
      notes.starts[index],
      notes.ends[index],
      wholePages[note >> PAGE.bits][(note & PAGE.mask) * WHOLE.count + WHOLE.length],
      reals[real + REAL.tempo],
      reals[real + REAL.pitch],
      reals[real + REAL.velocity],
    );
    if (this.draws[kernel]) this.setKey(record, notes.keyOf(index));
    return record;
  }

  /** It runs until `end`, which may be before the effect's. */
  startEffect(effect: Effect, start: number, end: number, channel: number): Running {
    const kernel = this.kernels.indexOf(effect);
    const record = this.records.add(this.pools[kernel], 0, start, end, effect.length, effect.tempo, 0, 0);
    const running = this.start(effect.patch, kernel, record, start, end, effect.span);
    this.setKey(record, branch(effect.key, channel));
    this.setFirstValues(running, effect.moving);
    return running;
  }

  /** It has no state, so it can do without its first cycle: its cycle 1 is the sample at `from`. */
  startCurve(step: Slide | CurveOperation, parameters: readonly number[], from: number, to: number): Running {
    const patch = { target: curveRequest(step).target, parameters };
    const kernel = this.kernels.indexOfCurve(step);
    const record = this.records.add(this.pools[kernel], 0, from - 1, to, 0, 0, 0, 0);
    const running = this.start(patch, kernel, record, from - 1, to);
    this.set(running, FIELD.lifetime, 1);
    return running;
  }

  private set({ record }: Running, field: number, value: number): void {
    this.store.views.set(record, field, value);
  }

  private setKey(record: number, { a, b }: RandomKey): void {
    const { doubles } = this.store.views;
    doubles[(record >> 3) + FIELD.keyA] = a >>> 0;
    doubles[(record >> 3) + FIELD.keyB] = b >>> 0;
  }

  /** These are the values that init sees. */
  private setFirstValues(running: Running, moving: readonly MovingSetting[]): void {
    for (let index = 0; index < moving.length; index++)
      this.set(running, slotOf(moving[index].target), valueAt(moving[index].curve, running.start));
  }

  private start(patch: Patch, kernel: number, record: number, start: number, end: number, origin?: Span): Running {
    const { store } = this;
    const { parameters } = patch;
    for (let index = 0; index < parameters.length; index++) {
      const value = parameters[index];
      store.views.set(record, FIRST_SLOT + index, typeof value === "number" ? value : store.numberOf(value));
    }
    return { patch, origin, kernel, kernelRow: this.kernelRows[kernel], record, start, end, count: 1 };
  }
}
