import { symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Folder } from "../../support/command.js";
import { INSTRUMENTS } from "../../support/levelSongs.js";

it("check gives a verdict on each file, and fails if any does", async () => {
  const folder = new Folder({ "kit.dim": INSTRUMENTS, "bad.dim": "instrument i { output x; output y; }" });
  expect((await folder.succeed("check kit.dim")).stderr).toBe("kit.dim: ok\n");
  const { status, stderr } = await folder.run("check bad.dim gone.dim kit.dim");
  expect(status).toBe(1);
  expect(stderr.match(/^\w+\.dim: \w.*/gm).filter((line) => !line.includes("error:"))).toEqual([
    "bad.dim: 2 errors",
    "gone.dim: 1 error",
    "kit.dim: ok",
  ]);
  expect(folder.names()).toEqual(["bad.dim", "kit.dim"]);
});

describe("score", () => {
  const SONG = `${INSTRUMENTS}
    block verse { matrix 3/8 { select [ low high ] pitch [ F#2 C3 ] velocity [ 0.5 1 ] } }
    block main { tempo 120; matrix 1 { select [ . verse ] } }`;

  it("lists the notes", async () => {
    expect((await new Folder().succeed("score -", { input: SONG })).stdout.split("\n")).toEqual([
      "   bar      time  length  instrument  pitch  velocity  blocks",
      "2:1.00  0:02.000   0.750  low         F#2    0.5       main > verse",
      "2:2.50  0:02.750   0.750  high        C3     1         main > verse",
      "2:4.00  0:03.500   0.500  low         F#2    0.5       main > verse",
      "",
    ]);
  });

  const MIX = `${INSTRUMENTS}
    dsp ring { init: param tone = 1; tail 0.5; }
    block main { tempo 120; meter 3/4; bus hall -> ring(tone = 100~~400); matrix 1/2 {
      select [ low high low ] gain [ 1 1 1~0 ] -> hall [ 0 1 1 ] } }`;

  it.each([
    [
      "",
      [
        "   bar      time  length  instrument  pitch  velocity  moving  sends  blocks",
        "1:1.00  0:00.000   1.000  low         C0     1                        main",
        "1:3.00  0:01.000   1.000  high        C0     1                 hall   main",
        "2:2.00  0:02.000   1.000  low         C0     1         level   hall   main",
      ],
    ],
    [
      "--buses",
      ["   bar      time  length  kind  name  effects  blocks", "1:1.00  0:00.000   3.500  bus   hall  ring     main"],
    ],
    ["--meters", ["   bar      time  meter", "1:1.00  0:00.000  3/4"]],
  ])("shows a mix: %s", async (flag, lines) => {
    const { stdout } = await new Folder().succeed(`score - ${flag}`.trim(), { input: MIX });
    expect(stdout.trimEnd().split("\n")).toEqual(lines);
  });

  it("lists the lanes, and only one list at a time", async () => {
    const folder = new Folder({ "song.dim": MIX });
    expect((await folder.succeed("score song.dim --lanes")).stdout).toMatch(
      /^1:1.00 +0:00.000 +3.000 +tone +ring +100 +400 +100 +400 +song.dim:5$/m,
    );
    const lanes = JSON.parse((await folder.succeed("score song.dim --lanes --json")).stdout);
    expect(lanes.map(({ name }) => name)).toEqual(["gain", "-> hall", "tone"]);
    expect((await folder.run("score song.dim --lanes --buses")).status).toBe(2);
  });

  it("gives them as JSON, in samples", async () => {
    const { stdout } = await new Folder().succeed("score - --json --block verse --sample-rate 1000", { input: SONG });
    expect(JSON.parse(stdout)).toMatchObject([
      { instrument: "low", start: 0, length: 750, pitch: 30, velocity: 0.5 },
      { instrument: "high", start: 750, length: 750, pitch: 36, velocity: 1 },
    ]);
    expect(JSON.parse((await new Folder().succeed("score - --json", { input: "block main { }" })).stdout)).toEqual([]);
  });
});

describe("init", () => {
  it("writes a song that renders at a healthy level, with no warning", async () => {
    const folder = new Folder();
    await folder.succeed("init sketch");
    const { diagnostics, channels, loudness, peakDbfs } = JSON.parse(
      (await folder.succeed("sketch.dim --json")).stdout,
    );
    expect([diagnostics, channels]).toEqual([[], 2]);
    expect(loudness).toBeGreaterThan(-20);
    expect(peakDbfs).toBeLessThan(-1);
  });

  it("never overwrites a file, nor writes through a link", async () => {
    const folder = new Folder({ "song.dim": "mine" });
    symlinkSync("elsewhere.dim", folder.path("link.dim"));
    for (const line of ["init", "init link.dim"]) {
      expect(await folder.run(line)).toMatchObject({ status: 1, stderr: expect.stringContaining("exists already") });
    }
    expect([folder.names(), folder.text("song.dim")]).toEqual([["link.dim", "song.dim"], "mine"]);
  });
});
