// The system's Chromium, for the browser tests and the live page's benchmark.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** The path of `chromium`, if it is on PATH. */
function findChromium() {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find((path) => existsSync(path));
}

export function launchChromium() {
  const executablePath = findChromium();
  if (executablePath === undefined) throw new Error("`chromium` is not on PATH");
  // Chromium won't start its sandbox as root. Without it, Playwright passes --no-sandbox.
  return chromium.launch({ executablePath, args: FLAGS, chromiumSandbox: process.getuid?.() !== 0 });
}
