import { KernelCache } from "../compile/kernelCache.js";
import { EditCache } from "../render/cache/editCache.js";
import type { RenderSettings } from "../render/settings.js";
import { DEFAULTS } from "./options.js";
import { WaveCache } from "./waveCache.js";

/** What the renders of a song share, from one version of it to the next. */
export interface Caches {
  readonly forRenderer: Required<Pick<RenderSettings, "kernelCache" | "editCache">>;
  readonly waves: WaveCache;
}

export function createCaches(megabytes: number = DEFAULTS.cacheMegabytes): Caches {
  const forRenderer = { kernelCache: new KernelCache(), editCache: new EditCache(megabytes * 2 ** 20) };
  return { forRenderer, waves: new WaveCache() };
}
