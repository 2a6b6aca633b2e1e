// Starts workers, and keeps one warm so that ending a runaway render costs the next one nothing.
import type { PageService } from "../jobs.js";
import { type Methods, Remote } from "../remote.js";
import type { LanguageWorker } from "../worker/languageWorker.js";
import type { RenderWorker } from "../worker/renderWorker.js";

/** A worker that hasn't dropped its work by then is taken to be in an endless loop. */
const TIMEOUT_MILLISECONDS: number = 400;
const MOST_IDLE: number = 2;

type ReadFile = PageService["readFile"];

interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(url: string): string }): { createScriptURL(url: string): string };
}

// The page's policy refuses any string as markup or script. This is the one exception, and it takes no outside input.
const trusted: TrustedTypes | undefined = Reflect.get(window, "trustedTypes");
const scripts = trusted?.createPolicy("dimhcs-worker", { createScriptURL: (url) => url });

class Thread<Service extends Methods<Service>> extends Remote<Service> {
  onEncoded: PageService["encoded"] | undefined;
  private readonly worker: Worker;

  constructor(script: "render.js" | "language.js", readFile: ReadFile) {
    const worker = new Worker(scripts?.createScriptURL(script) ?? script, { type: "module" });
    super(worker, { readFile, encoded: (fraction) => this.onEncoded?.(fraction) } satisfies PageService);
    this.worker = worker;
    worker.addEventListener("error", (event) => this.terminate(event.message ?? `${script} could not be loaded`));
  }

  terminate(reason: string): void {
    this.worker.terminate();
    this.end(new Error(reason));
  }
}

export type RenderThread = Thread<RenderWorker>;
export type LanguageThread = Thread<LanguageWorker>;

export function startLanguageThread(readFile: ReadFile): LanguageThread {
  return new Thread<LanguageWorker>("language.js", readFile);
}

export class RenderPool {
  private readonly idle: RenderThread[] = [];

  constructor(private readonly readFile: ReadFile) {}

  borrow(): RenderThread {
    const thread = this.idle.pop() ?? new Thread<RenderWorker>("render.js", this.readFile);
    setTimeout(() => this.keepSpare(), TIMEOUT_MILLISECONDS * 2);
    return thread;
  }

  async giveBack(thread: RenderThread): Promise<void> {
    const timer = setTimeout(() => thread.terminate("stopped"), TIMEOUT_MILLISECONDS);
    try {
      await thread.call("drop");
      // The worker that has done the most is the quickest, so it is the next to be lent.
      this.idle.push(thread);
      if (this.idle.length > MOST_IDLE) this.idle.shift()?.terminate("not needed");
    } catch {
      this.keepSpare();
    } finally {
      clearTimeout(timer);
    }
  }

  private keepSpare(): void {
    if (this.idle.length > 0) return;
    const spare = new Thread<RenderWorker>("render.js", this.readFile);
    this.idle.push(spare);
    // A worker that can't start fails again, and is reported, when it is given real work.
    spare.call("warmUp").catch(() => undefined);
  }
}
