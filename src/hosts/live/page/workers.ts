// Starts the page's workers.
import { Thread } from "../../player/engine/pool.js";
import type { PageService } from "../../player/jobs.js";
import type { FileService, FileWorker } from "../worker/fileWorker.js";
import type { LanguageWorker } from "../worker/languageWorker.js";

interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(url: string): string }): { createScriptURL(url: string): string };
}

// The page's policy refuses any string as markup or script. This is the one exception, and it takes no outside input.
const trusted: TrustedTypes | undefined = Reflect.get(window, "trustedTypes");
const scripts = trusted?.createPolicy("dimhcs-worker", { createScriptURL: (url) => url });

export function startWorker(script: "render.js" | "language.js" | "files.js"): Worker {
  return new Worker(scripts?.createScriptURL(script) ?? script, { type: "module" });
}

export type LanguageThread = Thread<LanguageWorker>;

export const startLanguageThread = (page: PageService): LanguageThread => new Thread(startWorker("language.js"), page);

/** The worker lasts for one job. */
export async function withFileThread<Result>(
  page: FileService,
  job: (thread: Thread<FileWorker>) => Promise<Result>,
): Promise<Result> {
  const thread = new Thread<FileWorker>(startWorker("files.js"), page);
  return job(thread).finally(() => thread.terminate("done"));
}
