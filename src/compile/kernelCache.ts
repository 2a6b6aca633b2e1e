// Keeps compiled kernels from one render to the next. Another seed, or an edit, leaves most of them as they were.
import { memoised } from "../runtime/memo.js";
import { type Compiled, compileKernels, type KernelRequest, type KernelShape, type Target } from "./compileKernels.js";
import { kernelKeyOf } from "./kernelKey.js";
import { lowerClass } from "./lower/lowerClass.js";
import type { Tables } from "./tables.js";

/** A module for each is slower to make than one for all. */
const MOST_REQUESTS = 100;
/** In bytes. Each kernel counts as `KERNEL_BYTES`, and its constants. Those used longest ago make way. */
const CAPACITY = 2 ** 26;
const KERNEL_BYTES = 2 ** 17;

const NO_FAULTS: KernelShape["faults"] = () => [];

function bytesOf({ modules: [{ constants }] }: Compiled): number {
  // A wave's samples belong to its song.
  return constants.reduce((sum, constant) => sum + ("entries" in constant ? 8 * constant.length : 0), KERNEL_BYTES);
}

class Kernels {
  /** In the order of their last use. */
  private readonly byKey: Map<string, Compiled> = new Map();
  private bytes: number = 0;

  get(key: string, compile: () => Compiled): Compiled {
    const { byKey } = this;
    const kernel = byKey.get(key) ?? compile();
    if (!byKey.delete(key)) this.bytes += bytesOf(kernel);
    for (const [oldKey, old] of byKey) {
      if (this.bytes <= CAPACITY) break;
      byKey.delete(oldKey);
      this.bytes -= bytesOf(old);
    }
    byKey.set(key, kernel);
    return kernel;
  }
}

export class KernelCache {
  private readonly portable: Kernels = new Kernels();
  /** These go when their program does. */
  private readonly ofProgram: (tables: Tables) => Kernels = memoised(() => new Kernels());

  /** Does what `compileKernels` does. */
  compile(requests: readonly KernelRequest[], target: Target): Compiled {
    if (requests.length > MOST_REQUESTS) return compileKernels(requests, target);
    const compiled = requests.map((request) => this.kernelFor(request, target));
    return { modules: compiled.flatMap(({ modules }) => modules), shapes: compiled.flatMap(({ shapes }) => shapes) };
  }

  private kernelFor(request: KernelRequest, target: Target): Compiled {
    const { hash, isPortable } = kernelKeyOf(request, target);
    const kernels = isPortable ? this.portable : this.ofProgram(target.tables);
    const { modules, shapes } = kernels.get(`${hash.high} ${hash.low}`, () => {
      const compiled = compileKernels([request], target);
      // Its faults would keep the whole of this version alive.
      return { ...compiled, shapes: compiled.shapes.map((shape) => ({ ...shape, faults: NO_FAULTS })) };
    });
    // A fault's place is in this version of the text, so it is found anew if it is needed.
    const faults: KernelShape["faults"] = () => lowerClass(request, target.tables).faults;
    return { modules, shapes: shapes.map((shape) => ({ ...shape, faults })) };
  }
}
