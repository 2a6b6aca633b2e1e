import { describe, expect, it } from "vitest";
import { Folder } from "../support/command.js";
import { sine } from "../support/signals.js";
import { soundFont } from "../support/soundFonts.js";
import { DRONE, sampleOf, Tab } from "./tab.js";

/** Its presets are 5 and 6, and at middle C they play 300 and 500 Hz. */
const FONT = soundFont({
  samples: [300, 500].map((hertz) => ({ values: sine(44_100, hertz, 44_100), root: 60, loop: [0, 44_100] })),
  instruments: [0, 1].map((sampleID) => [{ sampleModes: 1, sampleID }]),
  presets: ["Low", "High"].map((name, instrument) => ({ name, number: 5 + instrument, zones: [{ instrument }] })),
});

const library = async (hertz) => ({
  "Choir/Programs/ah.sfz": '#include "keys.sfzh"',
  "Choir/Programs/keys.sfzh": "<region> sample=..\\samples\\c4.wav pitch_keycenter=60 loop_mode=loop_continuous",
  "Choir/Samples/C4.wav": await sampleOf(hertz),
  "Choir/manual.pdf": "",
});

async function expectOnKeys(tab, instrument, hertz) {
  await expect.poll(() => tab.page.inputValue("#instrument")).toBe(instrument);
  await expect.poll(tab.state).toBe("ready");
  await tab.page.focus("#piano");
  await tab.page.keyboard.down("a");
  await tab.hears(hertz);
  await tab.page.keyboard.up("a");
}

describe.each([
  ["a file's page", () => Tab.onFile(DRONE)],
  ["the playground", () => Tab.onPlayground()],
])("%s", (_, open) => {
  it("takes a SoundFont, and lists its presets", async () => {
    const { tab, page } = await open();
    await tab.drop("cut.sf2", FONT.subarray(0, 1000));
    await expect.poll(tab.notices).toContain("cut.sf2 can't be used");
    await tab.drop("Two Tones.sf2", FONT);
    await expectOnKeys(tab, "two_tones_bank", 300);
    expect(await tab.text()).not.toContain("cut.sf2");
    await tab.button("List its presets").click();
    expect(await page.innerText("#source-text")).toMatch(/5 +Low.*\n.*6 +High/);
  });

  it("takes an SFZ's folder once, and another of its name beside it", async () => {
    const { tab, page } = await open();
    const [first, second] = [new Folder(await library(300)), new Folder(await library(500))];
    await tab.dropFromDisk(first.path("Choir"));
    await expectOnKeys(tab, "ah_bank", 300);
    await tab.dropFromDisk(first.path("Choir"));
    await expect.poll(tab.notices).toContain("The song now has Choir/Programs/ah.sfz");
    await tab.dropFromDisk(second.path("Choir"));
    await expect
      .poll(tab.text)
      .toContain('instrument ah_bank2 : multisampler { addwave default "Choir_2/Programs/ah.sfz"; }');
    await tab.reload();
    await page.selectOption("#instrument", "ah_bank2");
    await page.click("#octave-up");
    await expectOnKeys(tab, "ah_bank2", 500);
  });
});

it("takes an SFZ with loose samples, and says what one without them lacks", async () => {
  const { tab, folder } = await Tab.onFile(DRONE);
  const disk = new Folder({ "bell.sfz": "<region> sample=wav/c4.wav", "c4.wav": await sampleOf(700) });
  await tab.dropFromDisk(disk.path("bell.sfz"));
  await expect.poll(tab.notices).toMatch(/bell.sfz can't be used: line 1 names wav\/c4.wav, and it wasn't dropped/);
  expect(folder.names()).toEqual(["song.dim"]);
  await tab.dropFromDisk(disk.path("bell.sfz"), disk.path("c4.wav"));
  await expectOnKeys(tab, "bell_bank", 700);
  expect([folder.names(), folder.names("bell/wav")]).toEqual([["bell", "song.dim"], ["c4.wav"]]);
});
