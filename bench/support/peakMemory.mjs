import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { COMMAND, runNode } from "./command.mjs";

const REPORTER = `if (require("node:worker_threads").isMainThread) {
  process.on("exit", () => require("node:fs").writeSync(1, String(process.resourceUsage().maxRSS)));
}`;

/** The peak resident memory of the whole process, for the command with these arguments. */
export function peakMegabytes(folder, ...args) {
  writeFileSync(join(folder, "peak.cjs"), REPORTER);
  return Number(runNode(folder, ["--require", "./peak.cjs", COMMAND, ...args]).stdout) / 1024;
}
