// Runs the built command for a measure, in a scratch folder.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const COMMAND = fileURLToPath(new URL("../../dist/cli/dimhcs.cjs", import.meta.url));
const ROUNDS = 5;
/** Extra certificates double the time that Node takes to start, which would flatter the ratios to bare Node. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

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

/** Runs a program, and gives its output and the seconds that the whole process took. */
export function run(folder, [program, ...args]) {
  const start = performance.now();
  const options = { cwd: folder, env: ENVIRONMENT, encoding: "utf8", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr, error } = spawnSync(program, args, options);
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stderr}`);
  return { stdout, seconds: (performance.now() - start) / 1000 };
}

export const runNode = (folder, args) => run(folder, [process.execPath, ...args]);

/** Times commands turn and turn about. Gives the median of each one's seconds, and of its ratio to the first. */
export function timeTogether(folder, commands, rounds = ROUNDS) {
  const times = Array.from({ length: rounds }, () => commands.map((command) => run(folder, command).seconds));
  return commands.map((_, index) => ({
    seconds: median(times.map((round) => round[index])),
    ratio: median(times.map((round) => round[index] / round[0])),
  }));
}

/** Times two runs of Node turn and turn about. Gives the median seconds of each, and of the first over the second. */
export function timeSideBySide(folder, firstArgs, secondArgs, rounds = ROUNDS) {
  const commands = [secondArgs, firstArgs].map((args) => [process.execPath, ...args]);
  const [second, first] = timeTogether(folder, commands, rounds);
  return { first: first.seconds, second: second.seconds, ratio: first.ratio };
}

/** Prints a measure's line, and gives whether its target held. */
export function verdict(line, target, holds) {
  console.log(`${line} (target: ${target})${holds ? "" : "  MISSED"}`);
  return holds;
}
