// Runs the built command for a measure, in a scratch folder.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const COMMAND = fileURLToPath(new URL("../../dist/cli/dimhcs.cjs", import.meta.url));
const ROUNDS = 5;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function inScratchFolder(files, work) {
  const folder = mkdtempSync(join(tmpdir(), "dimhcs-bench-"));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs Node, and gives its output and the seconds that the whole process took. */
export function runNode(folder, args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
  return { stdout, seconds: (performance.now() - start) / 1000 };
}

/** Times two runs of Node turn and turn about. Gives the median seconds of each, and of the first over the second. */
export function timeSideBySide(folder, firstArgs, secondArgs, rounds = ROUNDS) {
  const pairs = Array.from({ length: rounds }, () =>
    [firstArgs, secondArgs].map((args) => runNode(folder, args).seconds),
  );
  const [first, second] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  return { first, second, ratio: median(pairs.map(([a, b]) => a / b)) };
}

/** Prints a measure's line, and gives whether its target held. */
export function verdict(line, target, holds) {
  console.log(`${line} (target: ${target})${holds ? "" : "  MISSED"}`);
  return holds;
}
