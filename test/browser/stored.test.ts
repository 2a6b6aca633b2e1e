// What version 0.1 left in browsers and in links must open for ever. These values were read back from that version.
import { expect, it } from "vitest";
import { DRONE, hostPlayground, sampleOf, Tab } from "./tab.js";

const TEXT = `// Søndag ♪
block main { tempo 120; matrix 8 { select my_hum_sample } }

instrument my_hum_sample2 : sampler { addwave default "My Hum.wav"; }
`;
const LOCAL_STORAGE = {
  "dimhcs:draft:Søndag.dim": JSON.stringify({ text: TEXT, seed: 12 }),
  "dimhcs:open": "draft:Søndag.dim",
  "dimhcs:theme": "dark",
};
const FRAGMENT =
  "#name=S%C3%B8ndag.dim&seed=12&song=eJzT11cIPrwjLyUxXeHRzFVcSTn5ydkKuYmZeQrVCiWpuQX5CoZGBtZAkZKizAoFC6BocWpOanKJQm5lfEZpbnxxYm5BTqpCrUItF1dmXnFJUWluah6arJGClQKEVQTUn5iSUp5YlqqQkpqWWJpToqDkW6ngUZqrBxRUsgYaAwBA6jPx";

it("opens a draft and its samples as version 0.1 stored them", async () => {
  const address = await hostPlayground();
  const tab = await Tab.open(address);
  const { page } = tab;
  await page.goto(`${address}icon.svg`);
  await page.evaluate(
    async ([entries, bytes]) => {
      const done = (request) => new Promise((resolve) => request.addEventListener("success", resolve));
      for (const storage of [localStorage, sessionStorage]) storage.clear();
      Object.assign(localStorage, entries);
      await done(indexedDB.deleteDatabase("dimhcs"));
      const opening = indexedDB.open("dimhcs", 1);
      const file = new File([Uint8Array.from(bytes)], "My Hum.wav");
      opening.onupgradeneeded = () => opening.result.createObjectStore("samples").put(file, file.name);
      await done(opening);
      opening.result.close();
    },
    [LOCAL_STORAGE, [...(await sampleOf(300))]],
  );
  await page.goto(address);
  await expect.poll(tab.text).toBe(TEXT);
  expect([await page.inputValue("#seed"), await page.getAttribute("html", "data-theme")]).toEqual(["12", "dark"]);
  await tab.replace("my_hum_sample }", "my_hum_sample2 }");
  await tab.button("Play").click();
  await tab.hears(300);
});

it("opens a link that version 0.1 made", async () => {
  const tab = await Tab.open((await hostPlayground()) + FRAGMENT);
  await expect.poll(tab.text).toBe(TEXT);
  expect([await tab.page.inputValue("#seed"), await tab.page.inputValue("#songs")]).toEqual(["12", "draft:Søndag.dim"]);
});

it("offers the unsaved text that version 0.1 kept by the file's name alone", async () => {
  const { tab, page } = await Tab.onFile(DRONE);
  const unsaved = JSON.stringify({ base: { text: "// saved", version: "v" }, text: "// unsaved" });
  await page.evaluate((unsaved) => sessionStorage.setItem("dimhcs:song.dim", unsaved), unsaved);
  await tab.reload();
  expect(await tab.text()).toBe(DRONE);
  await tab.button("Bring it back").click();
  expect(await tab.text()).toBe("// unsaved");
});
