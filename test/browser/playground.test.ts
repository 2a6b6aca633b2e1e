import { once } from "node:events";
import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { encodeAudio } from "../../src/audio/write.js";
import { sine } from "../support/signals.js";
import { DRONE, Tab } from "./tab.js";

const SUB_PATH = "/some/where/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** A host that knows nothing but files. */
async function playground() {
  const missing = [];
  const server = createServer(async ({ url }, response) => {
    const name = url.replace(SUB_PATH, "") || "index.html";
    const content = await readFile(new URL(`../../dist/live/${name}`, import.meta.url)).catch(() => undefined);
    if (content === undefined || !url.startsWith(SUB_PATH)) missing.push(url);
    response.writeHead(content ? 200 : 404, { "Content-Type": TYPES[extname(name)] ?? "text/plain" }).end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    expect(missing).toEqual([]);
  });
  const tab = await Tab.open(`http://127.0.0.1:${server.address().port}${SUB_PATH}`);
  return { tab, page: tab.page };
}

async function write({ page }, text) {
  await page.press(".cm-content", "Control+a");
  await page.$eval(
    ".cm-content",
    (content, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      content.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    },
    text,
  );
}

it("opens and renders every example from its menu", async () => {
  const { tab, page } = await playground();
  expect(await tab.state()).toBe("ready");
  const examples = readdirSync(new URL("../../examples", import.meta.url)).filter((name) => name.endsWith(".dim"));
  expect(await page.locator("optgroup[label=Examples] option").allTextContents()).toEqual(examples);
  for (const label of examples) {
    const before = await page.innerText("#status-words");
    await page.selectOption("#songs", { label });
    await expect.poll(() => page.innerText("#status-words")).not.toBe(before);
    await expect.poll(() => page.innerText("#status-words")).toMatch(/notes · peak -[\d.]+ dB$/);
  }
});

it("keeps a draft and its samples through a reload, and through a look at an example", async () => {
  const { tab, page } = await playground();
  await write(tab, DRONE);
  await tab.drop("hum.wav", await encodeAudio({ sampleRate: 8000, channelData: [sine(80_000, 300, 8000)] }));
  await expect.poll(tab.text).toContain("hum.wav");
  await tab.replace("[ tone ] pitch [ A3 ]", "hum_sample");
  const draft = await tab.text();
  await page.reload();
  await expect.poll(tab.text).toBe(draft);
  await page.selectOption("#songs", { index: 1 });
  await expect.poll(tab.text).not.toBe(draft);
  await page.selectOption("#songs", "draft:song.dim");
  await expect.poll(tab.text).toBe(draft);
  await tab.button("Play").click();
  await tab.hears(300);
});

it("makes a link that carries the song to another browser, and spares the draft there", async () => {
  const { tab, page } = await playground();
  await write(tab, DRONE);
  await page.fill("#seed", "12");
  await tab.button("Share").click();
  await page.getByRole("dialog").waitFor();
  const link = await page.inputValue("#link");

  const other = await Tab.open(link.split("#")[0]);
  await write(other, "// mine");
  await other.page.goto(link);
  await expect.poll(other.text).toBe(DRONE);
  expect(await other.page.inputValue("#seed")).toBe("12");
  await other.page.selectOption("#songs", "draft:song.dim");
  await expect.poll(other.text).toBe("// mine");
});

it("doesn't let a song ask the host for other files", async () => {
  const { tab } = await playground();
  await write(tab, 'include "../../../private.dim";');
  await expect.poll(tab.problems).toContain("no file");
});
