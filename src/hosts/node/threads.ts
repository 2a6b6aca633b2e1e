import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { renderWorkerCode } from "../../generated/renderWorker.js";
import type { RenderThread, ThreadHost } from "../../render/engine/threads.js";

/** How long a thread that has served a render waits for the next, unless one has been announced. */
const RESTING_MILLISECONDS = 2000;

/** False if it ends instead, or has ended. */
function becomesFree(worker: Worker): Promise<boolean> {
  return new Promise((resolve) => {
    if (worker.threadId < 0) return resolve(false);
    const onExit = (): void => resolve(false);
    worker.once("exit", onExit).once("message", () => {
      worker.off("exit", onExit);
      resolve(true);
    });
  });
}

export function createNodeThreads(code: string): ThreadHost {
  let spare: Worker | undefined;
  let resting: NodeJS.Timeout | undefined;
  let latestRelease: Promise<unknown> | undefined;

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

  function rest(worker: Worker): void {
    if (spare !== undefined) return void worker.terminate();
    spare = worker;
    resting = setTimeout(() => {
      spare = undefined;
      worker.terminate();
    }, RESTING_MILLISECONDS).unref();
  }

  function keepSpare(): void {
    clearTimeout(resting);
    if (spare === undefined && availableParallelism() > 1) spare = spawn();
  }

  function start(onFailure: (cause: string) => void): RenderThread {
    const worker = spare ?? spawn();
    spare = undefined;
    clearTimeout(resting);
    const onError = (error: Error): void => onFailure(error.message);
    const onExit = (status: number): unknown => status !== 0 && onFailure(`it exited with status ${status}`);
    worker.on("error", onError).on("exit", onExit);
    async function release(): Promise<void> {
      worker.off("error", onError).off("exit", onExit);
      if (await becomesFree(worker)) rest(worker);
      latestRelease = undefined;
    }
    return {
      serve: (task) => worker.postMessage(task),
      stop: () => worker.terminate(),
      release() {
        latestRelease = release();
        return latestRelease;
      },
    };
  }

  return { cores: availableParallelism, prepare: () => void (latestRelease?.then(keepSpare) ?? keepSpare()), start };
}

export const nodeThreads: ThreadHost = createNodeThreads(renderWorkerCode);
