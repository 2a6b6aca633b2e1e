import { expect, test } from "vitest";
import { Folder } from "../support/command.js";
import { toneFont } from "../support/soundFonts.js";
import { midi, note, track } from "./midiFiles.js";

const TUNE = midi([track([...note(0, 480, 60), ...note(480, 480, 67)])]);
const TONE = "begin output := 9000 * sin(440 * input) end.";

test("import writes a song beside the file, and replaces none unless told to", async () => {
  const folder = new Folder({ "tune.MID": TUNE });
  expect(await folder.run("import tune.MID")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^wrote tune.dim\n/),
  });
  const text = folder.text("tune.dim");
  folder.write({ "tune.dim": "// my changes" });
  const refused = await folder.run("import tune.MID");
  expect([refused.status, folder.text("tune.dim")]).toEqual([1, "// my changes"]);
  expect(refused.stderr).toContain("--force");
  expect([(await folder.run("import tune.MID --force")).status, folder.text("tune.dim")]).toEqual([0, text]);
  expect((await folder.run("import tune.MID -o -")).stdout).toBe(text);
});

test("--samples is a Sample Generator program's length, and no other's", async () => {
  const folder = new Folder({ "a.sgp": TONE, "tune.mid": TUNE });
  await Promise.all([folder.run("a.sgp --samples 300"), folder.run("import a.sgp --samples 300 -o b.dim")]);
  await folder.run("b.dim");
  expect((await folder.samples("a.wav"))[0]).toHaveLength(300);
  expect(folder.bytes("b.wav")).toEqual(folder.bytes("a.wav"));
  expect((await folder.run("import tune.mid --samples 300")).status).toBe(2);
});

test("a µ program finds its input from wherever the song is written, and ignores its #output name", async () => {
  const program = '#input i from "a.wav" #output o to "no.wav" length 50 datatype int16 o(s) = i(s)';
  const folder = new Folder({ "old/a.sgp": TONE, "old/p.mu": program, "new/keep": "" });
  await folder.run("old/a.sgp --samples 50");
  await folder.run("import old/p.mu -o new/p.dim");
  await folder.run("new/p.dim");
  expect(folder.bytes("new/p.wav")).toEqual(folder.bytes("old/a.wav"));
  expect(folder.names("old")).toEqual(["a.sgp", "a.wav", "p.mu"]);
});

test("a run-time error points into the original, and nothing is written", async () => {
  const folder = new Folder({ "a.sgp": "begin\n  output := 1 / input\nend." });
  const { status, stderr } = await folder.run("a.sgp");
  expect(stderr).toMatch(/^a\.sgp:2:15: error: division by zero.*\n 2 \| {3}output := 1 \/ input\n/);
  expect([status, folder.names()]).toEqual([1, ["a.sgp"]]);
});

test("-o song.mid writes the notes, but never over the song", async () => {
  const folder = new Folder({ "tune.mid": TUNE });
  expect((await folder.run("tune.mid -o copy.mid")).stderr).toBe("copy.mid: 2 notes of 1 instrument\n");
  expect(JSON.parse((await folder.run("score copy.mid --json")).stdout)).toMatchObject([
    { pitch: 36 },
    { pitch: 43, start: 22050 },
  ]);
  expect((await folder.run("tune.mid -o tune.mid")).status).toBe(1);
  expect((await folder.run("tune.mid -o x.mid --normalize")).status).toBe(2);
});

test("--soundfont is found from the current folder, and the text names it from its own", async () => {
  const folder = new Folder({ "midi/tune.mid": TUNE, "banks/gm.sf2": toneFont(), "songs/keep": "" });
  const direct = await folder.succeed("midi/tune.mid --soundfont banks/gm.sf2 -o direct.wav");
  await folder.succeed("import midi/tune.mid --soundfont banks/gm.sf2 -o songs/tune.dim");
  await folder.succeed("songs/tune.dim -o text.wav");
  expect(folder.text("songs/tune.dim")).toContain('"../banks/gm.sf2"');
  expect(folder.bytes("text.wav")).toEqual(folder.bytes("direct.wav"));
  expect(direct.stderr).not.toContain("--soundfont");
});

test("without --soundfont, it is mentioned once, and not under --quiet", async () => {
  const folder = new Folder({ "a.mid": TUNE });
  expect((await folder.succeed("a.mid --seed 1..2 -o {seed}.wav")).stderr.match(/--soundfont/g)).toHaveLength(1);
  expect((await folder.succeed("a.mid --quiet")).stderr).toBe("");
});

test.each([
  ["song.dim --soundfont gm.sf2", 2, "--soundfont is for MIDI files"],
  ["tune.mid --soundfont gm.wav", 2, ".sf2"],
  ["tune.mid --soundfont gone.sf2", 1, "gone.sf2"],
  ["import tune.mid --soundfont cut.sf2", 1, "cut short"],
])("refuses %s", async (line, status, cause) => {
  const folder = new Folder({ "tune.mid": TUNE, "song.dim": "", "cut.sf2": toneFont().subarray(0, 99) });
  expect(await folder.run(line)).toMatchObject({ status, stderr: expect.stringContaining(cause) });
});
