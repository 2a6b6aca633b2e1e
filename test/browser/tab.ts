// A tab with the live page in it, and an ear on what it sends to the loudspeakers.
import { readFileSync } from "node:fs";
import type { Browser, Page } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { encodeAudio } from "../../src/audio/write.js";
import { launchChromium } from "../support/browsers.mjs";
import { Folder } from "../support/command.js";
import { startLive } from "../support/live.js";
import { sine } from "../support/signals.js";
import { hostFolder } from "../support/staticHost.mjs";
import { hertzHeard, holdClockAt, installEar } from "./ear.js";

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

/** Four seconds of a sine. */
export const sampleOf = (hertz, format = "wav") =>
  encodeAudio({ sampleRate: 22_050, channelData: [sine(88_200, hertz, 22_050)] }, { format });

/** Resolves to the address. The test fails if a file is asked for that isn't there. */
export async function host(folder: string) {
  const { address, missing, close } = await hostFolder(folder);
  onTestFinished(() => {
    close();
    expect(missing).toEqual([]);
  });
  return address;
}

export const hostPlayground = () => host("dist/live");

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

export class Tab {
  private constructor(
    readonly page: Page,
    private readonly faults: string[],
  ) {}

  /** The test fails if the page throws, breaks its policy, or asks for anything from another origin. */
  static async open(address: string, { before = undefined, isLong = false, ...options } = {}) {
    browser ??= launchChromium();
    const context = await (await browser).newContext({ viewport: { width: 1366, height: 800 }, ...options });
    const faults: string[] = [];
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await context.addInitScript(installEar);
    if (before) await context.addInitScript(before);
    return Tab.openIn(context, faults, address, isLong);
  }

  private static async openIn(context, faults: string[], address: string, isLong = false) {
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (line) => /Content Security|Trusted/i.test(line.text()) && faults.push(line.text()));
    page.on(
      "request",
      (request) => new URL(request.url()).origin === new URL(address).origin || faults.push(request.url()),
    );
    page.on("dialog", (dialog) => dialog.accept());
    await page.goto(address);
    const tab = new Tab(page, faults);
    if (isLong) await page.waitForSelector("#mixer li", { state: "attached" });
    else await expect.poll(tab.state).not.toBe("rendering");
    return tab;
  }

  static async onFile(song: string, files = {}, options = {}) {
    const folder = new Folder({ "song.dim": song, ...files });
    const live = await startLive(folder);
    const tab = await Tab.open(live.address, options);
    return { folder, live, tab, page: tab.page };
  }

  static async onPlayground(options = {}) {
    const address = await hostPlayground();
    const tab = await Tab.open(address, options);
    return { address, tab, page: tab.page };
  }

  /** Another tab of the same browser. */
  another = (address: string) => Tab.openIn(this.page.context(), this.faults, address);

  async reload() {
    await this.page.reload();
    await expect.poll(this.state).not.toBe("rendering");
  }

  /** Resolves once the status line says this, which tells one version's render from the last one's. */
  says = (words: string) => expect.poll(() => this.page.innerText("#status-words")).toContain(words);
  /** Resolves once the page has drawn its present state. */
  drawn = () =>
    this.page.evaluate(async () => {
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    });
  /** The second at the picture's left edge. */
  scroll = async () => Number(await this.page.inputValue("#scroller")) / 44_100;
  lit = () => this.page.locator(".sounding").allTextContents();
  notices = () => this.page.innerText("#notices");
  state = () => this.page.getAttribute("#status", "data-state");
  problems = () => this.page.innerText("#problems");
  seconds = async () => {
    const [minutes, seconds] = (await this.page.innerText("#time")).split(":").map(Number);
    return minutes * 60 + seconds;
  };
  button = (name: string) => this.page.getByRole("button", { name, exact: true });
  text = () => this.page.$eval(".cm-content", (content) => content.cmTile.root.view.state.doc.toString());
  selection = () =>
    this.page.$eval(".cm-content", (content) => {
      const { state } = content.cmTile.root.view;
      return state.sliceDoc(state.selection.main.from, state.selection.main.to);
    });

  hertz = () => this.page.evaluate(hertzHeard);
  hears = (hertz: number) => expect.poll(this.hertz).toBe(hertz);

  /** Stops the audio clock at this second of the song, until a note is played or `runOn` is called. */
  holdAt = (seconds: number) => this.page.evaluate(holdClockAt, seconds);
  runOn = () => this.page.evaluate(() => window.ear.context.resume());

  /** Selects the first place where `old` stands, and focuses the text. */
  async select(old: string) {
    const anchor = (await this.text()).indexOf(old);
    expect(anchor, old).toBeGreaterThanOrEqual(0);
    await this.page.focus(".cm-content");
    const selection = { anchor, head: anchor + old.length };
    await this.page.$eval(".cm-content", (text, selection) => text.cmTile.root.view.dispatch({ selection }), selection);
  }

  async replace(old: string, typed: string) {
    await this.select(old);
    await this.page.keyboard.insertText(typed);
  }

  /** Pastes over the whole text. */
  async write(text: string) {
    await this.page.press(".cm-content", "Control+a");
    await this.page.$eval(
      ".cm-content",
      (content, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        content.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
      },
      text,
    );
  }

  /** A point of the picture, by its fraction of the time shown and its pixels from the top. */
  async point(fraction: number, y: number) {
    const box = await this.page.locator("#picture").boundingBox();
    return [box.x + 68 + fraction * (box.width - 80), box.y + y] as const;
  }

  /** The words in the picture, which is drawn again to catch them. */
  labels = () =>
    this.page.evaluate(async () => {
      const [words, context] = [[], document.getElementById("score-canvas").getContext("2d")];
      context.fillText = (text) => words.push(text);
      document.getElementById("theme").click();
      while (words.length === 0) await new Promise(requestAnimationFrame);
      return words;
    });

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

  /** Takes folders too. */
  async dropFromDisk(...files: string[]) {
    const tools = await this.page.context().newCDPSession(this.page);
    const [x, y] = await this.point(0.5, 50);
    for (const type of ["dragEnter", "dragOver", "drop"] as const) {
      await tools.send("Input.dispatchDragEvent", { type, x, y, data: { items: [], files, dragOperationsMask: 1 } });
    }
  }

  async drop(name: string, bytes: Uint8Array, [clientX, clientY] = [0, 0]) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, base64]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
        return transfer;
      },
      [name, Buffer.from(bytes).toString("base64")],
    );
    await this.page.dispatchEvent("#picture", "drop", { dataTransfer, clientX, clientY });
  }
}
