import { expect, test } from "vitest";
import { referenceText } from "../../../src/tools/editor/referenceText.js";
import { referenceTopics } from "../../../src/tools/reference/reference.js";
import { Folder } from "../../support/command.js";
import { soundFont } from "../../support/soundFonts.js";

const doc = async (line: string) => (await new Folder().succeed(`doc ${line}`)).stdout;

test("prints an entry with its parameters and an example that can be pasted", async () => {
  const text = await doc("reverb");
  expect(text).toMatch(/^reverb \(dsp[\s\S]*\nParameters\n {2}decay = \S+ +\(seconds/);
  await new Folder().succeed("check -", { input: text.split("\nExample\n")[1] });
});

test("prints every meaning of a name, however it is written, and a topic", async () => {
  expect((await doc(":length")).match(/^length \([^,]*/gm)).toEqual(["length (read-only name", "length (property"]);
  expect(await doc("Tone effects")).toMatch(/^ {2}equaliser +\S/m);
});

test("the index names every entry, and each has a page", async () => {
  const index = (await doc("")).split(/[\s,]+/);
  for (const { name } of referenceTopics().flatMap(({ entries }) => entries)) {
    expect(index).toContain(name);
    expect(referenceText(name, { width: 80, bold: String })).toContain(`${name} (`);
  }
});

test.each([
  ["swing", "swing"],
  ["shuffle", "swing"],
  ["LFOs", "slide"],
  ["automation", "slide"],
  ["fade", "gain"],
  ["fade out", "slide"],
  ["side-chain", "sidechain"],
  ["send", "bus"],
  ["~~", "slide"],
  ["triplets", "split"],
  ["time signature", "meter"],
])("a musician's %s leads to %s", (word, name) => {
  expect(referenceText(word, { width: 80, bold: String })).toMatch(new RegExp(`^${name} \\(|^  ${name}  `, "m"));
});

test.each([
  ["automaton", "did you mean `automation`?"],
  ["detached", "mentioned under `gate`"],
  ["revreb", "did you mean `reverb`?"],
  ["hat", "`closed_hat` or `open_hat`"],
  ["predelay", "a parameter of `reverb`"],
  ["constructor", "lists them all"],
])("helps with %s", async (name, hint) => {
  expect(await new Folder().run(`doc ${name}`)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(hint),
  });
});

const BANK = soundFont({
  samples: [{ values: [0, 0.5] }],
  instruments: [[{ keyRange: [36, 84], sampleID: 0 }]],
  presets: [
    { bank: 128, number: 0, name: "Kit", zones: [{ keyRange: [30, 38], instrument: 0 }] },
    { bank: 0, number: 40, name: "Violin", zones: [{ instrument: 0 }] },
  ],
});

test("lists a bank's presets, with a line that plays the first", async () => {
  const folder = new Folder({ "gm.sf2": BANK });
  const { stdout } = await folder.succeed("doc gm.sf2");
  expect(stdout).toMatch(/^ +0 +40 +Violin +C1 to C5\n +128 +0 +Kit +C1 to D1$/m);
  const input = `${stdout.trim().split("\n").at(-1)} block main { tempo 120; matrix 1 { select mine pitch C3 } }`;
  expect((await folder.succeed("check -", { input })).stderr).not.toContain("warning");
});

test.each([
  ["cut.sf2", "of the"],
  ["gone.sfz", "gone.sfz"],
])("says what is wrong with %s", async (name, cause) => {
  const result = await new Folder({ "cut.sf2": BANK.subarray(0, 60) }).run(`doc ${name}`);
  expect(result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(cause) });
});
