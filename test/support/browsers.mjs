// The system's browsers, for the browser tests and the benchmarks.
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

function findProgram(name) {
  const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const path = paths.find((each) => existsSync(each));
  if (path === undefined) throw new Error(`\`${name}\` is not on PATH`);
  return path;
}

/** Playwright needs a Firefox that it has patched, or the very newest, so this one is Puppeteer's. */
export async function launchFirefox() {
  const { launch } = await import("puppeteer-core");
  const defaultViewport = { width: 1366, height: 800 };
  // Without a sound card, real or mock, Firefox's audio clock stands still.
  const extraPrefsFirefox = { "media.cubeb.force_mock_context": true };
  const executablePath = findProgram("firefox-esr");
  return launch({ browser: "firefox", executablePath, defaultViewport, extraPrefsFirefox, timeout: 0 });
}

export function launchChromium() {
  const executablePath = findProgram("chromium");
  // Chromium won't start its sandbox as root. Without it, Playwright passes --no-sandbox.
  return chromium.launch({ executablePath, args: FLAGS, chromiumSandbox: process.getuid?.() !== 0 });
}
