// What a song says to no effect gets a warning, and a slip gets a hint that names what was meant.
import { test } from "vitest";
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

test.each([
  inMain("tempo 120 + 5 * sine(0.1);"),
  inMain("level = wobble(0.1); matrix 1 { select synth(cutoff = level) }"),
  inMain("init: start = count(); matrix 1 { select synth pitch C3 + count() gain white_noise() }"),
  "block a { swing = 0.6; } block b : a { swing swing; }",
  "function f() { init: x = sine(1); run: return x; } instrument a { output f(); }",
])("no complaint about %s", (text) => checked(text));
