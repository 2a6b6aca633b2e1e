import { expect, test } from "vitest";
import { preludeEntries } from "../../../src/analysis/prelude.js";
import { marked } from "./marked.js";

const KIT = `instrument base { init: param level = 1; phase = 0; addwave thump "a.wav"; }
instrument kit : base { init: param snap = 0; addwave crack "b.wav"; }
block verse { init: param voice = kit; }
const band = [ kit ];
function twice(x, by = 2) = x * by;
`;

const PRELUDE_BLOCKS = [...preludeEntries().values()]
  .filter(({ kind, isInternal }) => kind === "block" && !isInternal)
  .map(({ name }) => name);

async function offered(text: string) {
  const { song, offset } = marked(`include "kit.dim";\n${text}`, { "kit.dim": KIT });
  return (await song.complete(offset)).suggestions.map(({ label, insert }) => insert ?? label);
}

test.each([
  ["¦", ["instrument", "block", "dsp", "function", "const", "include"]],
  ["block a { } ins¦", ["instrument", "block", "dsp", "function", "const", "include"]],
  ["block a { p = C3; x = p:¦", ["frequency", "note", "octave"]],
  ["instrument a { output selected_pitch:fr¦ }", ["frequency", "note", "octave"]],
  ["block a { xs = [ C3 D3 ]; x = xs:¦; }", ["length"]],
  ["block a { xs = [ C3 D3 ]; x = xs[0]:¦\n y = 1; }", ["frequency", "note", "octave"]],
  ["block a { x = kit:¦", ["thump", "crack"]],
  ["block a { k = kit; x = k:¦ }", ["thump", "crack"]],
  ["block a { x = kit:crack:¦ }", ["length", "left", "right", "root", "loop_start", "loop_end"]],
  ["block a { matrix 1 { select kit(¦", ["level = ", "snap = "]],
  ["block a { matrix 1 { select kit(snap = 1, ¦) } }", ["level = "]],
  ["block a { matrix 1 { select kit(¦, level = 1) } }", ["snap = "]],
  ["instrument a : kit { init: param ¦", ["level", "snap"]],
  ["block a { matrix 1 { ¦ } }", ["select", "tempo"]],
  ["block a { matrix 1 { tempo 90 ¦ } }", ["select"]],
  ["block m { bus hall; sidechain key; } block a { bus room; matrix 1 { select kit -> ¦", ["room", "hall", "key"]],
  ["block m { bus hall; sidechain key; } block a { route -> echo(mix = sidechain:¦", ["key"]],
  [
    "block a { bus hall; bus gain; matrix 1 { tempo 9 select verse -> hall 1 pan 0 ¦",
    ["select", "transpose", "loop", "offset", "gain", "voice", "-> gain"],
  ],
  ["block a { bus ¦", []],
  [
    "block a { matrix 1 { select band pitch [ C3 ] ¦",
    ["select", "velocity", "wave", "offset", "gain", "pan", "gate", "choke_group", "tempo", "level", "snap"],
  ],
  [
    "block a { matrix 1 { select verse(voice = kit) gain 1\n tr¦\n select kit } }",
    ["select", "transpose", "loop", "offset", "pan", "tempo", "voice"],
  ],
  ["block a : ¦", ["verse", ...PRELUDE_BLOCKS]],
  ["block ¦", []],
  ["function f(¦", []],
  ["block a { // ki¦", []],
  ["block a { /* ki¦", []],
  ['include "ki¦', []],
  ["block a { x = 1¦", []],
  ["block a { x = [ C¦", []],
])("at %j offers just %j", async (text, expected) => {
  expect(await offered(text)).toEqual(expected);
});

test.each([
  [
    "instrument a : kit { y = 1; output ¦",
    ["y", "phase", "crack", "twice", "lifetime", "length", "sin", "adsr"],
    ["input", "pass", "voice"],
  ],
  ["dsp a { output 2 * ¦ }\ndsp b { other = 1; }", ["input"], ["other", "selected_pitch"]],
  ["function f(size) = ¦", ["size", "band"], ["matrix"]],
  ["block a { x = twice(1, ¦", ["by = ", "band", "position"], ["level = "]],
  ["instrument a { x = lowpass(¦", ["cutoff = ", "saw"], []],
  ["block a { x = twice(by = ¦", ["band"], ["x = "]],
  ["block a { tempo 90; ¦", ["matrix", "route", "if", "bus", "sidechain", "swing", "meter"], ["addwave", "reverb"]],
  ["block a { matrix 1 { select [ kit (¦", ["kit", "rest"], ["level = ", "lowpass"]],
  ["block a { sidechain key; matrix 1 { select kit -> key ¦", ["sidechain:key", "decibels"], ["pan"]],
  ["block a { matrix 1 { select [ kit ¦", ["kit", "snare", "rest"], ["lowpass", "gain"]],
  ["block a { notes = [ C3 ]; matrix 1 { select kit pitch ¦", ["notes", "euclid"], ["gain"]],
])("at %j offers %j but not %j", async (text, wanted, unwanted) => {
  const labels = await offered(text);
  expect(labels).toEqual(expect.arrayContaining(wanted));
  expect(labels.filter((label) => unwanted.includes(label) || label.startsWith("internal_"))).toEqual([]);
});

test("effects come first after a route, and the song's own classes first in a select row", async () => {
  expect((await offered("dsp fuzz { } block a { x = 1; route -> ¦"))[0]).toBe("fuzz");
  expect((await offered("block a { x = 1; matrix 1 { select [ ¦")).slice(0, 4)).toEqual(["a", "base", "kit", "verse"]);
});

test.each(["maj¦or", "¦major", "major¦"])("a suggestion replaces the whole word at %s", async (word) => {
  const { song, offset } = marked(`const a = ${word} + 1;`);
  expect(await song.complete(offset)).toMatchObject({ start: 10, end: 15 });
});

test.each([
  ["snair¦", ["snare"]],
  ["strnig_pad¦", ["string_pad"]],
  ["stri¦ng_pda", []],
  ["strpd¦", []],
  ["qqqq¦", []],
])("%s is corrected by %j", async (word, expected) => {
  const { song, offset } = marked(`block a { matrix 1 { select [ ${word} ] } }`);
  const { corrections } = await song.complete(offset);
  expect(corrections.slice(0, 1).map(({ label }) => label)).toEqual(expected);
  expect(corrections.length).toBeLessThan(5);
});
