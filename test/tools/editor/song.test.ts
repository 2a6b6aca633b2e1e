import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { encodeAudio } from "../../../src/audio/write.js";
import { openSong } from "../../../src/tools/editor/song.js";
import { FIRST_SONG } from "../../../src/tools/reference/firstSong.js";
import { runs, some } from "../../support/scale.js";
import { marked } from "./marked.js";

async function hover(text: string, files = {}) {
  const { song, offset } = marked(text, files);
  return song.hover(offset);
}

const TUNE = "instrument beep { output 0; } block verse { matrix 1/4 { select [ beep ] * 6 } }";
const playing = (statements: string) =>
  `${TUNE} block main { init: tempo 90; ${statements} matrix 2 { select verse } }`;

describe("hover", () => {
  test.each([
    ["block a { xs = [ [C3] ]; y = ¦xs; }", "xs: list of list of pitch", ""],
    ["block a { x = A¦2; }", "A2: pitch", "220 Hz, MIDI note 57"],
    ["block a { x = 1 ¦< 2; }", "1 < 2: boolean", ""],
    ["const root = A3; // home\nconst b = root¦;", "const root: pitch = A3", "440 Hz, MIDI note 69\n\nhome"],
    [
      "// not this\n\n// Up\n// high.\nfunction up(p) = p + 12;\nconst b = ¦up(C3);",
      "function up(p): pitch",
      "Up\nhigh.",
    ],
    [
      "const a = 1; // not this\n/** Soft. */\ndsp ¦b { init: param mix = 1; }",
      "dsp b",
      "Soft.\n\nParameters: `mix = 1`",
    ],
    ['instrument k { addwave bd "bd.wav"; } const w = k:¦bd;', 'addwave bd "bd.wav"', ""],
    ["instrument a { output ¦lifetime; }", "lifetime: number", expect.stringContaining("samples since")],
    [
      "block a { route -> ¦reverb; }",
      expect.stringMatching(/^dsp reverb\(decay/),
      expect.stringContaining("`decay` (seconds"),
    ],
    [
      "block a { matrix 1 { select synth ¦cutoff 1 } }",
      expect.stringMatching(/^param cutoff: number = /),
      expect.stringContaining("(Hz"),
    ],
    [
      "block a { ¦matrix 1 { select synth } }",
      expect.stringMatching(/^matrix/),
      expect.stringContaining("subdivision"),
    ],
    ["block a { x = [ 1 ¦. ]; }", "rest", expect.any(String)],
    ["block a { x = C3 ¦~ D3; }", "C3 ~ D3: pitch", expect.stringContaining("A slide")],
    ["block a { x = [ ¦(1 2) ]; }", "(1 2): number", expect.stringContaining("divides its frame")],
    ["block a { x = [ 1 ¦| 2 ]; }", expect.stringContaining("|"), expect.stringContaining("A bar line")],
    ["block a { ¦swing 0.6; }", "swing share, unit;", expect.any(String)],
    ["block a { matrix 1 { ¦tempo 9 } }", expect.stringMatching(/^tempo \[/), expect.stringContaining("no track")],
    ["block a { matrix 1 { select kick ¦gate 1 } }", "gate [ factors ]", expect.any(String)],
    ["block a { bus b; matrix 1 { select kick ¦-> b 1 } }", "-> name [ levels ]", expect.any(String)],
    [
      "block m { bus b; } block a { bus b -> echo(mix = 1); // Dub.\n matrix 1 { select kick -> ¦b 1 } }",
      "bus b -> echo(mix = 1)",
      "A bus of `a`. The row `-> b level` sends to it.\n\nDub.",
    ],
    ["block a { sidechain k; x = sidechain:¦k; }", "sidechain k", expect.stringContaining("`sidechain:k` reads it")],
    ["block a { sidechain k; x = ¦sidechain:k; }", expect.stringMatching(/^sidechain name/), expect.any(String)],
    ["block a { x = C3; y = ¦x +", "x: pitch", ""],
  ])("at %j", async (text, heading, said) => {
    expect(await hover(text)).toMatchObject({ heading, text: said });
  });

  test("gives a block's length: 6 quarters at 90 beats a minute are 4 seconds", async () => {
    expect((await hover(playing("").replace("select verse", "select ¦verse")))?.text).toBe(
      "One pass lasts 1.5 whole notes: 4 s at tempo 90.",
    );
  });

  test("says nothing of white space and comments", async () => {
    expect(await hover("const a = 1;  ¦ // a")).toBeUndefined();
    expect(await hover("block b { /* ¦b */ }")).toBeUndefined();
  });
});

describe("definition", () => {
  async function defined(text: string, files = {}) {
    const { song, offset } = marked(text, files);
    const found = await song.definition(offset);
    return found && [found.path, found.text.slice(found.start).split("\n")[0]];
  }

  test("follows variables, includes and their paths", async () => {
    const files = { "lib/kit.dim": "instrument kit { level = 1; }" };
    expect(await defined("block a { x = 1; x = ¦x; }")).toEqual(["song.dim", "x = 1; x = x; }"]);
    expect(await defined('include "lib/kit.dim"; instrument a : kit { output ¦level; }', files)).toEqual([
      "lib/kit.dim",
      "level = 1; }",
    ]);
    expect(await defined('include "lib/¦kit.dim";', files)).toEqual(["lib/kit.dim", files["lib/kit.dim"]]);
    expect(await defined("block a { x = ¦lifetime; }")).toBeUndefined();
  });

  test("points into the prelude's files as they are shipped", async () => {
    const { song, offset } = marked("block a { route -> ¦reverb; }");
    const { path, start, end, isPrelude } = await song.definition(offset);
    expect([isPrelude, readFileSync(path, "utf8").slice(start - 4, end)]).toEqual([true, "dsp reverb"]);
  });
});

describe("diagnostics", () => {
  const codes = async (text: string, files = {}) =>
    (await marked(text, files).song.scoreDiagnostics()).map(({ code }) => code);

  test("the score's faults come only when they are asked for", async () => {
    const song = openSong(playing("xs = [ 1 ]; x = xs[3];"));
    expect(await song.diagnostics()).toEqual([]);
    expect(await song.scoreDiagnostics()).toMatchObject([{ code: "bad-subscript" }]);
  });

  test("a sample is read again when its bytes change, and its fault moves with the text", async () => {
    const text = 'instrument a { addwave default "a.wav"; } const n = [ 0 ] * (a:default:length - 3);';
    const wav = (length: number) =>
      encodeAudio({ channelData: [new Float32Array(length)], sampleRate: 44100 }, { format: "wav" });
    expect(await codes(text)).toEqual(["missing-file"]);
    expect(await codes(text, { "a.wav": await wav(4) })).toEqual([]);
    expect(await codes(text, { "a.wav": await wav(2) })).toEqual(["bad-repeat"]);
    for (const margin of ["", "   "]) {
      const found = await marked(margin + text, { "a.wav": new Uint8Array(99) }).song.scoreDiagnostics();
      expect(found).toMatchObject([{ code: "unreadable-sound", start: margin.length + text.indexOf('"') }]);
    }
  });

  test("gives up on a loop that would run for minutes", async () => {
    expect(await codes(playing(`x = 0; while (true) x = ${"sin(x) + ".repeat(30)}1;`))).toEqual(["score-unchecked"]);
  });

  test("offsets count a byte order mark", async () => {
    expect(await openSong("\ufeffconst a = b;").diagnostics()).toMatchObject([{ start: 11, end: 12 }]);
  });
});

test("buses and sends are coloured, and listed in the outline", async () => {
  const text = "block b { sidechain k -> echo; matrix 1 { select kick -> k 0~1 pan sidechain:k } }";
  const song = openSong(text);
  const coloured = (await song.highlights()).map(
    ({ start, end, tokenClass }) => `${text.slice(start, end)} ${tokenClass}`,
  );
  expect(coloured.filter((each) => /^(k|sidechain|->|~) /.test(each))).toEqual([
    "sidechain keyword",
    "k row",
    "-> operator",
    "-> operator",
    "k row",
    "~ operator",
    "sidechain keyword",
    "k row",
  ]);
  expect(song.outline()[0].children).toMatchObject([
    { kind: "sidechain", name: "k", detail: "echo" },
    { children: [{ detail: "-> k, pan" }] },
  ]);
});

test("the outline has definitions, parameters, matrices and tracks", () => {
  const flat = ({ kind, name, children }) => [`${kind} ${name}`, ...children.flatMap(flat)];
  const text = "const a = 1; block b { init: param p = 2; x = 1; matrix 1/4 { select [ c ] gain 1 } } dsp";
  expect(openSong(text).outline().flatMap(flat)).toEqual([
    "constant a",
    "block b",
    "parameter p",
    "matrix matrix 1/4",
    "track select [ c ]",
  ]);
});

test("highlights tell a word's meanings apart", async () => {
  const text = "block b { step = 1; for (i = 1 to step step -1) { } matrix 1 { select [ kick - ] pitch C3 } } // end";
  const classes = (await openSong(text).highlights()).map(
    ({ start, end, tokenClass }) => `${text.slice(start, end)} ${tokenClass}`,
  );
  expect(classes.filter((entry) => /^(step|to|-|kick|pitch|C3|\/\/ end) /.test(entry))).toEqual([
    ...["step variable", "to keyword", "step variable", "step keyword", "- operator"],
    ...["kick class", "- control", "pitch row", "C3 pitch", "// end comment"],
  ]);
});

describe("half-typed text", () => {
  const SONGS = [
    FIRST_SONG,
    ...["patterns", "sampling"].map((name) => readFileSync(`prelude/${name}.dim`, "utf8").replace(/^\/\/.*\n/gm, "")),
  ];

  async function expectAnswers(text: string, offset: number) {
    const song = openSong(text);
    const within = (outer, { start, end }) => outer.start <= start && start <= end && end <= outer.end;
    const nests = (outer) => (entry) =>
      within(outer, entry) && within(entry, entry.nameRange) && entry.name !== "" && entry.children.every(nests(entry));
    const whole = { start: 0, end: text.length };
    const cursor = { start: offset, end: offset };
    const [highlights, found, completion] = [
      await song.highlights(),
      await song.hover(offset),
      await song.complete(offset),
    ];
    const definition = await song.definition(offset);
    expect({
      diagnostics: (await song.diagnostics()).every((diagnostic) => within(whole, diagnostic)),
      highlights: highlights.every((each, index) => within({ ...whole, start: highlights[index - 1]?.end ?? 0 }, each)),
      hover: !found || within(found, cursor),
      completion: within(whole, completion) && within(completion, cursor),
      definition: !definition || within({ start: 0, end: definition.text.length }, definition),
      outline: song.outline().every(nests(whole)),
    }).toEqual({ diagnostics: true, highlights: true, hover: true, completion: true, definition: true, outline: true });
  }

  test("every prefix of a song gets answers that lie in its text", async () => {
    const text = FIRST_SONG.replace(/\/\/.*/g, "").replace(/\s+/g, " ");
    for (const length of some([...Array(text.length + 1).keys()])) await expectAnswers(text.slice(0, length), length);
  });

  test("so does a song with a piece cut out and anything typed in its place", async () => {
    const typed = fc.constantFrom("", ...'( [ { } : , " /* . x matrix select param block'.split(" "));
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...SONGS),
        fc.nat(),
        fc.nat(40),
        typed,
        fc.nat(3),
        (song, place, length, added, back) => {
          const start = place % song.length;
          return expectAnswers(
            song.slice(0, start) + added + song.slice(start + length),
            Math.max(0, start + added.length - back),
          );
        },
      ),
      { numRuns: runs(150) },
    );
  });
});
