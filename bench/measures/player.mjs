import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { launchChromium } from "../../test/support/browsers.mjs";
import { hostFolder } from "../../test/support/staticHost.mjs";
import { median, verdict } from "../support/command.mjs";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
/** Where the playhead is at each change, as a fraction of the piece. */
const PLACES = [0.1, 0.3, 0.5, 0.7, 0.8];

/**
 * Runs in the page. Each delay lasts from the call until its samples leave the loudspeakers. The browser tests hold the
 * time that a call resolves to against the captured sound.
 */
async function timeCalls([path, places]) {
  const { createPlayer } = await import("./dist/player/player.js");
  const context = new AudioContext();
  const wait = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  async function delayOf(call) {
    const asked = context.currentTime;
    return (await call()) + context.outputLatency - asked;
  }
  const block = path.includes("adaptive") ? "explore" : "main";
  const player = await createPlayer(context, await (await fetch(path)).text(), {
    path,
    block,
    readFile: (name) => fetch(name),
  });
  const numbers = player.parameters.filter(({ kind }) => kind === "number");
  await player.play();
  await player.prepare("pluck");
  const [settings, triggers] = [[], []];
  for (const [turn, place] of (numbers.length > 0 ? places : []).entries()) {
    await player.seek(place * player.duration);
    await wait(2);
    triggers.push(await delayOf(async () => (await player.trigger("pluck", { pitch: 30 + turn, seconds: 0.2 })).time));
    const { name, default: initial } = numbers[turn % numbers.length];
    const value = Number.isInteger(initial) ? initial + turn + 1 : initial * (1 + (turn + 1) / 20);
    settings.push(await delayOf(() => player.set(name, value)));
  }
  player.close();
  await context.close();
  return { settings, triggers };
}

export default async function measurePlayer() {
  const songs = readdirSync(`${ROOT}examples`).filter((name) => name.endsWith(".dim"));
  const [browser, site] = await Promise.all([launchChromium(), hostFolder(ROOT)]);
  try {
    const page = await browser.newPage();
    await page.goto(`${site.address}package.json`);
    const held = [];
    for (const name of [...songs, "adaptive/cave.dim"]) {
      const { settings, triggers } = await page.evaluate(timeCalls, [`examples/${name}`, PLACES]);
      if (settings.length === 0) {
        console.log(`player: ${name} has no number to set`);
        continue;
      }
      const [typical, slowest, note] = [median(settings), Math.max(...settings), median(triggers)].map((each) =>
        each.toFixed(2),
      );
      const line = `player: ${name} from a parameter to its sound ${typical} s, slowest ${slowest} s (a trigger ${note} s)`;
      held.push(verdict(line, "under 0.25", Math.max(...settings) < 0.25));
    }
    return held.length > 0 && held.every(Boolean);
  } finally {
    site.close();
    await browser.close();
  }
}
