import { renameSync, rmSync } from "node:fs";
import { expect, it } from "vitest";
import { eventually, Folder } from "../../support/command.js";
import { eighths, levelSong, longSong, sampleFile, sampleSong } from "../../support/levelSongs.js";

const atVelocity = (velocity) => levelSong(`select [ low ] velocity [ ${velocity} ]`);

function watching(files, flags = "") {
  const folder = new Folder(files);
  const running = folder.start(`song.dim --watch ${flags}`);
  return {
    folder,
    ...running,
    renders: (samples) => eventually(async () => expect(await folder.samples("song.wav")).toEqual([samples])),
    says: (text) => eventually(() => expect(running.stderr()).toContain(text)),
  };
}

it("follows saves in place and by rename, and outlives an error", async () => {
  const { folder, renders, says, child, result } = watching({ "song.dim": atVelocity(1) });
  await renders(eighths(1));
  folder.write({ "song.dim": atVelocity(2) });
  await renders(eighths(2));
  for (const velocity of [3, 4]) {
    folder.write({ "saved.tmp": atVelocity(velocity) });
    renameSync(folder.path("saved.tmp"), folder.path("song.dim"));
    await renders(eighths(velocity));
  }
  folder.write({ "song.dim": atVelocity("lots") });
  await says("`lots`");
  rmSync(folder.path("song.dim"));
  await says("there is no file `song.dim`");
  await renders(eighths(4));
  folder.write({ "song.dim": atVelocity(5) });
  await renders(eighths(5));
  child.kill("SIGINT");
  expect((await result).status).toBe("SIGINT");
  expect(folder.names()).toEqual(["song.dim", "song.wav"]);
});

it("follows an include, even one that is broken from the start", async () => {
  const { folder, renders, says } = watching({
    "song.dim": `include "a.dim"; ${atVelocity("v")}`,
    "a.dim": "const v =",
  });
  await says("a.dim:1:");
  folder.write({ "a.dim": "const v = 3;" });
  await renders(eighths(3));
});

it("follows a sample, even one whose folder isn't there yet", async () => {
  const { folder, renders, says } = watching({ "song.dim": sampleSong("drums/kick.wav") });
  await says("there is no file");
  for (const level of [0.5, 0.25]) {
    folder.write({ "Drums/Kick.wav": await sampleFile(level, level) });
    await renders([level, level]);
  }
});

it("abandons a render for a new save, even in a slow chunk, and prints a line of JSON for each that ends", async () => {
  const endless = longSong(
    40_000,
    "x = 0; for (i = 1 to (if (lifetime < 1e6) 1 else 1e5)) x = sin(x + lifetime); output x / 2;",
  );
  const { folder, renders, stdout } = watching({ "song.dim": endless }, "--json");
  await eventually(() => expect(folder.names()[0]).toMatch(/\.part$/));
  folder.write({ "song.dim": atVelocity(2) });
  await renders(eighths(2));
  await eventually(() => expect(JSON.parse(stdout())).toMatchObject({ ok: true, length: 2 }));
  expect(folder.names()).toEqual(["song.dim", "song.wav"]);
});
