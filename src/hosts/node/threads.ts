import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { renderWorkerCode } from "../../generated/renderWorker.js";
import type { ThreadHost } from "../../render/engine/threads.js";

export function createNodeThreads(code: string): ThreadHost {
  let spare: Worker | undefined;

  function spawn(): Worker {
    // The caller's flags, such as --input-type, are not meant for this program.
    const worker = new Worker(code, { eval: true, execArgv: [], env: {}, stdout: true, stderr: true });
    // A spare that fails is simply gone: its exit follows.
    worker.on("error", () => {});
    worker.on("exit", () => {
      if (spare === worker) spare = undefined;
    });
    worker.unref();
    return worker;
  }

  return {
    cores: availableParallelism,
    prepare() {
      if (spare === undefined && availableParallelism() > 1) spare = spawn();
    },
    start(onFailure) {
      const worker = spare ?? spawn();
      spare = undefined;
      worker.on("error", (error: Error) => onFailure(error.message));
      worker.on("exit", (status) => status !== 0 && onFailure(`it exited with status ${status}`));
      return { serve: (task) => worker.postMessage(task), stop: () => void worker.terminate() };
    },
  };
}

export const nodeThreads: ThreadHost = createNodeThreads(renderWorkerCode);
