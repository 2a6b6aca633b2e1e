import { describe, expect, it } from "vitest";
import { DRONE, Tab, TONE } from "./tab.js";

/** Silent, and a beat lasts two seconds. */
const SLOW = `${TONE}
block main
{
    tempo 30;
    matrix 4 { select tone gain 0 }
}
`;

function withKeyboard() {
  window.keyboard = {};
  navigator.requestMIDIAccess = async () => ({ inputs: new Map([["keyboard", window.keyboard]]) });
}

const rowsOf = (text) =>
  [...text.matchAll(/^ +(pitch|velocity|offset) +(.*)/gm)].map(([row]) => row.trim().split(/ +/).join(" "));

describe("recording", () => {
  it("writes the computer's keys as a quantised matrix at the cursor, which then plays", async () => {
    const { tab, page } = await Tab.onFile(SLOW);
    await tab.select("gain 0");
    await page.selectOption("#record-grid", "4");
    // Early for the second beat, and late for the third.
    await Promise.all([tab.holdAt(1.2), tab.button("Record").click()]);
    await Promise.all([tab.holdAt(4.1), page.keyboard.down("h")]);
    await page.keyboard.up("h");
    await page.keyboard.press("r");
    await tab.runOn();
    await expect.poll(tab.notices).toContain("Recorded 1 note into main");
    expect(rowsOf(await tab.text())).toEqual(["pitch [ . A2 . . ]", "velocity 0.8"]);
    await tab.says("2 notes");
    await tab.button("Stop").click();
    await tab.button("Play").click();
    await tab.hears(220);
    // The clock that is shown waits for the speakers, and the test's ear doesn't.
    expect(Math.floor(((await tab.seconds()) + 0.3) / 2)).toBe(1);
  });

  it("takes a MIDI chord, and holds it past the end of the piece, for as long as its keys are down", async () => {
    const { tab, page } = await Tab.onFile(SLOW.replace("matrix 4", "matrix 1/4"), {}, { before: withKeyboard });
    const send = (...messages) =>
      page.evaluate((all) => all.map((data) => window.keyboard.onmidimessage({ data })), messages);
    await tab.button("Use MIDI").click();
    await page.selectOption("#record-grid", "4");
    await Promise.all([tab.holdAt(0.1), tab.button("Record").click()]);
    const struck = await page.evaluate(() => window.ear.context.currentTime);
    await send([0x90, 69, 127], [0x90, 57, 127]);
    await expect.poll(() => page.evaluate(() => window.ear.context.currentTime)).toBeGreaterThan(struck + 7);
    await tab.holdAt(0);
    await send([0x80, 57, 0]);
    await tab.button("Stop").click();
    await tab.runOn();
    await tab.hears(440);
    await expect.poll(tab.notices).toContain("Recorded 2 notes into recording");
    expect(rowsOf(await tab.text())[0]).toMatch(/^pitch \[ \[A2 A3\] - - - /);
    await send([0x80, 69, 0]);
    await tab.hears(0);
  });
});

describe("the manual", () => {
  it("stands beside the text, and plays an example without touching the song", async () => {
    const { tab, page } = await Tab.onFile(DRONE);
    await page.click("#show-manual");
    await tab.button("Play this example").first().click();
    await expect.poll(async () => Number(await page.getAttribute("#meter", "aria-valuenow"))).toBeGreaterThan(-40);
    const [text, manual] = await Promise.all(["#editor", "#manual-text"].map((id) => page.locator(id).boundingBox()));
    expect(manual.x).toBeGreaterThanOrEqual(text.x + text.width);
    await tab.button("Close the manual").click();
    await tab.hears(0);
    expect([await tab.text(), await page.isVisible("#picture")]).toEqual([DRONE, true]);
  });

  it("follows its links, and comes back", async () => {
    const { tab, page } = await Tab.onPlayground();
    await page.click("#show-manual");
    await page.selectOption("#manual-page", "live.md");
    await page.getByRole("link", { name: "the plot" }).click();
    const heading = page.getByRole("heading", { name: "The plot", exact: true });
    const top = async (locator) => (await locator.boundingBox()).y;
    expect(Math.abs((await top(heading)) - (await top(page.locator("#manual-text"))))).toBeLessThan(4);
    await tab.button("Back").click();
    expect(await page.innerText("#manual-text h1")).toBe("The live page");
  });
});
