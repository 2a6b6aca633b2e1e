import { describe, expect, it } from "vitest";
import { encodeAudio } from "../../src/audio/write.js";
import { read, vorbisFile } from "../support/audioFiles.js";
import { sine } from "../support/signals.js";
import { DRONE, Tab, TONE } from "./tab.js";

const sampleOf = (hertz, format = "wav") =>
  encodeAudio({ sampleRate: 22_050, channelData: [sine(88_200, hertz, 22_050)] }, { format });

describe("the song's file", () => {
  it("is saved by Ctrl-S, with the line endings that it had", async () => {
    const song = DRONE.replaceAll("\n", "\r\n");
    const { tab, page, folder } = await Tab.onFile(song);
    await tab.replace("A3", "A4");
    expect([await page.innerText("#song-state"), folder.text("song.dim")]).toEqual(["edited", song]);
    await page.keyboard.press("Control+s");
    await expect.poll(() => page.innerText("#song-state")).toBe("saved");
    expect(folder.text("song.dim")).toBe(song.replace("A3", "A4"));
  });

  it("is followed on disk, with what it includes", async () => {
    const song = DRONE.replace(TONE, 'include "kit.dim";');
    const { tab, folder } = await Tab.onFile(song, { "kit.dim": TONE });
    await tab.button("Play").click();
    folder.write({ "song.dim": song.replace("A3", "A4") });
    await tab.hears(880);
    expect(await tab.text()).toContain("A4");
    folder.write({ "kit.dim": TONE.replace("2 * pi", "pi / 2") });
    await tab.hears(220);
  });

  it("keeps unsaved text through a reload, and says when it can't be saved", async () => {
    const { tab, page, live } = await Tab.onFile(DRONE);
    await tab.replace("A3", "A4");
    await page.reload();
    await expect.poll(tab.text).toContain("A4");
    live.child.kill();
    await expect.poll(() => page.innerText("#song-state")).toBe("not connected");
    await tab.button("Save").click();
    await expect.poll(() => page.innerText("#notices")).toMatch(/Not saved.*no longer running/);
  });
});

describe("a conflict", () => {
  const [MINE, THEIRS] = [DRONE.replace("A3", "A4"), DRONE.replace("120", "90")];

  async function conflict() {
    const opened = await Tab.onFile(DRONE);
    await opened.tab.replace("A3", "A4");
    opened.folder.write({ "song.dim": THEIRS });
    await opened.page.getByRole("dialog", { name: /changed on disk/ }).waitFor();
    expect([await opened.tab.text(), opened.folder.text("song.dim")]).toEqual([MINE, THEIRS]);
    return opened;
  }

  it.each([
    ["Keep mine", MINE, THEIRS],
    ["Use the file's", THEIRS, MINE],
  ])("loses neither version after %s", async (choice, kept, other) => {
    const { tab, page, folder } = await conflict();
    await tab.button(choice).click();
    await expect.poll(tab.text).toBe(kept);
    expect((await tab.download(() => tab.button("Download it").click())).bytes.toString()).toBe(other);
    await page.keyboard.press("Control+s");
    await expect.poll(() => folder.text("song.dim")).toBe(kept);
    await page.press(".cm-content", "Control+z");
    expect(await tab.text()).toBe(other);
  });

  it("that was left for later is raised again by saving", async () => {
    const { tab, page, folder } = await conflict();
    await page.keyboard.press("Escape");
    await expect.poll(() => page.innerText("#song-state")).toBe("changed on disk too");
    await page.keyboard.press("Control+s");
    await tab.button("Keep both").waitFor();
    expect(folder.text("song.dim")).toBe(THEIRS);
    await tab.button("Keep both").click();
    await expect.poll(() => folder.text("song.dim")).toMatch(/A4.*\/\/ 4: +tempo 90;/s);
  });
});

it("downloads what the command line renders, for the same seed, parameters and mix", async () => {
  const song = `instrument hit : sampler { addwave wav "Samples/hit.wav";
  addwave flac "a.flac"; addwave mp3 "a.mp3"; addwave ogg "a.ogg"; }
const hits = { hit:wav, hit:flac, hit:mp3, hit:ogg };
block main { init: param bpm = 120; tempo bpm; route -> reverb(decay = 0.5);
  matrix 1/8 { select [ pluck ] pitch [ C3 E3 G3 C4 ] pan ?(-1, 1) select [ snare . ] select hit wave hits gain 0.3 } }`;
  const { tab, page, folder } = await Tab.onFile(song, {
    "samples/hit.wav": await sampleOf(300),
    "a.flac": await sampleOf(400, "flac"),
    "a.mp3": await sampleOf(500, "mp3"),
    "a.ogg": await vorbisFile([sine(20_000, 600, 44_100)]),
  });
  await page.getByLabel("seed", { exact: true }).fill("7");
  await page.getByLabel("Value of bpm").fill("150");
  await tab.button("Mute snare").click();
  for (const format of ["wav", "flac", "mp3"]) {
    await folder.succeed(`song.dim -o cli.${format} --seed 7 --set bpm=150 --mute snare`);
    await tab.button("Download").click();
    const { name, bytes } = await tab.download(() => page.click(`#download-${format}`));
    expect(name).toBe(`song.${format}`);
    expect((await read(bytes)).channels[1].some((sample) => Math.abs(sample) > 0.05)).toBe(true);
    expect(bytes.equals(folder.bytes(`cli.${format}`)), format).toBe(true);
  }
});

it("puts a dropped sample beside the song, and makes an instrument of it", async () => {
  const { tab, page, folder } = await Tab.onFile(DRONE);
  await tab.drop("notes.wav", Buffer.from("not a sound"));
  await expect.poll(() => page.innerText("#notices")).toContain("notes.wav can't be used");
  await tab.drop("My Hum.wav", await sampleOf(300));
  await expect.poll(tab.text).toContain('instrument my_hum_sample : sampler { addwave default "My Hum.wav"; }');
  expect(folder.names()).toEqual(["My Hum.wav", "song.dim"]);
  await expect.poll(() => page.inputValue("#instrument")).toBe("my_hum_sample");
  await page.keyboard.down("a");
  await tab.hears(300);
});
