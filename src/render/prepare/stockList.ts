// Compiles all the stock kernels. Only the command's build calls this.
import { analyse } from "../../analysis/analyse.js";
import { preludeEntries } from "../../analysis/prelude.js";
import type { CheckedProgram } from "../../analysis/program.js";
import type { Prebuilt } from "../../compile/stock/link.js";
import { prebuild } from "../../compile/stock/prebuild.js";
import { defaultsOf, type StockRequest, stockRequest } from "../../compile/stock/request.js";
import { Tables } from "../../compile/tables.js";
import { createWorld } from "../../runtime/createWorld.js";
import type { World } from "../../runtime/world.js";
import { streamTargets } from "../graph/streams.js";

function stockRequests(world: World): StockRequest[] {
  const classes = [...world.program.classes.values()].filter(({ kind }) => kind !== "block");
  return classes.flatMap((target) => {
    const still = { target, sliding: new Set<number>(), streams: streamTargets(target, []), hasMonoWaves: false };
    const defaults = defaultsOf(target, world);
    return [defaults, defaults.map(() => undefined)].flatMap(
      (fixed) => stockRequest({ ...still, fixed }, 0, world) ?? [],
    );
  });
}

/** By `stockName`. */
export async function compileStock(sampleRate: number): Promise<Map<string, Prebuilt>> {
  const { program } = await analyse({ path: "", text: "" }, { wanted: [...preludeEntries().keys()] });
  const world = createWorld(program as CheckedProgram, { sampleRate, waves: new Map() });
  const kernels = new Map<string, Prebuilt>();
  for (const request of stockRequests(world)) {
    const kernel = kernels.has(request.stockName) ? undefined : prebuild(request, new Tables(world));
    if (kernel !== undefined) kernels.set(request.stockName, kernel);
  }
  return kernels;
}
