import { COMMAND, timeSideBySide, verdict } from "../support/command.mjs";
import { forEachExample } from "../support/examples.mjs";

/** Each example on two threads, against one. */
export default function measureThreads() {
  return forEachExample((folder, name) => {
    const on = (threads) => [COMMAND, name, "-o", "out.wav", "--threads", threads];
    const { first, second, ratio } = timeSideBySide(folder, on("2"), on("1"));
    const line = `threads: ${name} on two ${first.toFixed(2)} s, on one ${second.toFixed(2)} s, ratio ${ratio.toFixed(2)}`;
    return verdict(line, "at most 0.65", ratio <= 0.65);
  });
}
