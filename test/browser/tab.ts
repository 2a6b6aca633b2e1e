// A tab with the live page in it, and an ear on what it sends to the loudspeakers.
import { readFileSync } from "node:fs";
import type { Browser, Page } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../support/chromium.mjs";
import { Folder } from "../support/command.js";
import { startLive } from "../support/live.js";

export const TONE =
  "instrument tone { output 0.25 * sin(2 * pi * selected_pitch:frequency * lifetime / sample_rate); }";

/** A minute of 440 Hz. */
export const DRONE = `${TONE}
block main
{
    tempo 120;
    matrix 30 { select [ tone ] pitch [ A3 ] }
}
`;

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Runs in the page: whatever is connected to the loudspeakers is also connected to an analyser. */
function installEar() {
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode) {
      window.ear = new AnalyserNode(this.context, { fftSize: 8192 });
      connect.call(this, window.ear);
    }
    return connect.call(this, target, ...rest);
  };
}

export class Tab {
  private constructor(readonly page: Page) {}

  /** The test fails if the page throws, breaks its policy, or asks for anything from another origin. */
  static async open(address: string, { before = undefined, isLong = false, ...options } = {}) {
    browser ??= launchChromium();
    const context = await (await browser).newContext({ viewport: { width: 1366, height: 800 }, ...options });
    const faults: string[] = [];
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    const page = await context.newPage();
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (line) => /Content Security|Trusted/i.test(line.text()) && faults.push(line.text()));
    page.on(
      "request",
      (request) => new URL(request.url()).origin === new URL(address).origin || faults.push(request.url()),
    );
    page.on("dialog", (dialog) => dialog.accept());
    await page.addInitScript(installEar);
    if (before) await page.addInitScript(before);
    await page.goto(address);
    const tab = new Tab(page);
    if (isLong) await page.waitForSelector("#picture:not(.empty)");
    else await expect.poll(tab.state).not.toBe("rendering");
    return tab;
  }

  static async onFile(song: string, files = {}, options = {}) {
    const folder = new Folder({ "song.dim": song, ...files });
    const live = await startLive(folder);
    const tab = await Tab.open(live.address, options);
    return { folder, live, tab, page: tab.page };
  }

  state = () => this.page.getAttribute("#status", "data-state");
  problems = () => this.page.innerText("#problems");
  seconds = async () => {
    const [minutes, seconds] = (await this.page.innerText("#time")).split(":").map(Number);
    return minutes * 60 + seconds;
  };
  button = (name: string) => this.page.getByRole("button", { name, exact: true });
  /** Only for a song that fits on the screen. */
  text = async () => (await this.page.locator(".cm-line").allTextContents()).join("\n");
  selection = () => this.page.evaluate(() => document.querySelector("#editor").shadowRoot.getSelection().toString());

  /** The frequency of a steady tone, to the nearest 10 Hz, by its rising zero crossings; 0 for silence. */
  hertz = () =>
    this.page.evaluate(() => {
      const samples = new Float32Array(8192);
      window.ear.getFloatTimeDomainData(samples);
      const rises = [...samples.keys()].filter((at) => samples[at - 1] < 0 && samples[at] >= 0);
      if (rises.length < 2) return 0;
      return Math.round(((rises.length - 1) * window.ear.context.sampleRate) / (rises.at(-1) - rises[0]) / 10) * 10;
    });

  hears = (hertz: number) => expect.poll(this.hertz).toBe(hertz);

  /** Selects the first place where `old` stands, with the keys, and types over it. */
  async replace(old: string, typed: string) {
    const lines = (await this.text()).split("\n");
    const line = lines.findIndex((text) => text.includes(old));
    const { keyboard } = this.page;
    await this.page.focus(".cm-content");
    await keyboard.press("Control+Home");
    for (let step = 0; step < line; step++) await keyboard.press("ArrowDown");
    for (let step = 0; step < lines[line].indexOf(old); step++) await keyboard.press("ArrowRight");
    for (const _ of old) await keyboard.press("Shift+ArrowRight");
    await keyboard.insertText(typed);
  }

  /** A point of the picture, by its fraction of the time shown and its pixels from the top. */
  async point(fraction: number, y: number) {
    const box = await this.page.locator("#picture").boundingBox();
    return [box.x + 68 + fraction * (box.width - 80), box.y + y] as const;
  }

  /** The middle of the coloured mark that is drawn at a fraction of the time shown. */
  async noteAt(fraction: number) {
    const y = await this.page.$eval(
      "#score-canvas",
      (canvas, fraction) => {
        const { data } = canvas.getContext("2d").getImageData(68 + fraction * (canvas.width - 80), 0, 1, canvas.height);
        const spread = (row) =>
          Math.max(...data.slice(row * 4, row * 4 + 3)) - Math.min(...data.slice(row * 4, row * 4 + 3));
        const rows = [...Array(canvas.height).keys()].filter((row) => data[row * 4 + 3] > 200 && spread(row) > 100);
        return rows[rows.length >> 1];
      },
      fraction,
    );
    return this.point(fraction, y);
  }

  async download(start: () => Promise<unknown>) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), start()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  async drop(name: string, bytes: Uint8Array) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      },
      [name, [...bytes]],
    );
    await this.page.dispatchEvent("#picture", "drop", { dataTransfer });
  }
}
