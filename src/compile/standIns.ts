// `multisampler` and `convolver` spend their time in hand-written code, which can do most of their cycles by itself.
import type { CheckedClass } from "../analysis/program.js";
import { reaches } from "../analysis/walk.js";
import type { NativeName } from "../builtins/native.js";
import { STAND_IN } from "./layout.js";

/** Only the prelude can call these natives. */
function calls({ run }: CheckedClass, name: NativeName): boolean {
  return reaches(run, (node) => node.kind === "native" && node.name === name);
}

/** Lanes would give up at each such call. */
export function stepsProcessor(target: CheckedClass): boolean {
  return calls(target, "internal_play_voices") || calls(target, "internal_convolve");
}

/** An heir that adds to the prelude's run section needs its kernel on every cycle. So does a `mix` that moves. */
export function standInFor(target: CheckedClass, hasStreams: boolean): number {
  if (target.run.some(({ span }) => span.source !== target.run[0].span.source)) return STAND_IN.none;
  if (calls(target, "internal_play_voices")) return STAND_IN.multisampler;
  return !hasStreams && calls(target, "internal_convolve") ? STAND_IN.convolver : STAND_IN.none;
}
