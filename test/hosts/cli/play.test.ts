import { chmodSync } from "node:fs";
import { expect, it } from "vitest";
import { eventually, Folder } from "../../support/command.js";
import { eighths, levelSong, longSong } from "../../support/levelSongs.js";

const RECORDS = 'process.stdin.pipe(fs.createWriteStream("heard.wav"));';
/** Takes the first of the sound, and then no more, as a player does that keeps time. */
const STALLS = `process.stdin.once("data", () => { process.stdin.pause(); fs.appendFileSync("pids", process.pid + " "); });
  setInterval(() => {}, 1000);`;
const DUET = levelSong("select [ low high ]");

/** A folder, and an environment in which the only players are these scripts. */
function withPlayers(source, players) {
  const folder = new Folder({ "song.dim": source, "tmp/.keep": "" });
  for (const [name, script] of Object.entries(players)) {
    folder.write({ [`bin/${name}`]: `#!${process.execPath}\nconst fs = require("node:fs");\n${script}` });
    chmodSync(folder.path(`bin/${name}`), 0o755);
  }
  return { folder, env: { PATH: folder.path("bin"), DIMHCS_PLAYER: "", TMPDIR: folder.path("tmp") } };
}

/** It throws until the file holds one: the file is made before it is written to. */
const pidsIn = (folder) => folder.text("pids").match(/\d+/g).map(Number);
const expectGone = (pid) => eventually(() => expect(() => process.kill(pid, 0)).toThrow());

it.each(["pw-play", "paplay", "aplay", "play", "ffplay"])("feeds %s the part asked for", async (name) => {
  const { folder, env } = withPlayers(DUET, { [name]: RECORDS });
  await folder.succeed("play song.dim --mute low", { env });
  expect(await folder.samples("heard.wav")).toEqual([eighths(0, 2)]);
});

it("feeds a slow player the very bytes of a long render", async () => {
  const { folder, env } = withPlayers(longSong(60), { aplay: `setTimeout(() => { ${RECORDS} }, 300);` });
  await Promise.all([folder.succeed("play song.dim", { env }), folder.succeed("song.dim")]);
  expect(folder.bytes("heard.wav").equals(folder.bytes("song.wav"))).toBe(true);
});

it("gives an old pw-play bare samples, and their format", async () => {
  const script = `if (process.argv[2] === "--help") console.log("--rate --format");
    else { fs.writeFileSync("args", process.argv.slice(2).join(" ")); ${RECORDS} }`;
  const { folder, env } = withPlayers(DUET, { "pw-play": script });
  await folder.succeed("play song.dim", { env });
  expect(folder.text("args")).toBe("--rate=44100 --channels=1 --format=s16 -");
  expect(folder.bytes("heard.wav").toString("hex")).toBe("0010001000200020");
});

it.each([
  ["afplay", "process.argv[2]"],
  ["powershell", "process.env[/[$]env:([A-Z_]+)/.exec(process.argv.at(-1))[1]]"],
])("gives %s a file, and removes it afterwards", async (name, path) => {
  const { folder, env } = withPlayers(DUET, { [name]: `fs.copyFileSync(${path}, "heard.wav");` });
  await folder.succeed("play song.dim", { env });
  expect(await folder.samples("heard.wav")).toEqual([eighths(1, 2)]);
  expect(folder.names("tmp")).toEqual([".keep"]);
});

it("takes the player that DIMHCS_PLAYER names", async () => {
  const { folder, env } = withPlayers(DUET, {
    aplay: "",
    "my player": RECORDS.replace('"heard.wav"', "process.argv[2]"),
  });
  await folder.succeed("play song.dim", { env: { ...env, DIMHCS_PLAYER: '"my player" mine.wav' } });
  expect(await folder.samples("mine.wav")).toEqual([eighths(1, 2)]);
});

it("goes on to the next player when one fails, and passes on the complaint when all do", async () => {
  const fails = 'console.error("Connection refused"); process.exit(1);';
  const { folder, env } = withPlayers(longSong(60), { paplay: fails, aplay: RECORDS });
  await folder.succeed("play song.dim", { env });
  expect((await folder.samples("heard.wav"))[0]).toHaveLength(60 * 44100);
  const { status, stderr } = await folder.run("play song.dim", { env: { ...env, DIMHCS_PLAYER: "paplay" } });
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining("`paplay` couldn't play the sound: Connection refused"),
  ]);
});

it("isn't taken in by ffplay's status of 0", async () => {
  const { folder, env } = withPlayers(DUET, { ffplay: `console.error("Failed to open file 'pipe:'");` });
  expect((await folder.run("play song.dim", { env })).status).toBe(1);
});

it("says what to install when there is no player", async () => {
  const { folder, env } = withPlayers(DUET, {});
  expect(await folder.run("play song.dim", { env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/install .*sox/),
  });
});

it("starts long before the render ends, and takes the player with it when it is stopped", async () => {
  // Were it to render ahead without bound, it would meet this fault.
  const { folder, env } = withPlayers(longSong(600, "output 0.1 / (lifetime - 20000000);"), { aplay: STALLS });
  const { child, result } = folder.start("play song.dim", { env });
  const [pid] = await eventually(() => pidsIn(folder));
  child.kill("SIGTERM");
  expect((await result).status).toBe("SIGTERM");
  await expectGone(pid);
});

it("stops the player at a run-time error", async () => {
  const { folder, env } = withPlayers(longSong(9, "output 0.1 / (lifetime - 200000);"), { aplay: STALLS });
  expect(await folder.run("play song.dim", { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("infinite"),
  });
});

it("starts again on a save under --watch", async () => {
  const { folder, env } = withPlayers(longSong(600), { aplay: STALLS });
  const { child, result } = folder.start("play song.dim --watch", { env });
  const [first] = await eventually(() => pidsIn(folder));
  folder.write({ "song.dim": longSong(500) });
  await eventually(() => expect(pidsIn(folder)).toHaveLength(2));
  await expectGone(first);
  child.kill("SIGINT");
  expect((await result).stderr).toMatch(/playing song.dim \(10:00.000\).*playing song.dim \(8:20.000\)/s);
});
