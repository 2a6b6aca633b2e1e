import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { launchChromium } from "../../test/support/browsers.mjs";
import { COMMAND, inScratchFolder, median, timeSideBySide, verdict } from "../support/command.mjs";
import { densePiece } from "../support/densePiece.mjs";

const EXAMPLES = new URL("../../examples/", import.meta.url);
/** Where the playhead is at each edit, as a fraction of the piece. */
const PLACES = [0.1, 0.3, 0.5, 0.7, 0.8];
const WAIT = { timeout: 300_000, polling: 50 };

async function onPage(browser, song, work) {
  const server = spawn(process.execPath, [COMMAND, "live", song, "--port", "0", "--no-open"]);
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  const rendered = () => page.waitForSelector("#status[data-state=ready]", WAIT);
  try {
    await page.goto(String((await once(server.stdout, "data"))[0]));
    await rendered();
    return await work(page, rendered);
  } finally {
    await page.close();
    if (server.kill()) await once(server, "exit");
  }
}

/** Sends `main` through a fader whose level ends the text, so that each digit typed there changes code and sound. */
function withFader(text) {
  const start = text.search(/^block main\b/m);
  const [main] = text.slice(start).split(/^\}/m, 1);
  const routed = /\broute\s*->/.test(main) ? main.replace(/\broute\s*->/, "$& edited ->") : `${main}route -> edited;\n`;
  return `${text.slice(0, start)}${routed}${text.slice(start + main.length)}\ndsp edited { output input * 0.9}`;
}

/** The page times each edit itself: from the change of the text until the new samples leave the loudspeakers. */
async function timeEdits(page, rendered) {
  const lastEdit = () => performance.getEntriesByName("edit to sound")[0]?.startTime;
  const box = await page.locator("#picture").boundingBox();
  await page.click("#play");
  const delays = [];
  for (const place of PLACES) {
    await page.mouse.click(box.x + 68 + place * (box.width - 80), box.y + 10);
    await page.press(".cm-content", "Control+End");
    await page.keyboard.press("ArrowLeft");
    await page.waitForTimeout(1000);
    const earlier = await page.evaluate(lastEdit);
    await page.keyboard.press("7");
    while ((await page.evaluate(lastEdit)) === earlier) await page.waitForTimeout(500);
    delays.push(await page.evaluate(() => performance.getEntriesByName("edit to sound")[0].duration / 1000));
    await rendered();
  }
  return delays;
}

async function measureEdits(browser, folder) {
  cpSync(EXAMPLES, folder, { recursive: true });
  const held = [];
  for (const name of readdirSync(EXAMPLES).filter((name) => name.endsWith(".dim"))) {
    const song = join(folder, name);
    writeFileSync(song, withFader(readFileSync(song, "utf8")));
    const delays = await onPage(browser, song, timeEdits);
    const slowest = Math.max(...delays);
    const line = `live: ${name} from edit to sound ${median(delays).toFixed(2)} s, slowest ${slowest.toFixed(2)} s`;
    held.push(verdict(line, "under 0.5", slowest < 0.5));
  }
  return held.length > 0 && held.every(Boolean);
}

async function megabytesHeld(page) {
  const tools = await page.context().newCDPSession(page);
  await tools.send("HeapProfiler.collectGarbage");
  const { usedSize, backingStorageSize } = await tools.send("Runtime.getHeapUsage");
  return (usedSize + backingStorageSize) / 2 ** 20;
}

async function measureMemory(browser, folder) {
  const held = [];
  for (const minutes of [10, 30]) {
    writeFileSync(join(folder, "long.dim"), densePiece(minutes));
    held.push(await onPage(browser, join(folder, "long.dim"), megabytesHeld));
  }
  const [short, long] = held;
  const line = `live: the page holds ${long.toFixed(0)} MB for 30 minutes, ${short.toFixed(0)} MB for 10`;
  return verdict(line, "at most 1.3 times", long <= 1.3 * short);
}

/** A render by the whole build, against one by a copy that has neither the page, nor its server, nor the plot. */
function measureStartUp(folder) {
  const isKept = (path) => !/^(live|plot)-/.test(basename(path));
  cpSync(dirname(COMMAND), join(folder, "bare"), { recursive: true, filter: isKept });
  writeFileSync(join(folder, "bar.dim"), "block main { tempo 120; matrix 1/4 { select [ kick ] * 4 } }");
  const { ratio } = timeSideBySide(folder, [COMMAND, "bar.dim"], [join("bare", basename(COMMAND)), "bar.dim"], 15);
  const isInCore = /Content-Security-Policy|<svg/.test(readFileSync(join(dirname(COMMAND), "core.cjs"), "utf8"));
  const line = `live: start-up with the page and the plot ${ratio.toFixed(2)} times that without`;
  return verdict(line, "under 1.1, and none of their code loaded", ratio < 1.1 && !isInCore);
}

export default function measureLivePage() {
  return inScratchFolder({}, async (folder) => {
    const startUp = measureStartUp(folder);
    const browser = await launchChromium();
    try {
      return [await measureEdits(browser, folder), await measureMemory(browser, folder), startUp].every(Boolean);
    } finally {
      await browser.close();
    }
  });
}
