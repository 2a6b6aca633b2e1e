import { expect, test } from "vitest";
import { Folder } from "../../support/command.js";

test("prints how expressions group, with their types", async () => {
  const folder = new Folder({
    "kit.dim": "function up(p) = p + 12;",
    "song.dim": 'include "kit.dim"; instrument a : synth { xs = { up(C3) }; output 1 + 2 * xs[0]:octave; }',
  });
  expect((await folder.succeed("tree song.dim")).stdout.split("\n")).toEqual([
    "include",
    '└─ literal "kit.dim"',
    "instrument a (inherits synth)",
    "└─ run section",
    "   ├─ assign xs =  : list of pitch",
    "   │  └─ list  : list of pitch",
    "   │     └─ call up  : pitch",
    "   │        └─ literal C3  : pitch",
    "   └─ output",
    "      └─ binary +  : number",
    "         ├─ literal 1  : number",
    "         └─ binary *  : number",
    "            ├─ literal 2  : number",
    "            └─ access octave  : number",
    "               └─ subscript  : pitch",
    "                  ├─ variable xs  : list of pitch",
    "                  └─ literal 0  : number",
    "",
  ]);
});

test("tells sends, side-chains and the two slides apart", async () => {
  const input = "block a { sidechain k; matrix 1 { select kick -> k 1~~2 pan sidechain:k } }";
  const { stdout } = await new Folder().succeed("tree -", { input });
  expect(stdout.match(/(sidechain|send|slide).*/g)).toEqual([
    "sidechain k",
    "send k",
    "slide ~~  : number",
    "sidechain k  : number",
  ]);
});

test("still prints the tree after an error of type, but not after one of syntax", async () => {
  const folder = new Folder();
  const mistyped = await folder.run("tree -", { input: 'const a = "\x1b[2J" + 1;' });
  expect(mistyped).toMatchObject({ status: 1, stdout: expect.stringContaining('literal "␛[2J"  : string') });
  expect(await folder.run("tree -", { input: "const a = ;" })).toMatchObject({ status: 1, stdout: "" });
  expect(await folder.run("tree -", { input: "%PDF-1.4" })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("PDF"),
  });
});
