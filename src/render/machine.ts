// One thread's instances of the WebAssembly modules, on the memory that all threads share.
import type { KernelShape } from "../compile/compileKernels.js";
import { HOST_MATHS } from "../compile/ir/operations.js";
import { LIMITS } from "../limits.js";

export interface Heap {
  allocate(bytes: number): number;
  freeAll(record: number): void;
  sweep(record: number, span: number, spanSamples: number, vanishing: number): void;
}

export interface Mixing {
  add(to: number, from: number, count: number, gain: number): void;
  set(to: number, from: number, count: number, gain: number): void;
  clear(to: number, count: number): void;
  copy(to: number, from: number, count: number): void;
  narrow(to: number, from: number, count: number): number;
}

type Entry = (record: number, count?: number) => number;

export interface Kernel extends KernelShape {
  readonly first: Entry;
  readonly later: Entry;
  readonly time?: Entry;
  readonly anchor?: Entry;
  /** In the order of `voiceLanes`. */
  readonly voices: readonly Entry[];
}

/** All that a thread needs to take jobs. It can be sent to a worker. */
export interface MachineParts {
  readonly memory: WebAssembly.Memory;
  readonly heap: WebAssembly.Module;
  readonly mixing: WebAssembly.Module;
  readonly kernels: WebAssembly.Module;
  readonly shapes: readonly KernelShape[];
}

export interface Printer {
  printValue(stored: number): void;
  printLine(site: number, cycle: number): void;
}

/** Thrown through the kernel that met the fault. */
export class KernelFault {
  constructor(
    readonly site: number,
    readonly cycle: number,
    readonly first: number,
    readonly second: number,
  ) {}
}

export function instantiateHeap(module: WebAssembly.Module, memory: WebAssembly.Memory): Heap {
  const imports = { env: { memory }, limits: { listEntries: LIMITS.listEntries } };
  return new WebAssembly.Instance(module, imports).exports as unknown as Heap;
}

export class Machine {
  readonly heap: Heap;
  readonly mixing: Mixing;
  readonly kernels: readonly Kernel[];

  constructor({ memory, heap, mixing, kernels, shapes }: MachineParts, printer?: Printer) {
    const env = { memory };
    this.heap = instantiateHeap(heap, memory);
    this.mixing = new WebAssembly.Instance(mixing, { env }).exports as unknown as Mixing;
    const runtime = {
      ...this.heap,
      printValue: (stored: number): void => printer?.printValue(stored),
      printLine: (site: number, cycle: number): void => printer?.printLine(site, cycle),
      fault(site: number, cycle: number, first: number, second: number): never {
        throw new KernelFault(site, cycle >>> 0, first, second);
      },
    };
    const entries = new WebAssembly.Instance(kernels, { env, runtime, maths: HOST_MATHS }).exports as Record<
      string,
      Entry
    >;
    this.kernels = shapes.map((shape, index) => ({
      ...shape,
      first: entries[`${index}.first`],
      later: entries[`${index}.later`],
      time: entries[`${index}.time`],
      anchor: entries[`${index}.anchor`],
      voices: shape.voiceLanes.map((lanes) => entries[`${index}.voices${lanes}`]),
    }));
  }
}
