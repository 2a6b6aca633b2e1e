// The compiler, from checked classes to WebAssembly.
import { prints } from "../analysis/walk.js";
import { DimhcsError, diagnose } from "../diagnostics/diagnostic.js";
import type { List, Wave } from "../runtime/values.js";
import type { AccuracyRequest } from "./accuracy/plan.js";
import type { Code } from "./emit/code.js";
import { Constants } from "./emit/constants.js";
import { assembleModule, type ModuleFunction } from "./emit/module.js";
import { emitPairKernel } from "./emit/pairKernel.js";
import { emitAnchors, emitFunction, emitScalarKernel } from "./emit/scalarKernels.js";
import { emitTimeKernel } from "./emit/timeKernel.js";
import { emitVoicesKernel } from "./emit/voicesKernel.js";
import { widthsFor } from "./emit/widths.js";
import type { Graph } from "./ir/ir.js";
import { liveIn } from "./ir/liveness.js";
import { mayBeSlow } from "./ir/slowness.js";
import type { FaultSite } from "./lower/context.js";
import { firstStreamSlot, lowerClass } from "./lower/lowerClass.js";
import { tooLargeToCompile } from "./messages.js";
import { type OptimisedClass, optimise } from "./optimise/optimise.js";
import { type LanesWanted, laneFormsOf } from "./speculate/laneForms.js";
import type { Speculation } from "./speculate/speculate.js";
import { standInFor, stepsProcessor } from "./standIns.js";
import { link } from "./stock/link.js";
import { prebuiltKernel } from "./stock/prebuilt.js";
import type { Tables } from "./tables.js";

/** Requests with one `stockName` have one kernel, in any song. */
export type KernelRequest = AccuracyRequest & LanesWanted & { readonly stockName?: string };

/** Its kernel k's functions are exported as `k.first` and so on. */
export interface KernelModule {
  readonly module: WebAssembly.Module;
  readonly bytes: Uint8Array;
  readonly kernelCount: number;
  /** Those whose addresses it imports. */
  readonly constants: readonly (List | Wave)[];
}

export interface KernelShape {
  readonly recordSlots: number;
  readonly channels: number;
  readonly goesAcrossTime: boolean;
  readonly rotates: boolean;
  readonly hasAnchors: boolean;
  readonly hasPairs: boolean;
  /** How many voices each `k.voicesN` runs, rising. */
  readonly voiceLanes: readonly number[];
  /** The slots that later cycles change. */
  readonly changingSlots: readonly number[];
  /** The slots, fields included, on which the sound depends. */
  readonly slotsRead: readonly number[];
  readonly writesLists: boolean;
  /** All the slots that hold the address of a list. Absent if other addresses outlive a call, so its state can't be moved. */
  readonly listSlots: readonly number[] | undefined;
  readonly firstStreamSlot: number;
  readonly streamCount: number;
  /** Whether a cycle may take so long that a call must be kept short. */
  readonly mayBeSlow: boolean;
  readonly prints: boolean;
  /** A `STAND_IN`. */
  readonly standIn: number;
  /** By the numbers that its code reports. */
  faults(): readonly FaultSite[];
}

function slotsReadBy(graphs: readonly Graph[]): number[] {
  return graphs.flatMap((graph) => {
    const live = liveIn(graph);
    return graph.prologue.flatMap((leaf) => (leaf.operation === "state" && live.has(leaf) ? leaf.immediate : []));
  });
}

