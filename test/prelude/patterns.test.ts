// The composing tools with slides and splits, and those that are made of them.
import { describe, expect, test } from "vitest";
import { checkComposition, scoreComposition } from "../../src/index.js";
import { largestDifference } from "../support/signals.js";
import { largestStep, RATE, render, song } from "./measure.js";

async function printed(...expressions) {
  const source = `block main { init: ${expressions.map((each) => `print ${each};`).join(" ")} tempo 60; matrix 1 { select [ kick ] } }`;
  return (await scoreComposition(source)).diagnostics.map(({ message }) => message);
}

async function notesOf(track, seconds = 1, more = "") {
  const { notes, diagnostics } = await scoreComposition(song(track, seconds) + more);
  expect(diagnostics).toEqual([]);
  return notes;
}

/** Its output is its parameter, or its pitch in semitones. */
const PROBES = `instrument level { init: param amount = 0; run: output amount; }
  instrument height { output selected_pitch - C0; }`;
const heard = async (source) => (await render(source + PROBES, { sampleRate: 8000 }))[0];
const sampled = (count, valueAt) => Array.from({ length: count }, (_, n) => valueAt(n / 8000));

test.each([
  ["reverse([ 1 (2 (3 4)) . ])", "[ . ((4 3) 2) 1 ]"],
  ["rotate([ 1 (2 3) 4 ])", "[ (2 3) 4 1 ]"],
  ["bounce([ 1 (2 3) 4 ])", "[ 1 (2 3) 4 (2 3) ]"],
  ["sort(shuffle([ 5 (2 9) 1 ]))", "[ 1 (2 9) 5 ]"],
  ["fit([ (1 2) 3 ], 3)", "[ (1 2) 3 (1 2) ]"],
  ["stretch([ (1 2) 3 ], 2)", "[ (1 2) - 3 - ]"],
  ["euclid(1, 2, split([ 1 2 ]))", "[ (1 2) . ]"],
  ["transpose([ (C3 . E3) - ], 2)", "[ (D3 . F#3) - ]"],
  ["transpose_chords([ ([C3 E3] .) G3 ], 12)", "[ ([C4 E4] .) G4 ]"],
  ["in_scale(C3, major_scale, [ 0 (1 - (2 7)) ])", "[ C3 (D3 - (E3 C4)) ]"],
  ["scale_degree(C3, minor_scale, split([ 2 . ]))", "split([ Eb3 . ])"],
  ["broken_chord([ C3 E3 G3 ], [ (0 3) . ])", "[ (C3 C4) . ]"],
  ["retune([ (C3 .) E3 ], C3, equal_steps(12))", "[ (C3 .) E3 ]"],
  ["thin_out([ (1 - 2) 3 ], 0)", "[ (. - .) . ]"],
  ["weighted_choice([ (1 2) 3 ], [ 1 0 ])", "split([ 1 2 ])"],
  ["random_walk([ (1 2) 3 ], 3)", "[ (1 2) 3 (1 2) ]"],
  ["scale_by([ 1 . (2 -) ], 0.5)", "[ 0.5 . (1 -) ]"],
  ["offset_by([ 1 - (2 3) ], 10)", "[ 11 - (12 13) ]"],
  ["ratchet([ 1 2 . 3 4 ], [ 1 3 2 . ])", "[ 1 (2 2 2) . 3 4 ]"],
  ["ratchet([ 1 2 ], [ ]) + ratchet([ 1 2 ], [ 2 ])", "[ 1 2 (1 1) (2 2) ]"],
  ["vary([ 1 . (- 2) ], 0)", "[ 1 . (- 2) ]"],
])("%s is %s", async (expression, expected) => {
  const [actual, wanted] = await printed(expression, expected);
  expect(actual).toBe(wanted);
});

describe("a slide goes through", () => {
  test.each([
    ["transpose([ C0~C1 ], 2)", (t) => 2 + 12 * t],
    ["transpose([ C0 ], 0~5)", (t) => 5 * t],
    ["transpose_chords([ [C0~C1] ], 2)", (t) => 2 + 12 * t],
    ["reverse(rotate(fit([ C0~C1 ], 1)))", (t) => 12 * t],
    ["thin_out(shuffle(sort(bounce([ C0~C1 ]))), 1)", (t) => 12 * t],
    ["chord_of(C0~C1, major_chord)[1]", (t) => 4 + 12 * t],
    ["arpeggio({ C0~C1, E0~E1 })[2]", (t) => 12 + 12 * t],
    ["in_scale(C0~C1, major_scale, [ 2 ])", (t) => 4 + 12 * t],
    ["scale_degree(C0, major_scale, 0.25~8.25)", (t) => [0, 2, 4, 5, 7, 9, 11, 12, 14][Math.round(0.25 + 8 * t)]],
    ["retune([ C0~C1 ], C0, equal_steps(12))", (t) => 12 * t],
  ])("%s", async (row, pitchAt) => {
    const samples = await heard(song(`select height pitch ${row}`));
    expect(largestDifference(samples, sampled(8000, pitchAt))).toBeLessThan(1e-5);
  });
});

