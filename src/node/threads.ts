import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { renderWorkerCode } from "../generated/renderWorker.js";
import type { ThreadHost } from "../render/threads.js";

export function createNodeThreads(code: string): ThreadHost {
  return {
    cores: availableParallelism,
    start(onFailure) {
      // The caller's flags, such as --input-type, are not meant for this program.
      const worker = new Worker(code, { eval: true, execArgv: [], env: {}, stdout: true, stderr: true });
      worker.on("error", (error: Error) => onFailure(error.message));
      worker.on("exit", (status) => status !== 0 && onFailure(`it exited with status ${status}`));
      worker.unref();
      return { serve: (task) => worker.postMessage(task), stop: () => void worker.terminate() };
    },
  };
}

export const nodeThreads: ThreadHost = createNodeThreads(renderWorkerCode);
