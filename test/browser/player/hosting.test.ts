// The player under each way of getting it into a page, and its example.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { build, createServer } from "vite";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { launchChromium } from "../../support/browsers.mjs";
import { host } from "../tab.js";
import { expectSound, RAMP } from "./measures.js";
import { pageWith, useProject } from "./project.js";

const project = useProject();
let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());

async function open(address) {
  const page = await browser.newPage();
  const faults = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => faults.push(error.stack));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(address);
  return page;
}

async function expectToPlay(address, options = {}) {
  const page = await open(address);
  await page.waitForFunction(() => "offline" in window);
  const { samples } = await page.evaluate(([song, options]) => offline(song, 1, options), [RAMP, options]);
  expectSound(samples, 0, 1, (time) => time / 100);
}

const vite = () => ({ root: project.root, configFile: false, logLevel: "error" }) as const;

it("plays from Vite's build", async () => {
  await build({ ...vite(), base: "./" });
  await expectToPlay(await host(join(project.root, "dist")));
});

it("plays under Vite's development server", async () => {
  const server = await createServer({ ...vite(), server: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  await server.listen();
  await expectToPlay(server.resolvedUrls.local[0]);
});

it("plays with its worker as a file, under a policy that allows no other", async () => {
  const policy = "default-src 'self' data:; script-src 'self' 'wasm-unsafe-eval'";
  const head = `<meta http-equiv="Content-Security-Policy" content="${policy}"><script src="bundle.js"></script>`;
  writeFileSync(join(project.root, "strict.html"), pageWith(head));
  cpSync(join(project.root, "node_modules/dimhcs/dist/player/worker.js"), join(project.root, "worker.js"));
  await expectToPlay(`${await host(project.root)}strict.html`, { workerUrl: "worker.js" });
});

it("plays the adaptive example from the package's plain files", async () => {
  const page = await open(`${await host(join(project.root, "node_modules/dimhcs"))}examples/adaptive/`);
  const status = () => expect.poll(() => page.innerText("#status"));
  await page.click("#play");
  await status().toContain("explore");
  await page.fill("#danger", "0.9");
  await page.click("text=Fight");
  await status().toContain("fight");
  await page.click("#coin");
  await page.click("#horn");
  await page.click("text=Win");
  await status().toContain("victory");
  await status().toContain("explore");
});

it("runs the manual's programs", async () => {
  const programs = [...readFileSync("docs/player.md", "utf8").matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  const map = JSON.stringify({ imports: { "dimhcs/player": "./node_modules/dimhcs/dist/player/player.js" } });
  const song = JSON.stringify(readFileSync("examples/adaptive/cave.dim", "utf8"));
  const script = `const song = ${song}; ${programs.join("")} window.player = player;`;
  const buttons = ["play", "fight", "coin"].map((name) => `<button id="${name}Button">${name}</button>`).join("");
  const head = `<script type="importmap">${map}</script><script type="module">${script}</script>`;
  writeFileSync(join(project.root, "manual.html"), pageWith(`${head}${buttons}<input id="slider" type="number">`));
  const page = await open(`${await host(project.root)}manual.html`);
  await page.waitForFunction(() => "player" in window);
  await page.fill("#slider", "0.7");
  for (const name of ["play", "coin", "fight"]) await page.click(`#${name}Button`);
  const playing = () => page.evaluate(() => [player.isPlaying, player.block, player.parameters[0].value]);
  await expect.poll(playing).toEqual([true, "fight", 0.7]);
});
