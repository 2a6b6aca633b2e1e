import { describe, expect, it } from "vitest";
import { DRONE, Tab } from "./tab.js";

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
    await tab.button("Loop").click();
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

  it("plays the last good version on when an instrument that comes in later never ends", async () => {
    const song = DRONE.replace("[ A3 ] }", "[ A3 ] }\n matrix 15 { select [ . late ] }").concat(
      "instrument late { output 0; }",
    );
    const { tab } = await Tab.onFile(song);
    await tab.button("Play").click();
    await tab.replace("output 0;", "x = 0; while (x < 9e7) x += 1 + sin(lifetime + x) / 9; output x * 0;");
    await expect.poll(tab.state).toBe("rendering");
    const start = await tab.seconds();
    await expect.poll(tab.seconds).toBeGreaterThan(start + 7);
    await tab.hears(440);
    await tab.says("Rendering… You hear the last good version.");

    await tab.button("Stop rendering").click();
    await expect.poll(tab.state).toBe("stopped");
    await tab.button("Render again").click();
    await expect.poll(tab.state).toBe("rendering");
  });

  it("keeps the loop, the zoom and the place while a length is retyped", async () => {
    const { tab, page } = await Tab.onFile(DRONE);
    await page.mouse.move(...(await tab.point(0.6, 10)));
    await page.mouse.down();
    await page.mouse.move(...(await tab.point(0.7, 10)), { steps: 3 });
    await page.mouse.up();
    await page.keyboard.press("ArrowRight");
    await tab.button("Zoom in").click();
    await expect.poll(tab.scroll).toBeGreaterThan(10);
    const where = async () => [
      await tab.seconds(),
      Math.round(await tab.scroll()),
      await page.locator("#loop-mark").boundingBox(),
    ];
    const before = await where();
    await tab.replace("matrix 30", "matrix 3");
    await expect.poll(() => page.innerText("#total")).toBe("0:06.0");
    await page.keyboard.type("2");
    await expect.poll(() => page.innerText("#total")).toBe("1:04.0");
    await expect.poll(where).toEqual(before);
  });

  it("opens an error in an included file", async () => {
    const { tab, page } = await Tab.onFile(`include "kit.dim";\n${DRONE}`, { "kit.dim": "// kit\nconst x = nothing;" });
    await expect.poll(tab.problems).toContain("kit.dim:2:11");
    expect(await page.isEnabled("#problems button")).toBe(true);
    await page.click("#problems button");
    await expect.poll(() => page.innerText("#source-title")).toBe("kit.dim, line 2");
    expect(await page.innerText("#source mark")).toBe("nothing");
  });

  it("completes a word from its middle", async () => {
    const { tab, page } = await Tab.onFile(DRONE.replace("[ tone ]", "[ string_pad ]"));
    await tab.select("ng_pad");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("Control+Space");
    await page.locator(".cm-completionLabel", { hasText: /^string_pad$/ }).click();
    expect(await tab.text()).toContain("[ string_pad ]");
  });

  it("offers what a misspelt word was meant to be", async () => {
    const { tab, page } = await Tab.onFile(DRONE.replace("[ tone ]", "[ snair ]"));
    await expect.poll(tab.problems).toMatch(/snair.*did you mean snare/is);
    await tab.select("snair");
    await page.keyboard.press("Control+Space");
    await expect.poll(() => page.locator(".cm-completionLabel").allTextContents()).toEqual(["snare"]);
    await page.getByRole("option", { name: /^snare/ }).click();
    expect(await tab.text()).toContain("[ snare ]");
  });

  it("is left by Esc, then Tab, when text is selected", async () => {
    const { tab, page } = await Tab.onFile(DRONE);
    await tab.select("tempo");
    for (const key of ["Escape", "Tab"]) await page.keyboard.press(key);
    expect([await tab.text(), await page.evaluate(() => document.activeElement.id === "editor")]).toEqual([
      DRONE,
      false,
    ]);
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
