// One thread's instances of the WebAssembly modules, on the memory that all threads share.
import { HOST_MATHS, NATIVE_FUNCTIONS } from "../../compile/ir/operations.js";
import { FIELD } from "../../compile/layout.js";
import { LIMITS } from "../../limits.js";
import { EarliestFault } from "./earliestFault.js";
import { CONTROL, ENTRY, PART } from "./jobs.js";
import { Views } from "./memory.js";
import { Pacer, Pause } from "./pacer.js";

export const ENTRIES_OF_KERNEL = Object.keys(ENTRY).length;
/** A wait is often shorter than it takes to wake a thread, so a thread looks this often before it sleeps. */
const LOOKS_BEFORE_SLEEP = 400_000;
/** The order of a fault that belongs to no part. */
const AFTER_ALL_PARTS = 2 ** 31;

export interface Heap {
  allocate(bytes: number): number;
  clear(address: number, bytes: number): void;
  create(record: number, length: number, flags: number): number;
  freeAll(record: number): void;
}

export interface Queue {
  append(first: number, last: number): void;
  retire(count: number): void;
  watch(seen: number, looks: number): number;
}

interface Runner {
  runJobs(unfinished: number): void;
}

export interface Support
  extends Readonly<Record<"heap" | "queue" | "mixing" | "sums" | "voices" | "runner", WebAssembly.Module>> {
  /** Only if a kernel calls them. */
  readonly natives: { readonly audio: readonly WebAssembly.Module[]; readonly glue: WebAssembly.Module } | undefined;
}

export interface PlacedKernels {
  readonly module: WebAssembly.Module;
  readonly kernelCount: number;
  /** The addresses of its constants in this memory. */
  readonly addresses: readonly number[];
}

/** All that a thread needs to take jobs. It can be sent to a worker. */
export interface Modules extends Support {
  readonly memory: WebAssembly.Memory;
  readonly kernels: readonly PlacedKernels[];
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

function instantiateNatives({ natives, memory }: Modules, heap: WebAssembly.Exports): WebAssembly.ModuleImports {
  // They are imported, called or not.
  if (natives === undefined)
    return Object.fromEntries(
      [...Object.keys(NATIVE_FUNCTIONS), "multisamplerCycles", "convolverCycles"].map((name) => [name, () => 0]),
    );
  const env = { memory };
  const audio: WebAssembly.Exports = Object.assign({}, ...natives.audio.map((module) => instantiate(module, { env })));
  return { ...audio, ...instantiate(natives.glue, { env, heap, audio }) };
}

export class JobRunner {
  readonly views: Views;
  readonly queue: Queue;
  private readonly earliestFault: EarliestFault;
  private readonly pacer: Pacer;
  private readonly runner: Runner;
  private readonly currentPart: WebAssembly.Global;

  constructor(modules: Modules, scratch: number, printer?: Printer) {
    const { memory, kernels } = modules;
    this.views = new Views(memory);
    this.earliestFault = new EarliestFault(this.views);
    this.pacer = new Pacer(this.views);
    const entries = new WebAssembly.Table({ element: "anyfunc", initial: 0 });
    const env = { memory, scratch, entries };
    const heap = instantiateHeap(modules.heap, memory);
    const natives = instantiateNatives(modules, heap);
    const runtime = {
      ...heap,
      ...natives,
      printValue: (stored: number): void => printer?.printValue(stored),
      printLine: (site: number, cycle: number): void => printer?.printLine(site, this.timeOf(cycle)),
      fault(site: number, cycle: number, first: number, second: number): never {
        throw new KernelFault(site, cycle, first, second);
      },
    };
    for (const { module, kernelCount, addresses } of kernels) {
      const imports = { env, runtime, maths: HOST_MATHS, constants: Object.fromEntries(addresses.entries()) };
      const first = entries.grow(kernelCount * ENTRIES_OF_KERNEL);
      for (const [name, entry] of Object.entries(instantiate(module, imports))) {
        const [kernel, which] = name.split(".");
        entries.set(first + Number(kernel) * ENTRIES_OF_KERNEL + ENTRY[which as keyof typeof ENTRY], entry);
      }
    }
    const host = {
      findOverflow: (part: number, buffer: number): void => this.findOverflow(part, buffer),
      poll: (): void => this.pacer.poll(),
      allowance: (kernel: number): number => this.pacer.allowance(kernel),
    };
    const [queue, mixing] = [instantiate(modules.queue, { env }), instantiate(modules.mixing, { env })];
    const sums = instantiate(modules.sums, { env, mixing });
    const voices = instantiate(modules.voices, { env, heap, natives, host });
    this.queue = queue as unknown as Queue;
    this.runner = instantiate(modules.runner, { env, heap, queue, mixing, sums, voices, host }) as unknown as Runner;
    this.currentPart = voices.current as WebAssembly.Global;
  }

  /**
   * Does jobs until none is ready, or the count at the address `unfinished` is 0. Gives false if it paused first,
   * because `milliseconds` were over. The next call goes on from there.
   */
  runJobs(unfinished: number = 0, milliseconds: number = Number.POSITIVE_INFINITY): boolean {
    this.pacer.pauseAfter(milliseconds);
    for (;;) {
      try {
        this.runner.runJobs(unfinished);
        return true;
      } catch (error) {
        if (error instanceof Pause) return false;
        this.recordFault(error);
      }
    }
  }

  get events(): number {
    return Atomics.load(this.views.words, CONTROL.events);
  }

  /** Waits for `events` to move on from `seen`, and gives whether it did in time. */
  waitForEvent(seen: number, milliseconds: number): boolean {
    if (this.queue.watch(seen, LOOKS_BEFORE_SLEEP) === 1) return true;
    const { words } = this.views;
    Atomics.add(words, CONTROL.sleepers, 1);
    const outcome = Atomics.wait(words, CONTROL.events, seen, milliseconds);
    Atomics.sub(words, CONTROL.sleepers, 1);
    return outcome !== "timed-out";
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
    this.earliestFault.report(time, words[part + PART.order]);
  }

  /** Finite samples can still add up to more than 32 bits hold. */
  private findOverflow(part: number, buffer: number): void {
    const { words, doubles } = this.views;
    const samples = doubles.subarray(buffer >> 3, (buffer >> 3) + words[(part >> 2) + PART.count]);
    const index = samples.findIndex((sample) => !Number.isFinite(Math.fround(sample)));
    if (index >= 0) this.earliestFault.report(words[(part >> 2) + PART.from] + index, AFTER_ALL_PARTS);
  }
}
