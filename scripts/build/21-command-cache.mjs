import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const WARM_UP = fileURLToPath(new URL("../support/warmUp.cjs", import.meta.url));

/** Saves V8's compiled code for the command's core. In a process of its own, since V8's flags are part of the cache. */
export default function buildCommandCache() {
  const scratch = mkdtempSync(join(tmpdir(), "dimhcs-build-"));
  const { status, stderr } = spawnSync(process.execPath, [WARM_UP], { cwd: scratch, encoding: "utf8" });
  rmSync(scratch, { recursive: true });
  if (status !== 0) console.warn(`The command failed on its warm-up, so it will start more slowly:\n${stderr}`);
}
