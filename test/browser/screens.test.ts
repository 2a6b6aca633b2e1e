import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Folder } from "../support/command.js";
import { DRONE, Tab } from "./tab.js";

const overflow = (page) =>
  page.$eval("html", (root) => [root.scrollWidth - innerWidth, root.scrollHeight - innerHeight]);

it("fits a window of any width, in both themes", async () => {
  const { tab, page } = await Tab.onFile(DRONE, {}, { colorScheme: "dark" });
  for (const width of [360, 390, 768, 1024, 1440]) {
    await page.setViewportSize({ width, height: 768 });
    // The picture takes its new width in the next frame.
    await expect.poll(() => overflow(page), { message: `${width}` }).toEqual([0, 0]);
  }
  const paper = () => page.$eval(".cm-editor", (editor) => getComputedStyle(editor).backgroundColor);
  expect(await paper()).toBe("rgb(20, 22, 28)");
  await tab.button("Light or dark").click();
  expect(await paper()).toBe("rgb(255, 255, 255)");
});

it("shows a warning in the header whole, beside a long name", async () => {
  const name = "variations-on-a-ground-for-two-voices-and-a-drum-machine.dim";
  const running = new Folder({ [name]: DRONE }).start(`live ${name} --port 0 --no-open`);
  await expect.poll(running.stdout).toMatch(/\n$/);
  const { page } = await Tab.open(running.stdout().trim());
  running.child.kill();
  await expect.poll(() => page.innerText("#song-state")).toBe("not connected");
  for (const width of [390, 768, 1280]) {
    await page.setViewportSize({ width, height: 768 });
    const isCut = () => page.$eval("#song-state", (state) => state.scrollWidth > state.clientWidth);
    await expect
      .poll(async () => [await isCut(), await overflow(page)], { message: `${width}` })
      .toEqual([false, [0, 0]]);
  }
});

it("has Safari's spelling of each rule that stops text being selected", () => {
  const styles = readFileSync(new URL("../../dist/live/page.css", import.meta.url), "utf8");
  expect(styles.match(/-webkit-user-select:/g)?.length).toBe(styles.match(/[;{]user-select:/g).length);
});

describe("on a phone", () => {
  const PHONE = { viewport: { width: 390, height: 664 }, hasTouch: true, isMobile: true };

  it("each pane has room", async () => {
    const { tab, page } = await Tab.onFile(DRONE, {}, PHONE);
    const box = (selector) => page.locator(selector).first().boundingBox();
    await tab.replace("tempo 120;", "tempo 120; x = one; y = two; z = three;");
    await tab.says("3 errors");
    expect((await box("#editor")).height).toBeGreaterThan(250);
    await tab.button("Picture").tap();
    expect([(await box("#picture")).height > 400, await page.isVisible("#editor")]).toEqual([true, false]);
    await tab.button("Mix and keys").tap();
    expect((await box("#piano .black")).width).toBeGreaterThan(24);
  });

  it("the picture has its names", async () => {
    const { tab } = await Tab.onFile(readFileSync("examples/night-bus.dim", "utf8"), {}, { ...PHONE, isLong: true });
    await tab.button("Picture").tap();
    expect(await tab.labels()).toEqual(expect.arrayContaining(["main", "kick", "cutoff"]));
  });

  it("a pinch zooms, and a swipe scrolls and never seeks", async () => {
    const { tab, page } = await Tab.onFile(DRONE, {}, PHONE);
    await tab.button("Picture").tap();
    await tab.drawn();
    const device = await page.context().newCDPSession(page);
    /** Each step has a [fraction, y] for each finger. */
    async function touch(...steps) {
      for (const [index, step] of steps.entries()) {
        const points = await Promise.all(step.map(([fraction, y]) => tab.point(fraction, y)));
        const touchPoints = points.map(([x, y], id) => ({ x, y, id }));
        await device.send("Input.dispatchTouchEvent", { type: index === 0 ? "touchStart" : "touchMove", touchPoints });
      }
      await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    }
    const spread = (by) => [0.5 - by, 0.5 + by].map((fraction) => [fraction, 200]);
    // Four times, about the middle of a minute: 22.5 s to 37.5 s.
    await touch(spread(0.1), spread(0.2), spread(0.4));
    await expect.poll(tab.scroll).toBeCloseTo(22.5, 0);
    await touch([[0.8, 440]], [[0.6, 440]], [[0.3, 440]]);
    await expect.poll(tab.scroll).toBeCloseTo(30, 0);
    await touch([[0.5, 100]], [[0.5, 150]], [[0.5, 400]]);
    await tab.drawn();
    expect([await tab.seconds(), await page.getAttribute("#loop", "aria-pressed")]).toEqual([0, "false"]);
  });
});
