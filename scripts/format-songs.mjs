// Runs the built `dimhcs fmt` on every song that the project ships, passing on its own arguments.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const command = JSON.parse(readFileSync("package.json", "utf8")).bin.dimhcs;
const songs = ["prelude", "examples", "bench"]
  .filter(existsSync)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith(".dim"));

if (existsSync(command)) {
  const { status } = spawnSync(process.execPath, [command, "fmt", ...process.argv.slice(2), ...songs], {
    stdio: "inherit",
  });
  process.exitCode = status ?? 1;
} else {
  console.error("Run `npm run build` first.");
  process.exitCode = 1;
}
