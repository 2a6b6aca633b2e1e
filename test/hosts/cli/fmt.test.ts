import { chmodSync, lstatSync, statSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { Folder } from "../../support/command.js";

const UNTIDY = "const  øre=1; // blå\r\n";
const TIDY = "const øre = 1; // blå\r\n";

test("formats each file in place, and leaves one with a syntax error untouched", async () => {
  const folder = new Folder({ "a.dim": UNTIDY, "broken.dim": "const  a = ;", "c.dim": UNTIDY });
  const { status, stderr } = await folder.run("fmt a.dim broken.dim missing.dim c.dim");
  expect(status).toBe(1);
  expect(stderr).toMatch(/broken\.dim:1:\d+: error[\s\S]*no file `missing\.dim`/);
  expect(folder.names().map(folder.text)).toEqual([TIDY, "const  a = ;", TIDY]);
});

test("--check names the first place that differs, and writes nothing", async () => {
  const folder = new Folder({ "a.dim": TIDY + UNTIDY, "b.dim": TIDY });
  expect(await folder.run("fmt --check a.dim b.dim")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^a\.dim:2:7: error/),
  });
  expect(folder.text("a.dim")).toBe(TIDY + UNTIDY);
  await folder.succeed("fmt --check b.dim");
});

test("passes standard input to standard output", async () => {
  for (const input of [UNTIDY, TIDY]) expect((await new Folder().succeed("fmt -", { input })).stdout).toBe(TIDY);
});

test("keeps a link and its file's mode, and doesn't touch a tidy file", async () => {
  const folder = new Folder({ "real.dim": UNTIDY });
  chmodSync(folder.path("real.dim"), 0o600);
  symlinkSync("real.dim", folder.path("link.dim"));
  await folder.succeed("fmt link.dim");
  const { mode, ino } = statSync(folder.path("real.dim"));
  expect([folder.text("real.dim"), mode & 0o777, lstatSync(folder.path("link.dim")).isSymbolicLink()]).toEqual([
    TIDY,
    0o600,
    true,
  ]);
  expect((await folder.succeed("fmt real.dim")).stderr).toBe("");
  expect(statSync(folder.path("real.dim")).ino).toBe(ino);
});

test("writes a file back in its own encoding", async () => {
  const encodings = {
    "utf8-mark.dim": (text) => Buffer.from(`\ufeff${text}`),
    "utf16.dim": (text) => Buffer.from(text, "utf16le"),
    "utf16-big-mark.dim": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "utf32-mark.dim": (text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (unit) => unit.charCodeAt(0)).buffer),
    // The last comment is Shift JIS, and ends in what Windows-1252 takes for a blank.
    "code-page.dim": (text) => Buffer.from(`${text}// \x93\xfa\x82\xa0\r\n`, "latin1"),
  };
  const folder = new Folder(
    Object.fromEntries(Object.entries(encodings).map(([name, encode]) => [name, encode(UNTIDY)])),
  );
  await folder.succeed(["fmt", ...folder.names()]);
  for (const [name, encode] of Object.entries(encodings)) expect(folder.bytes(name), name).toEqual(encode(TIDY));
});

test("refuses a file whose bytes it can't give back", async () => {
  const mixed = Buffer.concat([Buffer.from(UNTIDY), Buffer.from("// blå", "latin1")]);
  const folder = new Folder({ "a.dim": mixed });
  expect(await folder.run("fmt a.dim")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("save it as UTF-8"),
  });
  expect(folder.bytes("a.dim")).toEqual(mixed);
});

test("the song that `init` writes is formatted", async () => {
  const folder = new Folder();
  await folder.succeed("init song.dim");
  await folder.succeed("fmt --check song.dim");
});
