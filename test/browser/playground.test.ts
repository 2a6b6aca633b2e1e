import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DRONE, sampleOf, Tab } from "./tab.js";

const playing = (path) =>
  `instrument hum : sampler { addwave default "${path}"; } block main { tempo 120; matrix 8 { select hum } }`;

it("opens and renders every example from its menu", { timeout: 900_000 }, async () => {
  const { tab, page } = await Tab.onPlayground();
  expect(await tab.state()).toBe("ready");
  const examples = readdirSync(new URL("../../examples", import.meta.url)).filter((name) => name.endsWith(".dim"));
  expect(await page.locator("optgroup[label=Examples] option").allTextContents()).toEqual(examples);
  for (const label of examples) {
    const before = await page.innerText("#status-words");
    await page.selectOption("#songs", { label });
    await expect.poll(() => page.innerText("#status-words")).not.toBe(before);
    await expect.poll(() => page.innerText("#status-words"), { timeout: 300_000 }).toMatch(/notes · peak -[\d.]+ dB$/);
  }
});

it("keeps a draft and its samples through a reload, and through a look at an example", async () => {
  const { tab, page } = await Tab.onPlayground();
  await tab.write(DRONE);
  await tab.drop("hum.wav", await sampleOf(300));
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
  const { tab, page } = await Tab.onPlayground();
  await tab.write(DRONE);
  await page.fill("#seed", "12");
  await tab.button("Share").click();
  await page.getByRole("dialog").waitFor();
  const link = await page.inputValue("#link");

  const other = await Tab.open(link.split("#")[0]);
  await other.write("// mine");
  await other.page.goto(link);
  await expect.poll(other.text).toBe(DRONE);
  expect(await other.page.inputValue("#seed")).toBe("12");
  await other.page.selectOption("#songs", "draft:song.dim");
  await expect.poll(other.text).toBe("// mine");
});

it("doesn't let a song ask the host for other files", async () => {
  const { tab } = await Tab.onPlayground();
  await tab.write('include "../../../private.dim";');
  await expect.poll(tab.problems).toContain("no file");
});

describe("a sample", () => {
  it("never replaces one of its name and size, even one that another tab added", async () => {
    const { tab, address } = await Tab.onPlayground();
    const other = await tab.another(address);
    await tab.write(playing("hum.wav"));
    await tab.drop("hum.wav", await sampleOf(300));
    await tab.says("1 note ");
    await other.drop("hum.wav", await sampleOf(500));
    await expect.poll(other.text).toContain('"hum_2.wav"');
    await other.drop("HUM.wav", await sampleOf(700));
    await expect.poll(other.text).toContain('"HUM_3.wav"');
    await other.drop("hum.wav", await sampleOf(500));
    await expect.poll(other.notices).toContain("The song now has hum_2.wav");
    await tab.reload();
    await tab.button("Loop").click();
    await tab.button("Play").click();
    await tab.hears(300);
  });

  it("is refused if it doesn't decode", async () => {
    const { tab } = await Tab.onPlayground();
    const before = await tab.text();
    await tab.drop("notes.wav", Buffer.from("not a sound"));
    await expect.poll(tab.notices).toMatch(/notes.wav can't be used: this is text/);
    expect(await tab.text()).toBe(before);
  });
});

describe("a draft", () => {
  it("is read from a dropped file in any encoding that the command takes", async () => {
    const { tab } = await Tab.onPlayground();
    await tab.drop("wide.dim", Buffer.from("// blå", "latin1"));
    await expect.poll(tab.text).toBe("// blå");
  });

  it("isn't deleted by a tab that hasn't seen its newest text", async () => {
    const { tab, address } = await Tab.onPlayground();
    await tab.write("// old");
    const other = await tab.another(address);
    await other.write("// newer");
    const stored = () => tab.page.evaluate(() => localStorage.getItem("dimhcs:draft:song.dim"));
    await expect.poll(stored).toContain("newer");
    await tab.button("Delete this draft").click();
    await expect.poll(tab.text).toBe("// newer");
    expect(await stored()).toContain("newer");
    await tab.button("Delete this draft").click();
    await expect.poll(stored).toBe(null);
  });

  it("that the browser has no room for is said to be unsaved, and stays in the menu", async () => {
    const { tab, page } = await Tab.onPlayground();
    await page.evaluate(() => {
      for (let size = 2 ** 22, count = 0; size >= 1; ) {
        try {
          localStorage.setItem(`${count++}`, "x".repeat(size));
        } catch {
          size /= 2;
        }
      }
    });
    await tab.write(DRONE);
    await page.keyboard.press("Control+s");
    await expect.poll(tab.notices).toMatch(/^Not saved: this browser's storage is full/);
    await page.selectOption("#songs", "new:song.dim");
    await expect.poll(tab.text).not.toBe(DRONE);
    await page.selectOption("#songs", "draft:song.dim");
    await expect.poll(tab.text).toBe(DRONE);
    await page.evaluate(() => localStorage.clear());
    await page.keyboard.press("Control+s");
    await tab.reload();
    expect(await tab.text()).toBe(DRONE);
  });
});