function emitKernel(
  name: number,
  request: KernelRequest,
  optimised: OptimisedClass,
  constants: Constants,
  functions: ModuleFunction[],
): KernelShape {
  const { first, later, functions: outlined, goesAcrossTime, vectors, anchors, recordSlots, faults } = optimised;
  const add = (entry: string, code: Code): void => void functions.push({ code, exportAs: `${name}.${entry}` });
  add("first", emitScalarKernel(first, constants, "once"));
  add("later", emitScalarKernel(later, constants, "often"));
  if (goesAcrossTime) add("time", emitTimeKernel(later, constants, vectors, optimised));
  if (anchors.length > 0) add("anchor", emitAnchors(later, anchors, constants));
  const { voices, pairs } = goesAcrossTime || stepsProcessor(request.target) ? {} : laneFormsOf(later, request);
  if (pairs) add("pairs", emitPairKernel(pairs, constants, recordSlots));
  const widths = voices ? widthsFor(voices).filter((width) => width * 2 <= request.voiceLanes) : [];
  for (const width of widths) add(`voices${width * 2}`, emitVoicesKernel(voices as Speculation, constants, width));
  return {
    recordSlots: recordSlots + 2 * (pairs?.rings.length ?? 0),
    channels: later.outputs.length,
    goesAcrossTime,
    rotates: optimised.rotors.length + optimised.ramps.length > 0,
    hasAnchors: anchors.length > 0,
    hasPairs: pairs !== undefined,
    voiceLanes: widths.map((width) => width * 2),
    changingSlots: later.updates.flatMap(({ slot, next }) => (next.type === "float" ? slot : [])),
    slotsRead: slotsReadBy([first, later, ...outlined.map(({ graph }) => graph)]),
    writesLists: optimised.hasEffects,
    listSlots: stepsProcessor(request.target) ? undefined : optimised.listSlots,
    firstStreamSlot: firstStreamSlot(request.target),
    streamCount: request.streams.length,
    mayBeSlow: mayBeSlow(liveIn(later)),
    prints: prints(request.target),
    standIn: standInFor(request.target, request.streams.length > 0),
    faults: () => faults,
  };
}

/** Thousands of early returns in a row nest deeply enough to exhaust the stack. */
function refusingHuge<Result>({ target }: KernelRequest, build: () => Result): Result {
  try {
    return build();
  } catch (error) {
    if (error instanceof RangeError) throw new DimhcsError([diagnose(tooLargeToCompile(target.name), target.span)]);
    throw error;
  }
}

/** What kernels are compiled for. */
export interface Target {
  readonly tables: Tables;
  readonly memoryIsShared: boolean;
}

export interface Compiled {
  /** Kernels are numbered on from one module to the next. */
  readonly modules: readonly KernelModule[];
  readonly shapes: readonly KernelShape[];
}

export interface Emitted {
  readonly functions: readonly ModuleFunction[];
  readonly shapes: readonly KernelShape[];
}

export function emitKernels(requests: readonly KernelRequest[], tables: Tables, constants: Constants): Emitted {
  const functions: ModuleFunction[] = [];
  tables.functionCount = 0;
  const prepared = requests.map(
    (request) =>
      (request.stockName === undefined ? undefined : prebuiltKernel(request.stockName)) ??
      refusingHuge(request, () => optimise(lowerClass(request, tables), request)),
  );
  // Calls name these by number, so they come first, in the order that they were numbered.
  for (const [index, kernel] of prepared.entries()) {
    if ("shape" in kernel) continue;
    refusingHuge(requests[index], () => {
      for (const outlined of kernel.functions) functions.push({ code: emitFunction(outlined, constants) });
    });
  }
  const shapes = prepared.map((kernel, index): KernelShape => {
    const request = requests[index];
    if (!("shape" in kernel))
      return refusingHuge(request, () => emitKernel(index, request, kernel, constants, functions));
    functions.push(...link(kernel, index, constants));
    return { ...kernel.shape, faults: () => lowerClass(request, tables).faults };
  });
  return { functions, shapes };
}

export function compileKernels(requests: readonly KernelRequest[], { tables, memoryIsShared }: Target): Compiled {
  const constants = new Constants();
  const { functions, shapes } = emitKernels(requests, tables, constants);
  const bytes = assembleModule(functions, constants.all.length, memoryIsShared);
  const module = new WebAssembly.Module(bytes);
  return { modules: [{ module, bytes, kernelCount: shapes.length, constants: constants.all }], shapes };
}
