// A stock kernel is one of the prelude's that takes nothing from the song, so the build can compile it in advance.
import type { CheckedClass } from "../../analysis/program.js";
import { identical } from "../../runtime/operators.js";
import type { Value } from "../../runtime/values.js";
import type { World } from "../../runtime/world.js";
import type { KernelRequest } from "../compileKernels.js";
import type { Specialisation } from "../lower/lowerClass.js";
import { irTypeOf } from "../lower/state.js";

export type StockRequest = KernelRequest & { readonly stockName: string };

/** In samples of the whole piece. A DSP gains more by its own kernel, which knows the lengths of its delay lines. */
function worthOwnKernel({ kind }: CheckedClass): number {
  return kind === "dsp" ? 500_000 : 1_000_000;
}

/** True too of a song's own class that only gives a prelude class other defaults. A list's type may come from the song. */
function hasStockCode({ variables, parameters, init, run }: CheckedClass): boolean {
  const isPreludes = [...variables, ...init, ...run].every(({ span }) => span.source.isPrelude);
  return isPreludes && run.length > 0 && parameters.every(({ variable }) => irTypeOf(variable.type) === "float");
}

export function defaultsOf({ parameters }: CheckedClass, world: World): Value[] {
  return parameters.map((parameter) => world.constant({ value: parameter.default }));
}

/**
 * The stock kernel that can stand for a specialised one with few samples to compute. It has the defaults folded in
 * where all instances keep them, and else no parameter. It knows no bounds, so it approximates nothing.
 */
export function stockRequest(specialisation: Specialisation, samples: number, world: World): StockRequest | undefined {
  const { target, fixed, sliding, streams, hasMonoWaves } = specialisation;
  const moves = sliding.size > 0 || streams.some((stream) => stream !== "position");
  if (samples >= worthOwnKernel(target) || moves || hasMonoWaves || !hasStockCode(target)) return undefined;
  const keepsDefaults =
    target.span.source.isPrelude &&
    defaultsOf(target, world).every((value, index) => fixed[index] !== undefined && identical(fixed[index], value));
  const code = [...target.init, ...target.run].map(({ span }) => span.start).join();
  const what = keepsDefaults ? target.name : `${target.run[0].span.source.path} ${target.variables.length} ${code}`;
  return {
    ...specialisation,
    fixed: keepsDefaults ? fixed : fixed.map(() => undefined),
    voiceLanes: 0,
    wantsPairs: false,
    stockName: `${what} at ${world.sampleRate}`,
  };
}
