// The system's browsers, for the browser tests and the benchmarks.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, firefox } from "playwright-core";

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findProgram(name) {
  const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const path = paths.find((each) => existsSync(each));
  if (path === undefined) throw new Error(`\`${name}\` is not on PATH`);
  return path;
}

export function launchFirefox() {
  // This channel drives Mozilla's own build, where the default needs one that Playwright has patched.
  return firefox.launch({ channel: "moz-firefox", executablePath: findProgram("firefox-esr") });
}

export function launchChromium() {
  const executablePath = findProgram("chromium");
  // Chromium won't start its sandbox as root. Without it, Playwright passes --no-sandbox.
  return chromium.launch({ executablePath, args: FLAGS, chromiumSandbox: process.getuid?.() !== 0 });
}
