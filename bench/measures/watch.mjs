import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { COMMAND, median, timeTogether, verdict } from "../support/command.mjs";
import { forEachExample } from "../support/examples.mjs";

const SAVES = 9;

/** Versions of a song. Each has one more of its written pitches an octave higher, from places spread over the text. */
function versionsOf(text) {
  const code = text.replace(/\/\/.*/g, (comment) => " ".repeat(comment.length));
  const pitches = [...code.matchAll(/(?<=[\s[{(][A-G][#b]?)\d(?=[\s\]}),])/g)];
  let version = text;
  return Array.from({ length: SAVES }, (_, save) => {
    const { index } = pitches[Math.floor(((save + 0.5) * pitches.length) / SAVES)];
    version = `${version.slice(0, index)}${(Number(version[index]) + 1) % 8}${version.slice(index + 1)}`;
    return version;
  });
}

/** The line of JSON comes once the new file is in its place. */
async function timeSaves(folder, name) {
  const args = [COMMAND, name, "--watch", "--json", "-o", "watched.wav"];
  const watcher = spawn(process.execPath, args, { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  const lines = createInterface({ input: watcher.stdout })[Symbol.asyncIterator]();
  const nextRender = async () => {
    const outcome = JSON.parse((await lines.next()).value);
    if (!outcome.ok) throw new Error(`${name} failed: ${outcome.diagnostics[0].message}`);
  };
  try {
    await nextRender();
    const delays = [];
    for (const version of versionsOf(readFileSync(join(folder, name), "utf8"))) {
      writeFileSync(join(folder, ".next"), version);
      const start = performance.now();
      renameSync(join(folder, ".next"), join(folder, name));
      await nextRender();
      delays.push((performance.now() - start) / 1000);
    }
    return median(delays);
  } finally {
    if (watcher.kill()) await once(watcher, "exit");
  }
}

/** From the save of one changed note to the new file under `--watch`, against a fresh render, for every example. */
export default function measureWatch() {
  return forEachExample(async (folder, name) => {
    const delay = await timeSaves(folder, name);
    const [{ seconds }] = timeTogether(folder, [[process.execPath, COMMAND, name, "-o", "fresh.wav"]], 3);
    if (!readFileSync(join(folder, "fresh.wav")).equals(readFileSync(join(folder, "watched.wav"))))
      throw new Error(`${name}: the watched file is not a fresh render's`);
    const line = `watch: ${name} after an edit ${delay.toFixed(2)} s, fresh ${seconds.toFixed(2)} s, ratio ${(delay / seconds).toFixed(2)}`;
    return verdict(line, "at most 0.33", delay / seconds <= 1 / 3);
  });
}
