import { COMMAND, inScratchFolder, runNode, verdict } from "../support/command.mjs";
import { densePiece } from "../support/densePiece.mjs";

const FILES = {
  "short.dim": densePiece(3, "route -> reverb;"),
  "long.dim": densePiece(30, "route -> reverb;"),
  "peak.cjs": `if (require("node:worker_threads").isMainThread) {
    process.on("exit", () => require("node:fs").writeSync(1, String(process.resourceUsage().maxRSS)));
  }`,
};

/** The peak resident memory of the whole process, for a short piece and one ten times as long. */
export default function measureMemory() {
  return inScratchFolder(FILES, (folder) => {
    const megabytes = (song) => Number(runNode(folder, ["--require", "./peak.cjs", COMMAND, song]).stdout) / 1024;
    const [short, long] = [megabytes("short.dim"), megabytes("long.dim")];
    const line = `memory: 30 minutes ${long.toFixed(0)} MB, 3 minutes ${short.toFixed(0)} MB, ratio ${(long / short).toFixed(2)}`;
    return verdict(line, "at most 1.3, and under 250 MB", long / short <= 1.3 && long < 250);
  });
}
