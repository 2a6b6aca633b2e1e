// The compiler, from checked classes to WebAssembly.
import { prints } from "../analysis/walk.js";
import { DimhcsError, diagnose } from "../diagnostics/diagnostic.js";
import type { List, Wave } from "../runtime/values.js";
import type { AccuracyRequest } from "./accuracy/plan.js";
import { Constants } from "./emit/constants.js";
import { assembleModule, FIRST_OWN_FUNCTION, type ModuleFunction } from "./emit/module.js";
import { emitAnchors, emitFunction, emitScalarKernel } from "./emit/scalarKernels.js";
import { emitStage, emitTimeKernel } from "./emit/timeKernel.js";
import { emitVoicesKernel } from "./emit/voicesKernel.js";
import type { Graph } from "./ir/ir.js";
import { liveIn } from "./ir/liveness.js";
import { mayBeSlow } from "./ir/slowness.js";
import type { FaultSite } from "./lower/context.js";
import { firstStreamSlot, lowerClass } from "./lower/lowerClass.js";
import { tooLargeToCompile } from "./messages.js";
import { type OptimisedClass, optimise } from "./optimise/optimise.js";
import { chooseStaged } from "./optimise/staging.js";
import type { Tables } from "./tables.js";

export interface KernelRequest extends AccuracyRequest {
  /** Variants that change the speed but not the bits are made only where they will repay their making. */
  readonly wantsVoiceLanes: boolean;
  readonly wantsStaging: boolean;
}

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
  /** How many voices each `k.voicesN` runs, rising. */
  readonly voiceLanes: readonly number[];
  /** The slots that later cycles change. */
  readonly changingSlots: readonly number[];
  /** The slots, fields included, on which the sound depends. */
  readonly slotsRead: readonly number[];
  readonly writesLists: boolean;
  readonly firstStreamSlot: number;
  readonly streamCount: number;
  /** Whether a cycle may take so long that a call must be kept short. */
  readonly mayBeSlow: boolean;
  readonly prints: boolean;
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
  { first, later, functions: outlined, lanes, vectors, rotors, ramps, anchors, recordSlots, faults }: OptimisedClass,
  constants: Constants,
  functions: ModuleFunction[],
): KernelShape {
  const staged = request.wantsStaging && lanes !== "time" ? chooseStaged(later, liveIn(later)) : [];
  const stage =
    staged.length > 0 ? { values: staged, functionIndex: FIRST_OWN_FUNCTION + functions.length } : undefined;
  if (stage) functions.push({ code: emitStage(later, constants, staged) });
  functions.push({ code: emitScalarKernel(first, constants, "once"), exportAs: `${name}.first` });
  functions.push({ code: emitScalarKernel(later, constants, "often", stage), exportAs: `${name}.later` });
  if (lanes === "time")
    functions.push({ code: emitTimeKernel(later, constants, vectors, { rotors, ramps }), exportAs: `${name}.time` });
  if (anchors.length > 0) functions.push({ code: emitAnchors(later, anchors, constants), exportAs: `${name}.anchor` });
  const widths = lanes === "voices" && request.wantsVoiceLanes ? [1, 2, 4].filter((width) => width <= vectors) : [];
  for (const width of widths) {
    functions.push({ code: emitVoicesKernel(later, constants, width), exportAs: `${name}.voices${width * 2}` });
  }
  return {
    recordSlots,
    channels: later.outputs.length,
    goesAcrossTime: lanes === "time",
    rotates: rotors.length > 0,
    hasAnchors: anchors.length > 0,
    voiceLanes: widths.map((width) => width * 2),
    changingSlots: later.updates.flatMap(({ slot, next }) => (next.type === "float" ? slot : [])),
    slotsRead: slotsReadBy([first, later, ...outlined.map(({ graph }) => graph)]),
    writesLists: lanes === "none",
    firstStreamSlot: firstStreamSlot(request.target),
    streamCount: request.streams.length,
    mayBeSlow: mayBeSlow(liveIn(later)),
    prints: prints(request.target),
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

export function compileKernels(requests: readonly KernelRequest[], { tables, memoryIsShared }: Target): Compiled {
  const functions: ModuleFunction[] = [];
  const constants = new Constants();
  tables.functionCount = 0;
  const prepared = requests.map((request) =>
    refusingHuge(request, () => optimise(lowerClass(request, tables), request)),
  );
  // Calls name these by number, so they come first, in the order that they were numbered.
  for (const [index, request] of requests.entries()) {
    refusingHuge(request, () => {
      for (const outlined of prepared[index].functions) functions.push({ code: emitFunction(outlined, constants) });
    });
  }
  const shapes = requests.map((request, index) =>
    refusingHuge(request, () => emitKernel(index, request, prepared[index], constants, functions)),
  );
  const bytes = assembleModule(functions, constants.all.length, memoryIsShared);
  const module = new WebAssembly.Module(bytes);
  return { modules: [{ module, bytes, kernelCount: shapes.length, constants: constants.all }], shapes };
}
