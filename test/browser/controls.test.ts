import { describe, expect, it } from "vitest";
import { DRONE, Tab, TONE } from "./tab.js";

it("solos, mutes, and follows main's parameters", async () => {
  const song = `${TONE} instrument high : tone { }
block upper { matrix 30 { select high pitch A4 } }
block main { init: param root = A2; param on = true; tempo 120;
  matrix 30 { select tone pitch root gain if (on) 1 else 0  select upper } }`;
  const { tab, page } = await Tab.onFile(song);
  await tab.button("Loop").click();
  await tab.button("Play").click();
  await tab.button("Solo upper").click();
  await tab.hears(880);
  await tab.button("Solo upper").click();
  await tab.button("Mute high").click();
  await tab.hears(220);
  await page.getByRole("slider", { name: "root" }).fill("45");
  await tab.hears(440);
  await page.getByRole("checkbox", { name: "on" }).uncheck();
  await tab.hears(0);
  await tab.button("Reset on").click();
  await tab.hears(440);

  // The text has the last word, and a muted instrument may leave it.
  await tab.replace("A2", "A1");
  await tab.hears(110);
  await tab.replace("  select upper", " ");
  await expect.poll(() => tab.button("Mute high").count()).toBe(0);
  expect(await tab.state()).not.toBe("failed");
});

it("has the buses in its mixer", async () => {
  const { tab } = await Tab.onFile(`${TONE} dsp hum { output 0.25 * sin(2 * pi * 330 * lifetime / sample_rate); }
block main { tempo 120; bus hall -> hum; matrix 90 { select tone gain 0 -> hall 1 } }`);
  await tab.button("Play").click();
  await tab.hears(330);
  await tab.button("Mute hall").click();
  await tab.hears(0);
});

describe("while the song has an error", () => {
  const HIGH = "instrument high : tone { }";
  const SONG = `${TONE} include "kit.dim";
block main { init: param root = A2; tempo 120; matrix 90 { select tone pitch root select high pitch A4 } }`;

  it.each(["text", "include"])("in its %s, the mix and the parameters still work", async (place) => {
    const { tab, page, folder } = await Tab.onFile(SONG, { "kit.dim": HIGH });
    if (place === "text") await tab.replace("tempo", "tempo tempo tempo");
    else folder.write({ "kit.dim": "unfinished" });
    await expect.poll(tab.state).toBe("failed");
    await tab.button("Play").click();
    await tab.button("Mute high").click();
    await tab.hears(220);
    await page.getByRole("slider", { name: "root" }).fill("45");
    await tab.hears(440);
    expect(await tab.state()).toBe("failed");
  });
});

it("keeps a solo when a parameter leaves its instrument no notes", async () => {
  const { tab, page } = await Tab.onFile(`${TONE} instrument high : tone { }
block main { init: param on = true; tempo 120; matrix 30 { select tone pitch A2 select if (on) [ high ] else [ . ] pitch A4 } }`);
  await tab.button("Solo high").click();
  await page.getByRole("checkbox", { name: "on" }).uncheck();
  await tab.says("1 note · silent");
  await tab.button("Solo high").click();
  await tab.says("1 note · peak");
});

describe("a parameter", () => {
  const SONG = `${TONE} block main { init:
  param length_of_the_note = 1/6; param voices = [ tone ]; param lead = synth(cutoff = 500);
  tempo 60; matrix length_of_the_note { select voices pitch A3 } }`;
  const field = (page) => page.getByLabel("Value of length_of_the_note");
  const total = (page) => expect.poll(() => page.innerText("#total"));

  it("takes a fraction", async () => {
    const { page } = await Tab.onFile(SONG);
    await field(page).clear();
    await field(page).pressSequentially("1/8");
    await total(page).toBe("0:00.5");
  });

  it("is shown whole, and as it is written", async () => {
    const { page } = await Tab.onFile(SONG);
    const isCut = await page.$eval(".knob > span", (name) => name.scrollWidth > name.clientWidth);
    const lead = await page.getByLabel("lead", { exact: true }).inputValue();
    expect([await field(page).inputValue(), lead, isCut]).toEqual(["1/6", "synth(cutoff = 500)", false]);
  });

  it("takes a class of the prelude that the song doesn't use", async () => {
    const { tab, page } = await Tab.onFile(SONG);
    await page.getByLabel("voices", { exact: true }).fill("pluck");
    await page.keyboard.press("Enter");
    await expect.poll(() => tab.button("Mute pluck").count()).toBe(1);
    expect(await page.getByLabel("lead", { exact: true }).locator("option").allTextContents()).toContain("string_pad");
  });

  it.each(["file", "playground"])("outlasts a reload in a %s, with the seed", async (site) => {
    const { tab, page } = site === "file" ? await Tab.onFile(SONG) : await Tab.onPlayground();
    if (site === "playground") await tab.write(SONG);
    await field(page).fill("2");
    await page.fill("#seed", "12");
    await tab.reload();
    await total(page).toBe("0:08.0");
    expect([await field(page).inputValue(), await page.inputValue("#seed")]).toEqual(["2", "12"]);
    // A setting that breaks the song can still be taken back.
    await field(page).fill("0");
    await tab.reload();
    await tab.button("Reset length_of_the_note").click();
    await total(page).toBe("0:00.6");
  });
});

