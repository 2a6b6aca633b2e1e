// What the live page's server has to say.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error } from "../../diagnostics/message.js";

export function cannotListen(port: number, reason: string): Message {
  return error("port-unavailable", `port ${port} can't be used: ${reason}`, "without --port, a free one is taken");
}
