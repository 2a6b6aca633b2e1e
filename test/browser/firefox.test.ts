// A short pass over the page and the player in Firefox.
import type { Browser } from "puppeteer-core";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { launchFirefox } from "../support/browsers.mjs";
import { Folder } from "../support/command.js";
import { startLive } from "../support/live.js";
import { hertzHeard, installEar } from "./ear.js";
import { expectSound, FADE, largestStep, RAMP, RATE } from "./player/measures.js";
import { useProject } from "./player/project.js";
import { DRONE, host, hostPlayground, sampleOf } from "./tab.js";

const project = useProject();
let browser: Browser;
beforeAll(async () => {
  browser = await launchFirefox();
});
afterAll(() => browser.close());

async function open(address) {
  const page = await browser.newPage();
  const faults = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => faults.push(`${error}`));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.evaluateOnNewDocument(installEar);
  await page.goto(address);
  return {
    page,
    ready: () => page.waitForSelector("#status[data-state=ready]"),
    hears: (hertz) => expect.poll(() => page.evaluate(hertzHeard)).toBe(hertz),
    shows: (selector, words) => expect.poll(() => page.$eval(selector, (part) => part.textContent)).toContain(words),
  };
}

it("plays a file, goes on through an error, plays the fix, and saves it", async () => {
  const folder = new Folder({ "song.dim": DRONE });
  const { page, ready, hears, shows } = await open((await startLive(folder)).address);
  await ready();
  await page.click("#loop");
  await page.click("#play");
  await hears(440);
  await page.focus(">>> .cm-content");
  const anchor = DRONE.indexOf("A3") + 1;
  const selection = { anchor, head: anchor + 1 };
  await page.$eval(">>> .cm-content", (text, selection) => text.cmTile.root.view.dispatch({ selection }), selection);
  await page.keyboard.type("x");
  await shows("#problems", "Ax");
  await hears(440);
  await page.keyboard.press("Backspace");
  await page.keyboard.type("2");
  await hears(220);
  await page.click("#save");
  await expect.poll(() => folder.text("song.dim")).toBe(DRONE.replace("A3", "A2"));
});

it("keeps a draft and an SFZ in the playground, and plays it on the keys", async () => {
  const disk = new Folder({ "bell.sfz": "<region> sample=wav/c4.wav key=48", "c4.wav": await sampleOf(700) });
  const { page, ready, hears, shows } = await open(await hostPlayground());
  await ready();
  await (await page.$("#sample-file")).uploadFile(disk.path("bell.sfz"), disk.path("c4.wav"));
  await shows("#notices", "bell_bank");
  await page.reload();
  await ready();
  await shows("#instrument", "bell_bank");
  await page.select("#instrument", "bell_bank");
  await page.click("#piano .white");
  await page.keyboard.down("a");
  await hears(700);
  await page.keyboard.up("a");
});

it("gives the player's exact samples offline", async () => {
  const { page } = await open(`${await host(project.root)}esbuild.html`);
  const samples = await page.evaluate(async (song) => [...(await offline(song, 2)).samples], RAMP);
  expectSound(samples, 0, 2, (time) => time / 100);
});

it("changes the player's parameter, and its block, with no click", async () => {
  const { page } = await open(`${await host(project.root)}esbuild.html`);
  await page.click("button");
  const song = `instrument steady { output 1; } block next { matrix 8 { select steady gain 0.3 } }
    block main { init: param level = 0.1; tempo 240; matrix 100 { select steady gain level } }`;
  const { samples, set, line } = await page.evaluate(async (song) => {
    const { player, context, until } = await captured(song);
    await player.play();
    await until(context.currentTime + 1);
    const set = await player.set("level", 0.5);
    await until(set + 0.2);
    const line = await player.queue("next");
    const samples = [...(await until(line + 0.2))];
    player.close();
    return { samples, set, line };
  }, song);
  expectSound(samples, set - 0.2, set, () => 0.1);
  expect(largestStep(samples, set - 0.2, line - FADE)).toBeLessThan((1.01 * 0.4) / (FADE * RATE));
  expectSound(samples, set + FADE, line - FADE, () => 0.5);
  expectSound(samples, line, line + 0.2, () => 0.3);
});