it("plays any part of a piece that is too long to keep", async () => {
  const song = `${TONE} block hour { matrix 1 { select [ tone ] pitch [ A2 ] * 900 + [ A4 ] * 900 pan 0 } }
block main { tempo 120; matrix 1800 { select hour } }`;
  const { tab, page } = await Tab.onFile(song, {}, { isLong: true });
  await tab.button("Play").click();
  await page.mouse.click(...(await tab.point(0.8, 10)));
  await tab.hears(880);
  await page.mouse.click(...(await tab.point(0.3, 10)));
  await tab.hears(220);
});

it("plays a steady tone without a seam", async () => {
  const { tab, page } = await Tab.onFile(DRONE);
  await tab.button("Play").click();
  await expect.poll(tab.seconds).toBeGreaterThan(1);
  // Any three samples of a sine obey x[n - 1] + x[n + 1] = 2 cos(ω) x[n]; one dropped or doubled sample doesn't.
  const worst = await page.evaluate(async () => {
    const x = new Float32Array(8192);
    const factor = 2 * Math.cos((2 * Math.PI * 440) / 44_100);
    let worst = 0;
    for (let look = 0; look < 30; look++) {
      await new Promise((resolve) => setTimeout(resolve, 100));
      window.ear.getFloatTimeDomainData(x);
      for (let n = 1; n < 8191; n++) worst = Math.max(worst, Math.abs(x[n - 1] + x[n + 1] - factor * x[n]));
    }
    return worst;
  });
  expect([await tab.hertz(), worst < 1e-5]).toEqual([440, true]);
});

it("stops at the end of the piece, unless it loops", async () => {
  const { tab } = await Tab.onFile(DRONE.replace("matrix 30", "matrix 1/2"));
  await tab.button("Play").click();
  await tab.hears(440);
  await tab.button("Play").waitFor();
  expect(await tab.seconds()).toBe(0);
  await tab.button("Loop").click();
  await tab.button("Play").click();
  const times = [];
  await expect.poll(async () => times.push(await tab.seconds()) && times.at(-1) < times.at(-2)).toBe(true);
  await tab.button("Pause").waitFor();
  await tab.hears(440);
});

it("plays an instrument from the computer's keys, in a file with no main too", async () => {
  const { tab, page } = await Tab.onFile(TONE);
  await page.click("h1");
  await page.keyboard.down("h");
  await tab.hears(220);
  await page.keyboard.up("h");
  await tab.hears(0);
  await page.keyboard.press("x");
  await page.keyboard.down("h");
  await tab.hears(440);
  await page.keyboard.up("h");
  await page.selectOption("#instrument", "pluck");
  await page.keyboard.down("h");
  await expect.poll(async () => Number(await page.getAttribute("#meter", "aria-valuenow"))).toBeGreaterThan(-40);
});

it("plays an instrument from a MIDI keyboard, with its pedal", async () => {
  const before = () => {
    window.keyboard = {};
    navigator.requestMIDIAccess = async () => ({ inputs: new Map([["keyboard", window.keyboard]]) });
  };
  const { tab, page } = await Tab.onFile(DRONE, {}, { before });
  const send = (...data) => page.evaluate((data) => window.keyboard.onmidimessage({ data }), data);
  await tab.button("Use MIDI").click();
  await send(0x91, 69, 100);
  await tab.hears(440);
  await send(0xb1, 64, 127);
  await send(0x91, 69, 0);
  expect(await page.locator("#piano .down").count()).toBe(1);
  await send(0xb1, 64, 0);
  expect(await page.locator("#piano .down").count()).toBe(0);
  await tab.hears(0);
});
