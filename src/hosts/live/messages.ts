// What the live page and its server have to say about a song.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error } from "../../diagnostics/message.js";

export function renderBroke(reason: string): Message {
  return error("render-failed", `the render ended early: ${reason}`, "an edit starts it again");
}

export function cannotListen(port: number, reason: string): Message {
  return error("port-unavailable", `port ${port} can't be used: ${reason}`, "without --port, a free one is taken");
}
