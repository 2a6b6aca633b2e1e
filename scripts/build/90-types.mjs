import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";

const OUTPUT = "dist/types";
const COMPILER = "node_modules/typescript";

/** The declarations of the entry points and what they import. Checking types is `npm run typecheck`'s job. */
export default function buildTypes() {
  rmSync(OUTPUT, { recursive: true, force: true });
  const { bin } = JSON.parse(readFileSync(join(COMPILER, "package.json"), "utf8"));
  execFileSync(process.execPath, [join(COMPILER, bin.tsc), "--project", "tsconfig.types.json"], { stdio: "inherit" });
}
