// What a song says to no effect gets a warning, and a slip gets a hint that names what was meant.
import { expect, test } from "vitest";
import { checkComposition } from "../../src/index.js";
import { checked, expectDiagnostics } from "../support/analysis.js";

const HELPERS = `
function wobble(rate) = 1000 + 500 * sine(rate);
function count() { init: n = 0; run: n += 1; return n; }`;
const inMain = (body) => `block main { ${body} } ${HELPERS}`;

test.each([
  ["init: route -> lowpass_filter(cutoff = ‸ramp(200, 8000, 4));", "the init section runs once"],
  ["route -> lowpass_filter(cutoff = ‸ramp(200, 8000, 4));", "write a slide, `200~~8000`"],
  ["bus b -> lowpass_filter(cutoff = ‸wobble(2));", "`wobble` won't move here"],
  ["voice = synth(cutoff = 900 + 400 * ‸sine(2));", "an argument keeps the value"],
  ["matrix 1 { select synth(cutoff = ‸wobble(2)) }", "once a pass"],
  ["matrix 1 { select synth pan ‸sine(2) }", "once a pass"],
  ["init: param p = ‸sine(2);", "a constant is worked out once"],
  ["x = [ 1 ] * (‸1/2);", "0.5 makes 1 copy"],
  ["x = [ 1 ] * (‸0~1);", "this slide is only a count"],
  ["‸swing = 0.6;", "`swing 0.57;`"],
  ["init: ‸meter = 3/4;", "`meter 7/8;`"],
  ["x = [ C3 E3 ] ‸+ 12;", "`transpose(notes, 12)`"],
  ["x = 7 ‸+ [ C3 E3 ];", "`transpose(notes, 12)`"],
  ["x = [ [C3 E3] ] ‸- 12;", "`transpose_chords(chords, -12)`"],
  ["x = [ C3 ]; x ‸+= 12;", "`transpose(notes, 12)`"],
  ["matrix 1 { select synth ‸transpose 12 }", "`pitch transpose([ C3 E3 ], 12)`"],
  ["matrix 1 { select [ ‸snair ] }", "did you mean `snare`?"],
  ["x = ‸spire;", "(undefined)"],
])("%s", (body, says) => expectDiagnostics(inMain(body), says));

test("a generator in an instrument's init section", () =>
  expectDiagnostics("instrument a { init: drift = ‸sine(5); run: output sine(440 + drift); }", "under `run:`"));

test("a list times a level in an instrument", () =>
  expectDiagnostics("instrument a { init: xs = [ 1 0.5 ] * ‸selected_velocity; }", "this level is only a count"));

test.each([
  ["xs = [ 0.8 0.4 ] * decibels(-9);", ["0.3548 makes 0 copies"]],
  ["xs = [ 1 ]; by = 1.5; xs *= by;", ["1.5 makes 2 copies"]],
  ["xs = soft + scaled([ 1 ], 0.7);", ["0.8913 makes 1 copy", "0.7 makes 1 copy"]],
  ["xs = [ 1 ] * 0.5;", ["0.5 makes 1 copy"]],
  ["n = 0.1 * 3 * 10; xs = [ 1 ] * n + [ 0 ] * (n / 2); ys = [ kick ] * (n / 2);", []],
])("a count that is computed: %s", async (body, endings) => {
  const soft = body.includes("soft") ? "const soft = [ 1 ] * decibels(-1);" : "";
  const { diagnostics } = await checkComposition(`${soft} function scaled(xs, by) = xs * by; block main { ${body} }`);
  expect(diagnostics.map(({ message }) => message.split(": ")[1])).toEqual(endings);
});

test.each([
  inMain("tempo 120 + 5 * sine(0.1);"),
  inMain("level = wobble(0.1); matrix 1 { select synth(cutoff = level) }"),
  inMain("init: start = count(); matrix 1 { select synth pitch C3 + count() gain white_noise() }"),
  "block a { swing = 0.6; } block b : a { swing swing; }",
  "function f() { init: x = sine(1); run: return x; } instrument a { output f(); }",
])("no complaint about %s", (text) => checked(text));
