// Kernels that the build has compiled. The library has none: the command's build replaces this module.
import type { Prebuilt } from "./link.js";

export function prebuiltKernel(_stockName: string): Prebuilt | undefined {
  return undefined;
}
