import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { COMMANDS } from "../../../src/hosts/cli/table.js";
import { Folder } from "../../support/command.js";
import { levelSong } from "../../support/levelSongs.js";

const SONG = { "song.dim": levelSong("select [ low ]") };

describe("help", () => {
  it("lists every command", async () => {
    const { stdout } = await new Folder().succeed("--help");
    for (const { name } of COMMANDS) expect(stdout).toMatch(new RegExp(`^  ${name} `, "m"));
  });

  it.each(COMMANDS)(
    "shows the options and examples of $name, all of which the manual has",
    async ({ name, options = [] }) => {
      const { stdout } = await new Folder().succeed(`help ${name}`);
      expect(stdout).toMatch(/^Examples:\n {2}dimhcs /m);
      const manual = readFileSync("docs/cli.md", "utf8");
      expect(manual).toContain(`dimhcs ${name}`);
      for (const { flags } of options) {
        expect(stdout).toContain(flags);
        expect(manual.match(/--[\w-]+/g)).toContain(/--[\w-]+/.exec(flags)[0]);
      }
    },
  );

  it("goes to standard error, as wrong usage, when nothing is asked for", async () => {
    expect(await new Folder().run("")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("Usage"),
    });
  });
});

it("prints the package's version", async () => {
  expect((await new Folder().succeed("--version")).stdout).toBe(
    `${JSON.parse(readFileSync("package.json", "utf8")).version}\n`,
  );
});

it.each([
  ["song.dim --sole low", "did you mean --solo?"],
  ["chekc song.dim", "did you mean `check`?"],
  ["song.dim song.wav", "goes after -o"],
  ["--quiet check song.dim", "`check` goes before its options"],
  ["check", "missing required argument"],
  ["song.dim --sample-rate fast", '--sample-rate takes a whole number from 1000 to 768000, not "fast"'],
  ["song.dim --from 1,5", "--from takes seconds"],
  ["song.dim --bit-depth 13", "16, 24, 32 or float"],
  ["song.dim -o song.flac --bit-depth float", "FLAC takes a bit depth of 16 or 24"],
  ["song.dim -o song.mp3 --bit-rate 100", "bit rate of"],
  ["song.dim --bit-rate 128", "is for MP3"],
  ["song.dim -o song.xyz", "must end in"],
  ["song.dim --set cutoff", "NAME=VALUE"],
  ["song.dim --pitch C3", "needs --instrument"],
  ["song.dim --normalize 6", "from -120 to 0"],
  ["song.dim --lufs -14 --normalize", "--lufs and --normalize can't be used together"],
  ["song.dim --seed 1..3 -o a.wav", "-o needs a name with {seed}"],
  ["song.dim --seed 1..3 -o {seed}.wav --multitrack parts", "--multitrack needs a name with {seed}"],
  ["song.dim --seed 3..1 -o {seed}.wav", "the lower first"],
  ["song.dim --tag titel=Dawn", "did you mean title?"],
  ["song.dim --tag Dawn", "KEY=VALUE"],
  ["song.dim -o - --json", "can't both"],
  ["-", "name the output with -o"],
  ["- -o song.wav --watch", "--watch needs a file"],
])("`%s` is wrong usage", async (line, says) => {
  const folder = new Folder(SONG);
  expect(await folder.run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(says) });
  expect(folder.names()).toEqual(["song.dim"]);
});

it.each([
  ["snog.dim", "did you mean `song.dim`?"],
  ["song", "did you mean `song.dim`?"],
  ["check .", "is a folder"],
  ["check /dev/zero", "is a device"],
  ["song.dim --solo lwo", "did you mean `low`?"],
  ["song.dim -o nowhere/song.wav", "its folder doesn't exist"],
])("`%s` is a fault of a file or the song", async (line, says) => {
  expect(await new Folder(SONG).run(line)).toMatchObject({ status: 1, stderr: expect.stringContaining(says) });
});

it("colours messages only when asked to", async () => {
  const folder = new Folder({ "song.dim": "block" });
  const coloured = async (env) => (await folder.run("check song.dim", { env })).stderr.includes("\x1b[");
  expect(await coloured({})).toBe(false);
  expect(await coloured({ FORCE_COLOR: "1", NO_COLOR: "" })).toBe(true);
  expect(await coloured({ FORCE_COLOR: "1", NO_COLOR: "1" })).toBe(false);
});
