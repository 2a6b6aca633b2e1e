// Makes the records of notes and DSPs.
import type { KernelShape } from "../compile/compileKernels.js";
import { FIELD, FIRST_SLOT } from "../compile/layout.js";
import type { Span } from "../diagnostics/source.js";
import { branch, type RandomKey } from "../runtime/random.js";
import type { Effect, Note, Patch } from "../score/score.js";
import type { Running } from "./chunkPlan.js";
import { KERNEL } from "./jobs.js";
import { ENTRIES_OF_KERNEL } from "./machine.js";
import type { Store } from "./store.js";

function placeKernel(store: Store, shape: KernelShape, index: number): number {
  const address = store.allocate(4 * (KERNEL.changingSlots + shape.changingSlots.length + 1));
  const row = store.views.words.subarray(address >> 2);
  row[KERNEL.entries] = index * ENTRIES_OF_KERNEL;
  row[KERNEL.isStereo] = shape.channels - 1;
  row[KERNEL.mostLanes] = shape.voiceLanes.at(-1) ?? 0;
  for (const flag of ["goesAcrossTime", "rotates", "hasAnchors", "writesLists"] as const)
    row[KERNEL[flag]] = Number(shape[flag]);
  row.set(shape.changingSlots, KERNEL.changingSlots);
  return address;
}

export class Instances {
  private readonly kernelRows: readonly number[];
  constructor(
    readonly store: Store,
    private readonly kernels: ReadonlyMap<Patch, number>,
    private readonly shapes: readonly KernelShape[],
  ) {
    this.kernelRows = shapes.map((shape, index) => placeKernel(store, shape, index));
  }

  kernelOf(patch: Patch): number {
    return this.kernels.get(patch) as number;
  }

  shapeOf(patch: Patch): KernelShape {
    return this.shapes[this.kernelOf(patch)];
  }

  startNote(note: Note): Running {
    const { store } = this;
    const running = this.start(
      note,
      note.key,
      note.start,
      note.start + note.length + note.tail,
      note.track?.select.span,
    );
    store.views.set(running.record, FIELD.pitch, note.pitch);
    store.views.set(running.record, FIELD.velocity, note.velocity);
    if (note.patch.wave) store.views.set(running.record, FIELD.wave, store.addressOf(note.patch.wave));
    return running;
  }

  startEffect(effect: Effect, start: number, channel: number): Running {
    return this.start(effect, branch(effect.key, channel), start, effect.end, effect.span);
  }

  private start(
    { patch, length, tempo }: Note | Effect,
    key: RandomKey,
    start: number,
    end: number,
    origin?: Span,
  ): Running {
    const { store } = this;
    const kernel = this.kernelOf(patch);
    const recordBytes = this.shapes[kernel].recordSlots * 8;
    const record = store.borrow(recordBytes);
    const { doubles } = store.views;
    const at = record >> 3;
    store.clear(record, recordBytes);
    doubles[at + FIELD.length] = length;
    doubles[at + FIELD.tempo] = tempo;
    doubles[at + FIELD.keyA] = key.a >>> 0;
    doubles[at + FIELD.keyB] = key.b >>> 0;
    const { parameters } = patch;
    for (let index = 0; index < parameters.length; index++) {
      store.views.set(record, FIRST_SLOT + index, store.numberOf(parameters[index]));
    }
    return { patch, origin, kernel: this.kernelRows[kernel], record, recordBytes, start, end };
  }
}
