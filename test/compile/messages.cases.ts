import { tooLargeToCompile, workerFailed } from "../../src/compile/messages.js";
import { type MessageCases, worded } from "../support/messageCases.js";

export const cases: MessageCases = {
  "thread-failed": worded("a worker is killed", workerFailed("it ran out of memory")),
  "too-large": worded("an instrument of millions of statements", tooLargeToCompile("lead")),
};
