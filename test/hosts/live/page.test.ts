// The parts of the page that need no browser.
import { ChangeSet } from "@codemirror/state";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { instrumentNameFor, pathAround } from "../../../src/hosts/live/page/dropping/samples.js";
import { Revision } from "../../../src/hosts/live/page/editor/revision.js";
import { draftIn, fragmentOf } from "../../../src/hosts/live/page/stores/link.js";
import { compare, merge, THEIR_LINE } from "../../../src/hosts/live/page/stores/merge.js";
import { SegmentStore } from "../../../src/hosts/player/engine/segmentStore.js";
import { SEGMENT_LENGTH } from "../../../src/hosts/player/jobs.js";
import { formatNumber, parseNumber } from "../../../src/hosts/player/numberText.js";
import { knobsOf } from "../../../src/hosts/player/worker/knobs.js";
import { isName } from "../../../src/syntax/words.js";
import { worldOf } from "../../support/render.js";
import { runs } from "../../support/scale.js";

describe("the store of sound", () => {
  const segment = (index) => ({ index, channels: [new Float32Array(SEGMENT_LENGTH).fill(index)] });

  it("keeps to its size, holding what is needed and what comes next", () => {
    const store = new SegmentStore(5 * SEGMENT_LENGTH * 4);
    const all = Array.from({ length: 200 }, (_, index) => index);
    for (const index of all) store.put(segment(index), [100, 101, 10]);
    expect(all.filter((index) => store.has(index))).toEqual([10, 100, 101, 102, 103]);
  });

  it("reads across segments, and nothing where one is missing", () => {
    const store = new SegmentStore();
    for (const index of [1, 2]) store.put(segment(index), []);
    const [across, beyond] = [new Float32Array(4), new Float32Array(4)];
    store.addTo([across], 2 * SEGMENT_LENGTH - 2);
    store.addTo([beyond], 3 * SEGMENT_LENGTH - 1);
    expect([...across, ...beyond]).toEqual([1, 1, 2, 2, 2, 0, 0, 0]);
  });
});

it("follows a range through later edits", () => {
  const first = new Revision("one two three");
  const edit = (revision, change) => {
    const text = revision.text.slice(0, change.from) + change.insert + revision.text.slice(change.to ?? change.from);
    return revision.followedBy(ChangeSet.of(change, revision.text.length).desc, text);
  };
  const second = edit(first, { from: 4, insert: "and " });
  const third = edit(edit(second, { from: 11, insert: "!" }), { from: 0, to: 3, insert: "" });
  const located = (start, end) => third.text.slice(...Object.values(first.locate({ start, end })));
  expect([located(0, 3), located(4, 7), located(8, 13)]).toEqual(["", "two", "three"]);
  expect([first.isCurrent, third.isCurrent]).toEqual([false, true]);
});

describe("a merge", () => {
  const lines = fc.array(fc.constantFrom("a", "b", "c d", "}"), { minLength: 1 });
  const text = lines.map((each) => each.join("\n"));
  const merged = (...versions) => {
    const [base, mine, theirs] = versions.map((version) => version.replaceAll(" ", "\n"));
    const { text, overlaps } = merge({ base, mine, theirs });
    return [text.replaceAll(THEIR_LINE, "//").replaceAll("\n", " "), overlaps];
  };

  it("makes both sides' changes, and keeps theirs as comments where they overlap", () => {
    expect(merged("a b c d", "A b c d", "a b c a d")).toEqual(["A b c a d", 0]);
    expect(merged("a b c d", "a B c d", "a b C d")).toEqual(["a B C d", 0]);
    expect(merged("a b c d", "b c d", "a b c")).toEqual(["b c", 0]);
    expect(merged("a b c", "a x c", "a y z c")).toEqual(["a x //y //z c", 1]);
    expect(merged("a b c", "a c", "a y c")).toEqual(["a //y c", 1]);
  });

  it("loses no line that either side added, however often it stands elsewhere", () => {
    const added = fc.array(fc.tuple(fc.nat(), fc.constantFrom("a", "b", "}")), { maxLength: 3 });
    const insert = (base, additions) => additions.reduce((all, [at, line]) => all.toSpliced(at % 12, 0, line), base);
    const holds = (whole, part) => whole.reduce((found, line) => found + (line === part[found]), 0) === part.length;
    fc.assert(
      fc.property(lines, added, added, (base, ...additions) => {
        const [mine, theirs] = additions.map((each) => insert(base, each));
        const { text } = merge({ base: base.join("\n"), mine: mine.join("\n"), theirs: theirs.join("\n") });
        const both = text.replaceAll(THEIR_LINE, "").split("\n");
        expect([holds(both, mine), holds(both, theirs)]).toEqual([true, true]);
      }),
    );
  });

  it("shows a comparison from which both texts can be read back", () => {
    fc.assert(
      fc.property(text, text, (base, version) => {
        const without = (change) => compare(base, version).filter((line) => line.change !== change);
        expect(without("added").map(({ text }) => text)).toEqual(base.split("\n"));
        expect(without("removed")).toMatchObject(version.split("\n").map((text, at) => ({ text, number: at + 1 })));
      }),
    );
  });
});