describe("an LFO", () => {
  test.each([
    ["lfo(1/4, 2, 4)", (t) => 3 - Math.cos(8 * Math.PI * t)],
    ["lfo(1/2, phase = 0.25)", (t) => 0.5 + 0.5 * Math.sin(4 * Math.PI * t)],
    ["triangle_lfo(1/2, -1, 1)", (t) => (2 / Math.PI) * Math.asin(-Math.cos(4 * Math.PI * t))],
    ["saw_lfo(1/2, 0, 0.98)", (t) => ((2 * t) % 1 < 0.98 ? (2 * t) % 1 : 49 * (1 - ((2 * t) % 1)))],
  ])("%s has its shape, and runs on from note to note", async (value, valueAt) => {
    for (const track of [`select [ level ] * 3 amount ${value}`, `select { level(amount = ${value}) } * 3`]) {
      expect(largestDifference(await heard(song(track, "1/3")), sampled(8000, valueAt))).toBeLessThan(1e-5);
    }
  });

  test("that is square is high for its width, with no step", async () => {
    const samples = await heard(song("select level amount square_lfo(1/2, 1, 3, width = 0.25)"));
    expect([0.05, 0.2, 0.55, 0.7].map((t) => samples[t * 8000])).toEqual([3, 1, 3, 1]);
    expect(largestStep(samples)).toBeLessThan(0.03);
  });

  test("counts from the start of its block", async () => {
    const inner = "block inner { matrix 1/4 { select level amount lfo(1) } }";
    const samples = await heard(song("select [ . inner ]", "[ 0.25 1 ]") + inner);
    const expected = sampled(8000, (t) => 0.5 - 0.5 * Math.cos(2 * Math.PI * t));
    expect(largestDifference(samples.subarray(2000), expected)).toBeLessThan(1e-5);
  });

  test.each([
    ["a row", "matrix 1 { tempo 240~120 select level amount lfo(1/4) }"],
    [
      "a block's parameter",
      "matrix 1 { tempo 240~120 select inner(amount = lfo(1/4)) } } block inner { init: param amount = 0; matrix 1/8 { select level amount amount }",
    ],
    ["an effect", "route -> steered(amount = lfo(1/4)); matrix 1 { tempo 240~120 select level }"],
  ])("in %s keeps to a tempo that slides", async (_, body) => {
    const samples = await heard(`block main { ${body} } dsp steered { init: param amount = 0; run: output amount; }`);
    // A tempo of 240 - 120 p reaches the position p after -2 ln(1 - p / 2) seconds.
    const expected = sampled(samples.length, (t) => 0.5 - 0.5 * Math.cos(8 * Math.PI * 2 * (1 - Math.exp(-t / 2))));
    expect(largestDifference(samples, expected)).toBeLessThan(1e-5);
  });

  test("keeps to a tempo that the run section changes", async () => {
    const samples = await heard(
      "block main { tempo if (lifetime < 4000) 240 else 120; matrix 1 { select level amount lfo(1/4) } }",
    );
    const expected = sampled(12_000, (t) => 0.5 - 0.5 * Math.cos(8 * Math.PI * Math.min(t, 0.25 + t / 2)));
    expect(largestDifference(samples, expected)).toBeLessThan(1e-5);
  });

  test("is refused in an instrument, at its call", async () => {
    const source = "instrument wobbly { output lfo(1/4); }";
    const { diagnostics } = await checkComposition(source);
    expect(diagnostics).toMatchObject([{ severity: "error", column: source.indexOf("lfo") + 1 }]);
  });
});

test.each([
  ["random_list(0.5, 1, 500)", 0.5, 1],
  ["random_lfo(1/500, 0.5, 1) gain [ 1 ] * 500", 0.5, 1],
  ["vary([ (0.6 0.6) ] * 250, 0.1)", 0.5, 0.7],
])("%s draws evenly for each note, and anew on each pass", async (row, low, high) => {
  const more = `block bar { matrix 1/500 { select [ kick ] velocity ${row} } }`;
  const values = (await notesOf("select bar", 2, more)).slice(0, 1000).map(({ velocity }) => velocity);
  expect(new Set(values).size).toBe(1000);
  const quarters = [0, 0, 0, 0];
  for (const value of values) quarters[Math.floor((4 * (value - low)) / (high - low))]++;
  expect(Object.keys(quarters)).toHaveLength(4);
  for (const count of quarters) expect(Math.abs(count - 250)).toBeLessThan(50);
});

test.each([
  [0.1, ["C3", "E3", "G3"]],
  [-0.1, ["G3", "E3", "C3"]],
])("a strum at an interval of %f plays %s in turn, and ends them together", async (interval, pitches) => {
  const notes = await notesOf(`select strum(voice = organ, interval = ${interval}, strength = 0.5)`);
  const semitones = { C3: 36, E3: 40, G3: 43 };
  expect(notes).toMatchObject(
    pitches.map((name, k) => ({
      instrument: "organ",
      pitch: semitones[name],
      velocity: 0.5,
      start: Math.round(0.1 * k * RATE),
      length: RATE - Math.round(0.1 * k * RATE),
    })),
  );
});

test("a random LFO holds each value for its interval, and no value tells the next", async () => {
  const samples = await heard(song("select level amount random_lfo(1/1000, -1, 1)"));
  const values = sampled(1000, (t) => samples[Math.round(64_000 * t)]);
  expect(sampled(1000, (t) => samples[Math.round(64_000 * t) + 6])).toEqual(values);
  const correlation = values.slice(1).reduce((sum, value, k) => sum + value * values[k], 0) / (1000 / 3);
  expect(Math.abs(correlation)).toBeLessThan(0.1);
  expect(Math.max(...values) - Math.min(...values)).toBeGreaterThan(1.95);
});
