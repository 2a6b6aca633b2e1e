// One thread's instances of the WebAssembly modules, on the memory that all threads share.
import type { KernelModule } from "../compile/compileKernels.js";
import { HOST_MATHS } from "../compile/ir/operations.js";
import { FIELD } from "../compile/layout.js";
import { LIMITS } from "../limits.js";
import { Horizon } from "./horizon.js";
import { CONTROL, ENTRY, JOB, PART } from "./jobs.js";
import { Views } from "./memory.js";

export const ENTRIES_OF_KERNEL = Object.keys(ENTRY).length;
/** Rounds are often shorter than it takes to wake a thread, so a thread looks this often before it sleeps. */
const LOOKS_BEFORE_SLEEP = 400_000;
/** The order of a fault that belongs to no part. */
const AFTER_ALL_PARTS = 2 ** 31;

export interface Heap {
  allocate(bytes: number): number;
  clear(address: number, bytes: number): void;
}

interface Runner {
  runJobs(): void;
  watch(counter: number, caughtUp: number, looks: number): number;
}

/** All that a thread needs to take jobs. It can be sent to a worker. */
export interface MachineParts extends Readonly<Record<"heap" | "mixing" | "voices" | "runner", WebAssembly.Module>> {
  readonly memory: WebAssembly.Memory;
  readonly kernels: readonly KernelModule[];
}

export interface Printer {
  printValue(stored: number): void;
  printLine(site: number, time: number): void;
}

/** Thrown through the kernel that met the fault. */
class KernelFault {
  constructor(
    readonly site: number,
    readonly cycle: number,
    readonly first: number = 0,
    readonly second: number = 0,
  ) {}
}

function instantiate(module: WebAssembly.Module, imports: WebAssembly.Imports): WebAssembly.Exports {
  return new WebAssembly.Instance(module, imports).exports;
}

export function instantiateHeap(module: WebAssembly.Module, memory: WebAssembly.Memory): Heap & WebAssembly.Exports {
  return instantiate(module, { env: { memory }, limits: { listEntries: LIMITS.listEntries } }) as Heap &
    WebAssembly.Exports;
}

export class Machine {
  readonly views: Views;
  private readonly horizon: Horizon;
  private readonly runner: Runner;
  private readonly currentPart: WebAssembly.Global;

  constructor(parts: MachineParts, scratch: number, printer?: Printer) {
    const { memory, kernels } = parts;
    this.views = new Views(memory);
    this.horizon = new Horizon(this.views);
    const entries = new WebAssembly.Table({ element: "anyfunc", initial: 0 });
    const env = { memory, scratch, entries };
    const heap = instantiateHeap(parts.heap, memory);
    const runtime = {
      ...heap,
      printValue: (stored: number): void => printer?.printValue(stored),
      printLine: (site: number, cycle: number): void => printer?.printLine(site, this.timeOf(cycle)),
      fault(site: number, cycle: number, first: number, second: number): never {
        throw new KernelFault(site, cycle, first, second);
      },
    };
    for (const { module, kernelCount } of kernels) {
      const first = entries.grow(kernelCount * ENTRIES_OF_KERNEL);
      for (const [name, entry] of Object.entries(instantiate(module, { env, runtime, maths: HOST_MATHS }))) {
        const [kernel, which] = name.split(".");
        entries.set(first + Number(kernel) * ENTRIES_OF_KERNEL + ENTRY[which as keyof typeof ENTRY], entry);
      }
    }
    const [mixing, voices] = [instantiate(parts.mixing, { env }), instantiate(parts.voices, { env, heap })];
    const host = { findOverflow: (job: number, buffer: number): void => this.findOverflow(job, buffer) };
    this.runner = instantiate(parts.runner, { env, heap, mixing, voices, host }) as unknown as Runner;
    this.currentPart = voices.current as WebAssembly.Global;
  }

  /** Returns when every published job is taken. */
  runJobs(): void {
    for (;;) {
      try {
        this.runner.runJobs();
        return;
      } catch (error) {
        this.recordFault(error);
      }
    }
  }

  /** These two watch for a short while, and give whether it happened. */
  seesMoreJobs(): boolean {
    return this.runner.watch(CONTROL.claimed * 4, 0, LOOKS_BEFORE_SLEEP) === 1;
  }

  seesAllFinished(): boolean {
    return this.runner.watch(CONTROL.finished * 4, 1, LOOKS_BEFORE_SLEEP) === 1;
  }

  /** Of a cycle of the running instance. */
  private timeOf(cycle: number): number {
    const { words } = this.views;
    const part = this.currentPart.value >> 2;
    const isFirst = cycle === 0;
    return words[part + PART.from] + (isFirst ? 0 : (cycle - words[part + PART.lifetime]) | 0);
  }

  /** Ends the running part at its fault. */
  private recordFault(error: unknown): void {
    const { words, doubles } = this.views;
    const part = this.currentPart.value >> 2;
    const record = words[part + PART.record] >> 3;
    // A function with very many variables can exhaust the engine's stack before the language's limit.
    const isOverflow = error instanceof RangeError;
    const fault = isOverflow
      ? new KernelFault(doubles[record + FIELD.callerSite], doubles[record + FIELD.lifetime])
      : error;
    if (!(fault instanceof KernelFault)) throw fault;
    const time = this.timeOf(fault.cycle);
    words[part + PART.faultSite] = fault.site;
    doubles[(part + PART.faultFirst) >> 1] = fault.first;
    doubles[(part + PART.faultSecond) >> 1] = fault.second;
    words[part + PART.count] = time - words[part + PART.from];
    words[part + PART.done] = words[part + PART.count];
    this.horizon.report(time, words[part + PART.order]);
  }

  /** Finite samples can still add up to more than 32 bits hold. */
  private findOverflow(job: number, buffer: number): void {
    const { words, doubles } = this.views;
    const samples = doubles.subarray(buffer >> 3, (buffer >> 3) + words[(job >> 2) + JOB.count]);
    const index = samples.findIndex((sample) => !Number.isFinite(Math.fround(sample)));
    if (index >= 0) this.horizon.report(words[(job >> 2) + JOB.from] + index, AFTER_ALL_PARTS);
  }
}
