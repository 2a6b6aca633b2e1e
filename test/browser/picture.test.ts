import { describe, expect, it } from "vitest";
import { DRONE, Tab, TONE } from "./tab.js";

describe("the picture", () => {
  const TUNE = `${TONE}
block tune { matrix 1 { select [ tone ] pitch [ A2 A3 A4 E4 ] } }
block main { tempo 120; matrix 4 { select [ tune ] } }`;

  it("selects the entry behind a note or a block, after edits and zooming too", async () => {
    const { tab, page } = await Tab.onFile(TUNE);
    await page.mouse.click(...(await tab.noteAt(0.6)));
    await expect.poll(tab.selection).toBe("A4");
    await page.mouse.click(...(await tab.point(0.3, 72)));
    await expect.poll(tab.selection).toBe("tune");

    await tab.replace("block tune", "unfinished block tune");
    await expect.poll(tab.state).toBe("failed");
    await tab.button("Zoom in").click();
    await expect.poll(() => page.isEnabled("#scroller")).toBe(true);
    await page.mouse.click(...(await tab.noteAt(0.6)));
    await expect.poll(tab.selection).toBe("A3");
  });

  it.each(["click", "dblclick"])("plays on Space after a %s on a block, and leaves the text alone", async (gesture) => {
    const { tab, page } = await Tab.onFile(TUNE);
    await page.focus(".cm-content");
    await page.mouse[gesture](...(await tab.point(0.3, 72)));
    await expect.poll(tab.selection).toBe("tune");
    await page.keyboard.press("Space");
    expect(await tab.text()).toBe(TUNE);
    await tab.button("Pause").waitFor();
  });

  it("loops a dragged range, and lights its entries as they play", async () => {
    const { tab, page } = await Tab.onFile(TUNE);
    await page.mouse.move(...(await tab.point(0.5, 10)));
    await page.mouse.down();
    await page.mouse.move(...(await tab.point(0.625, 10)), { steps: 3 });
    await page.mouse.up();
    await page.keyboard.press("Space");
    await tab.hears(880);
    const times = [];
    const laps = async () => times.push(await tab.seconds()) && times.filter((time, at) => time < times[at - 1]).length;
    await expect.poll(laps).toBeGreaterThanOrEqual(2);
    expect(times.filter((time) => time < 4 || time > 5)).toEqual([]);
    expect(await page.locator(".sounding").allTextContents()).toEqual(["tone", "A4", "tune"]);
    await expect.poll(() => page.getAttribute("#meter", "aria-valuenow")).toBe("-12");
    await page.keyboard.press("Space");
    await tab.hears(0);
    expect(await page.locator(".sounding").count()).toBe(0);
  });

  it("can be scrolled away from the playhead, and follows it again after Stop", async () => {
    const { tab, page } = await Tab.onFile(DRONE);
    for (let step = 0; step < 5; step++) await tab.button("Zoom in").click();
    await tab.button("Play").click();
    await expect.poll(tab.scroll).toBeGreaterThan(1);
    await page.mouse.move(...(await tab.point(0.5, 200)));
    await page.mouse.wheel(16_000, 0);
    const then = await tab.seconds();
    await expect.poll(tab.seconds).toBeGreaterThan(then + 0.5);
    expect(await tab.scroll()).toBeGreaterThan(40);
    await tab.button("Stop").click();
    await expect.poll(tab.scroll).toBe(0);
    await tab.button("Play").click();
    await expect.poll(tab.scroll).toBeGreaterThan(1);
  });

  it("selects and lights the entry that a legato note has come to", async () => {
    const { tab, page } = await Tab.onFile(`${TONE}
block main { tempo 120; matrix 10 { select [ tone - - ] pitch [ A2 A3 A4 ] } }`);
    await page.mouse.click(...(await tab.noteAt(0.5)));
    await expect.poll(tab.selection).toBe("A3");
    await page.mouse.click(...(await tab.point(0.7, 10)));
    await tab.button("Play").click();
    await tab.hears(880);
    await expect.poll(tab.lit).toEqual(["tone", "A4"]);
  });

  it("lights the entry that a held block has come to", async () => {
    const { tab, page } = await Tab.onFile(`${TONE} block low { matrix 30 { select tone pitch A2 } }
block main { tempo 120; matrix 10 { select [ low - - ] gain [ 0.1~0.2 0.5 - ] } }`);
    await page.mouse.click(...(await tab.point(0.5, 10)));
    await tab.button("Play").click();
    await expect.poll(tab.lit).toEqual(["tone", "A2", "low", "0.5"]);
  });

  it("counts bars and beats by the meter", async () => {
    const { tab, page } = await Tab.onFile(DRONE.replace("tempo 120;", "tempo 120; meter 3/4;"));
    await page.mouse.click(...(await tab.point(0.5, 10)));
    await expect.poll(() => page.innerText("#bar")).toBe("21.1");
  });

  it("has a lane for a value that moves", async () => {
    const { tab } = await Tab.onFile(DRONE.replace("pitch [ A3 ]", "pitch [ A3 ] gain [ 0.2~0.8 ]"));
    expect(await tab.labels()).toEqual(expect.arrayContaining(["gain", "tone · 0.2 to 0.8"]));
  });

  it("doesn't light a block that is muted", async () => {
    const { tab } = await Tab.onFile(`${TONE}
block low { matrix 30 { select tone pitch A2 } } block high { matrix 30 { select tone pitch A4 } }
block main { tempo 120; matrix 30 { select low select high } }`);
    await tab.button("Mute high").click();
    await tab.button("Play").click();
    await tab.hears(220);
    await expect.poll(tab.lit).toEqual(["tone", "A2", "low"]);
  });

  it("can be worked from the keyboard", async () => {
    const { tab, page } = await Tab.onFile(TUNE);
    await tab.button("Loop").click();
    await page.focus(".cm-content");
    await page.keyboard.press("Escape");
    const focused = () => page.evaluate(() => document.activeElement.id);
    for (let step = 0; step < 6 && (await focused()) !== "picture"; step++) await page.keyboard.press("Tab");
    for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
    await expect.poll(tab.selection).toBe("A3");
    await page.keyboard.press("Control+Enter");
    await tab.hears(220);
  });
});
