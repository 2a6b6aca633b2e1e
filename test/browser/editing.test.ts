import { describe, expect, it } from "vitest";
import { DRONE, Tab, TONE } from "./tab.js";

describe("editing", () => {
  it("shows an error as it is typed, plays on, and plays the fix from the same place", async () => {
    const { tab, page } = await Tab.onFile(DRONE);
    await page.mouse.click(...(await tab.point(0.5, 10)));
    await tab.button("Play").click();
    await tab.hears(440);

    await tab.replace("[ tone ]", "[ tune ]");
    await expect.poll(tab.problems).toMatch(/error.*tune.*did you mean tone.*5:26/s);
    expect(await page.innerText(".cm-lintRange-error")).toBe("tune");
    const before = await tab.seconds();
    await expect.poll(tab.seconds).toBeGreaterThan(before + 2);
    expect(await tab.hertz()).toBe(440);

    await tab.replace("[ tune ] pitch [ A3 ]", "[ tone ] pitch [ A4 ]");
    await tab.hears(880);
    expect(await tab.seconds()).toBeGreaterThan(32);
    await expect.poll(tab.problems).toBe("");
  });

  it("keeps its place in the music when the tempo changes", async () => {
    const { tab, page } = await Tab.onFile(DRONE);
    await page.mouse.click(...(await tab.point(0.5, 10)));
    await tab.replace("120", "240");
    await expect.poll(tab.seconds).toBe(15);
    expect(await page.innerText("#bar")).toBe("16.1");
  });

  it("goes back to the last good sound when a new one fails further on", async () => {
    const { tab } = await Tab.onFile(DRONE);
    await tab.button("Play").click();
    await tab.replace("0.25 * sin(2", "0.0001 * sqrt(2e6 - lifetime) * sin(4");
    await expect.poll(tab.problems).toContain("NaN");
    await tab.hears(440);
  });

  it("stays alive in an endless loop, which a button or an edit stops", async () => {
    const { tab, page } = await Tab.onFile(DRONE);
    await tab.button("Play").click();
    // Too few turns on each sample for the language's own limit, and years of work in all.
    await tab.replace("output", "x = 0; while (x < 9e7) x += 1 + sin(lifetime + x) / 9; output x / 1e8 *");
    await expect.poll(tab.state).toBe("rendering");
    await page.locator(".token-pitch").hover();
    await expect.poll(() => page.innerText(".cm-tooltip-hover")).toContain("440");
    expect([await tab.state(), await tab.hertz()]).toEqual(["rendering", 440]);
    const stuck = () =>
      Promise.all(
        page
          .workers()
          .map((worker) =>
            Promise.race([worker.evaluate(() => 0), page.waitForTimeout(1500).then(() => 1)]).catch(() => 0),
          ),
      );
    expect(await stuck()).toContain(1);

    await tab.button("Stop rendering").click();
    await expect.poll(tab.state).toBe("stopped");
    await expect.poll(stuck).not.toContain(1);

    await tab.replace("9e7", "8e7");
    await expect.poll(tab.state).toBe("rendering");
    await tab.replace("while (x < 8e7)", "while (true)");
    await expect.poll(tab.problems).toContain("does the loop ever end?");
    await tab.replace("while (true)", "x = 1e8; if (false)");
    await tab.replace("A3", "A2");
    await tab.hears(220);
    await expect.poll(stuck).not.toContain(1);
  });

  it("highlights, completes, formats and finds definitions", async () => {
    const { tab, page } = await Tab.onFile(DRONE);
    await expect.poll(() => page.locator(".token-row").allTextContents()).toContain("pitch");
    await tab.replace("tempo 120;", "tempo   120; route -> ");
    await page.keyboard.type("rever");
    await page.getByRole("option", { name: /^reverb/ }).click();
    await page.keyboard.press("F12");
    await expect.poll(() => page.innerText("#source mark")).toBe("reverb");
    await tab.button("Close").click();
    await tab.replace("reverb", "reverb;");
    await tab.button("Format").click();
    await expect.poll(tab.text).toMatch(/tempo 120;\s+route -> reverb;/);
  });

  it("never takes a song's text for markup", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const { tab, page } = await Tab.onFile(
      DRONE.replace("tempo 120;", `init: param s = "${markup}"; print s; tempo 120;`),
    );
    await expect.poll(tab.problems).toContain(markup);
    expect(await page.getByLabel("s", { exact: true }).inputValue()).toBe(markup);
    await tab.replace("instrument tone {", `instrument tone { addwave default "${markup}";`);
    await expect.poll(tab.problems).toMatch(/no file <img src=x/);
    await page.hover(".cm-lintRange-error");
    await expect.poll(() => page.innerText(".cm-tooltip-lint")).toContain(markup);
    expect(await page.locator("img").count()).toBe(1);
  });
});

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

  it("can be worked from the keyboard", async () => {
    const { tab, page } = await Tab.onFile(TUNE);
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
