// The hand-written WebAssembly that kernels run on. Only the main thread loads this: workers are sent the modules.
import type { CheckedClass } from "../../analysis/program.js";
import { callsNatives } from "../../analysis/walk.js";
import * as convolutionCode from "../../generated/wat/convolution.js";
import * as fourierCode from "../../generated/wat/fourier.js";
import * as heapCode from "../../generated/wat/heap.js";
import * as mixingCode from "../../generated/wat/mixing.js";
import * as nativesCode from "../../generated/wat/natives.js";
import * as queueCode from "../../generated/wat/queue.js";
import * as runnerCode from "../../generated/wat/runner.js";
import * as sumsCode from "../../generated/wat/sums.js";
import * as voicePlayerCode from "../../generated/wat/voicePlayer.js";
import * as voicesCode from "../../generated/wat/voices.js";
import { wasmModule } from "../../wasmModule.js";
import type { Support } from "./jobRunner.js";

export function supportModules(isShared: boolean, classes: readonly CheckedClass[]): Support {
  const compile = (code: typeof heapCode): WebAssembly.Module => wasmModule(isShared ? code.sharedWasm : code.wasm);
  const [heap, queue, voices, runner] = [heapCode, queueCode, voicesCode, runnerCode].map(compile);
  const [mixing, sums] = [mixingCode, sumsCode].map(compile);
  const natives = classes.some(callsNatives)
    ? { audio: [fourierCode, convolutionCode, voicePlayerCode].map(compile), glue: compile(nativesCode) }
    : undefined;
  return { heap, queue, mixing, sums, voices, runner, natives };
}
