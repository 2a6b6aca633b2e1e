// The hand-written WebAssembly that kernels run on. Only the main thread loads this: workers are sent the modules.
import * as heapCode from "../../generated/wat/heap.js";
import * as mixingCode from "../../generated/wat/mixing.js";
import * as queueCode from "../../generated/wat/queue.js";
import * as runnerCode from "../../generated/wat/runner.js";
import * as voicesCode from "../../generated/wat/voices.js";
import { wasmModule } from "../../wasmModule.js";
import type { Support } from "./jobRunner.js";

export function supportModules(isShared: boolean): Support {
  const [heap, queue, mixing, voices, runner] = [heapCode, queueCode, mixingCode, voicesCode, runnerCode].map((code) =>
    wasmModule(isShared ? code.sharedWasm : code.wasm),
  );
  return { heap, queue, mixing, voices, runner };
}
