import type { Message } from "../diagnostics/diagnostic.js";
import { error, quoted } from "../diagnostics/message.js";

export function tooLargeToCompile(name: string): Message {
  return error("too-large", `${quoted(name)} has too much code to compile`, "put repeated code in a loop");
}

export function workerFailed(cause: string): Message {
  return error("thread-failed", `a render thread stopped: ${cause}`, "`--threads 1` renders without other threads");
}
