// Keeps compiled kernels from one version of a song to the next. An edit leaves most of them as they were.
import type { List, Wave } from "../runtime/values.js";
import { type Compiled, compileKernels, type KernelRequest, type KernelShape, type Target } from "./compileKernels.js";
import { fingerprintOf } from "./fingerprint.js";
import { lowerClass } from "./lower/lowerClass.js";

/** A module for each is slower to make than one for all. */
const MOST_REQUESTS = 100;
/** In characters of fingerprints and bytes of constants. A full shelf is emptied. */
const CAPACITY = 2 ** 24;

const NO_FAULTS: KernelShape["faults"] = () => [];

export class KernelShelf {
  private readonly kernels: Map<string, Compiled> = new Map();
  /** The kernels hold these addresses. Each render places the constants first, in this order, and so gives the same. */
  private readonly constants: Map<List | Wave, number> = new Map();
  private size: number = 0;

  /** Does what `compileKernels` does. */
  compile(requests: readonly KernelRequest[], target: Target): Compiled {
    if (requests.length > MOST_REQUESTS) return compileKernels(requests, target);
    if (this.size > CAPACITY || [...this.constants].some(([list, address]) => target.addressOf(list) !== address)) {
      this.kernels.clear();
      this.constants.clear();
      this.size = 0;
    }
    const compiled = requests
      .map((request) => this.shelved(request, target))
      .map((kernel, index) => kernel ?? compileKernels([requests[index]], target));
    return { modules: compiled.flatMap(({ modules }) => modules), shapes: compiled.flatMap(({ shapes }) => shapes) };
  }

  private shelved(request: KernelRequest, target: Target): Compiled | undefined {
    const fingerprint = fingerprintOf(request);
    if (fingerprint === undefined) return undefined;
    const key = `${target.tables.world.sampleRate} ${target.memoryIsShared} ${fingerprint}`;
    const { modules, shapes } = this.kernels.get(key) ?? this.add(key, request, target);
    // A fault's place is in this version of the text, so it is found anew if it is needed.
    const faults: KernelShape["faults"] = () => lowerClass(request, target.tables).faults;
    return { modules, shapes: shapes.map((shape) => ({ ...shape, faults })) };
  }

  private add(key: string, request: KernelRequest, target: Target): Compiled {
    const addressOf = (list: List | Wave): number => {
      if (!this.constants.has(list)) this.size += 8 * list.length;
      return this.constants.set(list, target.addressOf(list)).get(list) as number;
    };
    const { modules, shapes } = compileKernels([request], { ...target, addressOf });
    // Its faults would keep the whole of this version alive.
    const kernel = { modules, shapes: shapes.map((shape) => ({ ...shape, faults: NO_FAULTS })) };
    this.kernels.set(key, kernel);
    this.size += key.length;
    return kernel;
  }
}