describe("a link", () => {
  it("carries any text, name and seed", async () => {
    const text = fc.string({ unit: "grapheme" });
    await fc.assert(
      fc.asyncProperty(text, text, fc.maxSafeInteger(), async (text, stem, seed) => {
        const [name, song] = [`${stem}.dim`, `// ${text}`];
        expect(await draftIn(await fragmentOf(name, { text: song, seed }))).toEqual({ name, text: song, seed });
      }),
      { numRuns: runs(30) },
    );
  });

  it("is refused if it is damaged or unpacks to too much", async () => {
    const fragment = await fragmentOf("a.dim", { text: " ".repeat(2 ** 25 + 1), seed: 0 });
    await expect(draftIn(fragment)).rejects.toThrow("too large");
    await expect(draftIn("#song=AAAAAAAA")).rejects.toThrow("damaged");
    expect(await draftIn("#top")).toBeUndefined();
  });
});

describe("a dropped sample", () => {
  it("gets a name that is valid and new, whatever its file is called", () => {
    expect(instrumentNameFor("808 Big-Kick.WAV", "")).toBe("big_kick_sample");
    fc.assert(
      fc.property(fc.string({ unit: "grapheme" }), (stem) => {
        const name = instrumentNameFor(`${stem}.wav`, "");
        expect(isName(name)).toBe(true);
        expect(instrumentNameFor(`${stem}.wav`, `instrument ${name} { }`)).not.toBe(name);
      }),
    );
  });

  it("replaces the path on the line where it lands", () => {
    const song = 'addwave a "one.wav"; addwave b "two.wav";\nx = [ " " ];';
    const replaced = (offset) => pathAround(song, offset) && song.slice(...Object.values(pathAround(song, offset)));
    expect([0, 13, 25, 41, 45].map(replaced)).toEqual(["one.wav", "one.wav", "two.wav", "two.wav", undefined]);
    expect(pathAround(`\n${song}`, 0)).toBeUndefined();
  });
});

it("gives each of main's parameters a fitting control", async () => {
  const world = await worldOf(`instrument a { output 0; } instrument b { output 0; } block x { matrix 1 { select a } }
    block main { init:
      param bpm = 100; param amount = 1/4; param key = 0; param root = A2; param on = true;
      param depth = 3; // in octaves, -2 to 4.5
      param voice = b; param notes = [ C3 D3 ]; param lead = synth(cutoff = 500); param swing = [ 1/6 0.25 ];
      tempo bpm; matrix 1 { select x transpose key } }`);
  expect(knobsOf(world)).toMatchObject([
    { name: "bpm", kind: "number", initial: 100, range: [0, 200, 1] },
    { name: "amount", initial: 0.25, range: [0, 1, 0.01] },
    { name: "key", range: [-12, 12, 1] },
    { name: "root", kind: "pitch", initial: 33, range: [9, 57, 1], remark: "" },
    { name: "on", kind: "boolean", initial: true, remark: "" },
    { name: "depth", range: [-2, 4.5, 0.01], remark: "in octaves, -2 to 4.5" },
    { name: "voice", kind: "class", initial: "b", choices: expect.arrayContaining(["a", "b", "pluck"]) },
    { name: "notes", kind: "text", initial: "[ C3 D3 ]" },
    { name: "lead", initial: "synth(cutoff = 500)", choices: expect.arrayContaining(["synth"]) },
    { name: "swing", initial: "[ 1/6 0.25 ]" },
  ]);
});

it("shows and reads a parameter's number as a song writes it", () => {
  expect([1 / 6, -2 / 3, 0.125, 0.1 + 0.2, Math.PI, 12_345_678].map(formatNumber).join(" ")).toBe(
    "1/6 -2/3 0.125 0.3 3.14159 12345678",
  );
  expect(["1/8", " -3 / 4", ".5", "1e3", "2."].map(parseNumber)).toEqual([0.125, -0.75, 0.5, 1000, 2]);
  expect(["", "1/", "1/0", "0,5", "1 2", "0x10"].map(parseNumber)).toEqual(Array(6).fill(undefined));
});
