import { describe, expect, it } from "vitest";
import { read, vorbisFile } from "../support/audioFiles.js";
import { Folder } from "../support/command.js";
import { startLive } from "../support/live.js";
import { sine } from "../support/signals.js";
import { DRONE, sampleOf, Tab, TONE } from "./tab.js";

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

describe("unsaved text", () => {
  /** Edits the song, stops its server, and starts another on the same port. */
  async function restart(nextFolder?: Folder) {
    const { tab, page, live, folder } = await Tab.onFile(DRONE);
    await tab.replace("A3", "A4");
    live.child.kill();
    await live.result;
    const { address } = await startLive(nextFolder ?? folder, `--no-open --port ${new URL(live.address).port}`);
    return { tab, page, folder, address };
  }

  it("doesn't show up in another folder's song of that name", async () => {
    const { tab, page, address } = await restart(new Folder({ "song.dim": DRONE }));
    await page.goto(address);
    await expect.poll(tab.state).toBe("ready");
    expect([await tab.text(), await tab.notices()]).toEqual([DRONE, ""]);
  });

  it("is in the new tab after the server restarts, until it is saved", async () => {
    const { tab, folder, address } = await restart();
    await tab.replace("120", "90");
    const edited = await tab.text();
    const next = await tab.another(address);
    expect(await next.text()).toBe(edited);
    expect((await tab.download(() => tab.button("Download the text").click())).bytes.toString()).toBe(edited);
    await next.button("Save").click();
    await expect.poll(() => next.page.innerText("#song-state")).toBe("saved");
    expect(folder.text("song.dim")).toBe(edited);
    folder.write({ "song.dim": DRONE });
    const last = await tab.another(address);
    expect([await last.text(), await last.notices()]).toEqual([DRONE, ""]);
  });
});

describe("a conflict", () => {
  const [MINE, THEIRS] = [DRONE.replace("A3", "A4"), DRONE.replace("120", "90")];

  async function conflict(base = DRONE, theirs = THEIRS) {
    const opened = await Tab.onFile(base);
    await opened.tab.replace("A3", "A4");
    opened.folder.write({ "song.dim": theirs });
    const state = () => opened.page.innerText("#song-state");
    await expect.poll(async () => (await state()) !== "edited" || opened.page.isVisible("#conflict")).toBe(true);
    return opened;
  }

  it("doesn't interrupt typing", async () => {
    const { tab, page } = await conflict();
    await page.keyboard.type(" C3 E3");
    expect(await tab.text()).toBe(DRONE.replace("A3", "A4 C3 E3"));
  });

  it.each([
    ["Keep mine", MINE, THEIRS],
    ["Use the file's", THEIRS, MINE],
  ])("keeps the version that lost to %s until it is dismissed", async (choice, kept, other) => {
    const { tab, page, folder } = await conflict();
    await page.keyboard.press("Control+s");
    await tab.button(choice).click();
    await expect.poll(() => folder.text("song.dim")).toBe(kept);
    await expect.poll(tab.text).toBe(kept);
    await page.press(".cm-content", "Control+z");
    expect(await tab.text()).toBe(other);
    await tab.reload();
    expect(await tab.notices()).toContain("version is kept");
    expect((await tab.download(() => tab.button("Download it").click())).bytes.toString()).toBe(other);
    await tab.button("Dismiss").click();
    await tab.reload();
    expect(await tab.notices()).not.toContain("version is kept");
  });

  it("merges a new line that also stands elsewhere in the song", async () => {
    const base = `block intro\n{\n    route -> reverb;\n}\n${DRONE}`;
    const theirs = base.replace("    tempo", "    route -> reverb;\n    tempo");
    const { tab, page, folder } = await conflict(base, theirs);
    await page.keyboard.press("Control+s");
    await tab.button("Keep both").click();
    await expect.poll(() => folder.text("song.dim")).toBe(theirs.replace("A3", "A4"));
  });

  it("shows each side's changes by line number, scrolled to the first", async () => {
    const base = "// a remark\n".repeat(300) + DRONE;
    const theirs = base.replace("A3", "A2") + "// more\n".repeat(40);
    const { tab, page, folder } = await conflict(base, theirs);
    await page.setViewportSize({ width: 1366, height: 400 });
    await tab.button("Compare and choose").click();
    const first = page.locator("#conflict-theirs ins").first();
    expect(await first.textContent()).toMatch(/^305 +matrix.*A2/);
    const [line, pane] = [await first.boundingBox(), await page.locator("#conflict-theirs").boundingBox()];
    expect(line.y > pane.y && line.y + line.height < pane.y + pane.height).toBe(true);
    await page.keyboard.press("Escape");
    await page.keyboard.press("Control+s");
    await tab.button("Keep both").waitFor();
    expect(folder.text("song.dim")).toBe(theirs);
    await tab.button("Keep both").click();
    await expect.poll(() => folder.text("song.dim")).toMatch(/A4 \] }\n\/\/ on disk: +matrix.*A2.*\/\/ more/s);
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
  for (const [format, lufs] of [["wav"], ["aiff"], ["flac", "-14"], ["mp3"], ["ogg", "-23"], ["opus", "-14"]]) {
    await folder.succeed(
      `song.dim -o cli.${format} --seed 7 --set bpm=150 --mute snare ${lufs ? `--lufs ${lufs}` : ""}`,
    );
    await tab.button("Download").click();
    await page.selectOption("#download-loudness", lufs ?? "");
    const { name, bytes } = await tab.download(() => page.click(`#download-${format}`));
    expect(name).toBe(`song.${format}`);
    expect((await read(bytes)).channels[1].some((sample) => Math.abs(sample) > 0.05)).toBe(true);
    expect(bytes.equals(folder.bytes(`cli.${format}`)), format).toBe(true);
  }
});

it("downloads a multitrack, and says what is wrong with a file", async () => {
  const song = `instrument loud { output 2 * sine(300); }
block main { tempo 240; bus room -> reverb(decay = 0.2); matrix 1/2 { select [ loud ] -> room 0.3 select [ kick ] } }`;
  const { tab, page, folder } = await Tab.onFile(song);
  await folder.succeed("song.dim -o mix.wav --multitrack multitrack --bit-depth float");
  await tab.button("Download").click();
  const { name, bytes } = await tab.download(() => page.click("#download-zip"));
  expect(name).toBe("song.zip");
  // The archive isn't compressed, so each file follows its name.
  for (const path of ["mix.wav", ...["loud", "kick", "room"].map((track) => `multitrack/${track}.wav`)])
    expect(bytes.includes(Buffer.concat([Buffer.from(path), folder.bytes(path)])), path).toBe(true);
  await tab.button("Download").click();
  await tab.download(() => page.click("#download-wav"));
  await expect.poll(tab.notices).toMatch(/song.wav: .*clip/);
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

it("replaces a sample only when another is dropped on its line", async () => {
  const song = `${DRONE}instrument hit : sampler { addwave default "a.wav"; }`;
  const { tab, page } = await Tab.onFile(song, { "a.wav": await sampleOf(300) });
  const { x, y, height } = await page.locator(".cm-line").last().boundingBox();
  await tab.drop("b.wav", await sampleOf(400), [x + 200, y + height * 4]);
  await expect.poll(tab.text).toMatch(/"a.wav".*"b.wav"/s);
  await page.keyboard.press("a");
  await tab.drop("c.wav", await sampleOf(500), [x + 200, y + height / 2]);
  await expect.poll(tab.text).toMatch(/"c.wav".*instrument b_sample .*"b.wav"/s);
});
