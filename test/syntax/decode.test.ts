import { expect, test } from "vitest";
import { analyse } from "../../src/analysis/analyse.js";
import { LIMITS } from "../../src/limits.js";
import { decodeSource } from "../../src/syntax/decode.js";
import { parse } from "../../src/syntax/parse.js";

const SONG = `// Søndag
instrument bølge {
\taddwave default "på tå.wav";
  grå = 1e-3 - -2; grå -= 1; // æ
  output grå;
}
block main { route -> echo; matrix 1/4 { select [bølge-...] pitch [ F#2 Bb3 - " "] offset [ -1/8 ] } }
`;

function meaningOf(input) {
  const { source, diagnostics } = decodeSource(input, "song.dim");
  const parsed = parse(source);
  expect([...diagnostics, ...parsed.diagnostics]).toEqual([]);
  return JSON.stringify(parsed.tree.items, (key, value) => (key === "start" || key === "end" ? undefined : value));
}

const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => new Uint8Array(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
const curly = SONG.replace(/"(på.*?)"/, "“$1”").replaceAll('"', "“");
const lines = SONG.split(/(?<=\n)/);

test.each([
  ["UTF-8", Buffer.from(SONG)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${SONG}`)],
  ["a string with a mark", `\ufeff${SONG}`],
  ["UTF-16 LE", utf16(`\ufeff${SONG}`)],
  ["UTF-16 BE", utf16(`\ufeff${SONG}`).swap16()],
  ["UTF-16 LE with no mark", utf16(SONG)],
  ["UTF-16 BE with no mark", utf16(SONG).swap16()],
  ["UTF-32", utf32(`\ufeff${SONG}`)],
  ["Windows-1252", Buffer.from(SONG, "latin1")],
  [
    "Windows-1252's quotes and dashes",
    Buffer.from(curly.replaceAll("“", "\x93").replace("”", "\x94").replaceAll("-", "\x96"), "latin1"),
  ],
  [
    "lines in two encodings",
    Buffer.concat(lines.map((line, index) => Buffer.from(line, index % 2 ? "latin1" : "utf8"))),
  ],
  ["CRLF", SONG.replaceAll("\n", "\r\n")],
  ["CR", SONG.replaceAll("\n", "\r")],
  ["Unicode's line separator", SONG.replaceAll("\n", "\u2028")],
  ["a DOS end mark", `${SONG}\x1a`],
  ["no-break spaces", SONG.replace(/(?<!på) /g, "\u00a0")],
  ["thin and zero-width spaces", SONG.replace(/(?<!på) /g, "\u2009\u200b")],
  ["curly quotes", curly],
  ["low and high quotes", SONG.replace(/"(på.*?)"/, "„$1“")],
  ["one curly quote", SONG.replace('.wav"', ".wav”")],
  ["sharp and flat signs", SONG.replace("F#", "F♯").replace("Bb", "B♭")],
  ["en dashes", SONG.replaceAll("-", "–")],
  ["minus signs", SONG.replaceAll("-", "−")],
  ["an arrow and an ellipsis", SONG.replace("->", "→").replace("...", "…")],
  ["decomposed letters", SONG.replace("output grå", "output grå".normalize("NFD"))],
])("%s means what the clean text does", (_, input) => expect(meaningOf(input)).toBe(meaningOf(SONG)));

test("a path keeps its own dashes, quotes, spaces and signs", () => {
  const path = "C♯ – “live”\u00a0take…\\a\u030a.wav";
  const { tree } = parse(decodeSource(`include "${path}";`, "song.dim").source);
  expect(tree.items[0].path.value).toBe(path);
});

test("a column counts characters, whatever their bytes", async () => {
  const { source } = decodeSource(utf16("\ufeff// 🎵\r\nconst å = /* 🎵 */ C♯3 – oops;"), "song.dim");
  expect((await analyse(source)).diagnostics).toMatchObject([{ line: 2, column: 25, endColumn: 29 }]);
});

test.each([
  ["{\\rtf1\\ansi block main \\{ \\}}", "rich text"],
  ["PK\x03\x04\x14\0", "word-processor"],
  ["%PDF-1.7", "PDF"],
  ["\n<!DOCTYPE html>", "web page"],
  ["RIFF\x24\0\0\0WAVE", "audio"],
  ["MThd\0\0\0\x06", "MIDI"],
  ["\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", "binary"],
])("%j is refused as what it is", (content, says) => {
  const { diagnostics } = decodeSource(Buffer.from(content, "latin1"), "song.dim");
  expect(diagnostics).toMatchObject([{ severity: "error", file: "song.dim", message: expect.stringContaining(says) }]);
});

test("a file past the size limit is refused", () => {
  expect(decodeSource(new Uint8Array(LIMITS.sourceBytes + 1), "song.dim").diagnostics).toMatchObject([
    { code: "source-limit" },
  ]);
});
