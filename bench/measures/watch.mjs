import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { COMMAND, inScratchFolder, median, verdict } from "../support/command.mjs";

const EXAMPLES = new URL("../../examples/", import.meta.url);
const SAVES = 3;

/** The line of JSON comes once the new file is in its place. */
async function timeSaves(folder, name) {
  const args = [COMMAND, name, "--watch", "--json", "-o", "watched.wav"];
  const watcher = spawn(process.execPath, args, { cwd: folder, stdio: ["ignore", "pipe", "inherit"] });
  const lines = createInterface({ input: watcher.stdout })[Symbol.asyncIterator]();
  const nextRender = async () => {
    const outcome = JSON.parse((await lines.next()).value);
    if (!outcome.ok) throw new Error(`${name} failed: ${outcome.diagnostics[0].message}`);
    return outcome;
  };
  try {
    const { seconds: length } = await nextRender();
    const delays = [];
    for (let save = 0; save < SAVES; save++) {
      const start = performance.now();
      appendFileSync(join(folder, name), "\n");
      await nextRender();
      delays.push((performance.now() - start) / 1000);
    }
    return { length, delay: median(delays) };
  } finally {
    if (watcher.kill()) await once(watcher, "exit");
  }
}

/** From a save to the new file under `--watch`, against the piece's length, for every example. */
export default function measureWatch() {
  return inScratchFolder({}, async (folder) => {
    cpSync(EXAMPLES, folder, { recursive: true });
    const isPiece = (name) => name.endsWith(".dim") && /^block main\b/m.test(readFileSync(join(folder, name), "utf8"));
    const held = [];
    for (const name of readdirSync(folder, { recursive: true }).filter(isPiece).sort()) {
      const { length, delay } = await timeSaves(folder, name);
      const line = `watch: ${name} ${delay.toFixed(2)} s for ${length.toFixed(0)} s, ratio ${(delay / length).toFixed(3)}`;
      held.push(verdict(line, "under 0.1", delay < length / 10));
    }
    return held.length > 0 && held.every(Boolean);
  });
}
