import { describe, expect, test } from "vitest";
import { checkComposition, scoreComposition } from "../../src/index.js";
import { song } from "./measure.js";

async function printed(...expressions) {
  const source = `block main { init: ${expressions.map((each) => `print ${each};`).join(" ")} tempo 60; matrix 1 { select [ kick ] } }`;
  return (await scoreComposition(source)).diagnostics.map(({ message }) => message);
}

/** A number from each of many passes of a block. */
async function draws(expression, count, more = "") {
  const source = `${song("select [ draw ]", count)} block draw { matrix 1 { select [ kick ] velocity ${expression} } } ${more}`;
  return (await scoreComposition(source)).notes.map(({ velocity }) => velocity);
}

const shareOf = (values, value) => values.filter((each) => each === value).length / values.length;

test.each([
  ["scale_of(D3, dorian_scale)", "[ D3 E3 F3 G3 A3 B3 C4 ]"],
  ["scale_of(A2, minor_pentatonic_scale, 2)", "[ A2 C3 D3 E3 G3 A3 C4 D4 E4 G4 ]"],
  ['in_scale(C3, major_scale, [ 0 . -1 - 9 " -8 ])', '[ C3 . B2 - E4 " B1 ]'],
  ["chord_of(G2, dominant7_chord)", "[ G2 B2 D3 F3 ]"],
  ["chord_of(C3, minor_chord, 2)", "[ G3 C4 Eb4 ]"],
  ["invert([ C3 E3 G3 ], -1)", "[ G2 C3 E3 ]"],
  ["invert([ C3 E3 G3 ], 3)", "[ C4 E4 G4 ]"],
  ["scale_chord(C3, major_scale, 1, 4)", "[ D3 F3 A3 C4 ]"],
  ["voice_near([ G0 B0 D1 ], E3)", "[ B2 D3 G3 ]"],
  ["arpeggio([ C3 E3 G3 ])", "[ C3 E3 G3 C4 E4 G4 ]"],
  ["broken_chord([ C3 E3 G3 ], [ 0 . 4 - -1 ])", "[ C3 . E4 - G2 ]"],
  ["euclid(3, 8)", "[ 1 . . 1 . . 1 . ]"],
  ["euclid(5, 8, C3, 2)", "[ C3 . C3 C3 . C3 C3 . ]"],
  ["euclid(0, 2) + euclid(3, 2)", "[ . . 1 1 ]"],
  ["reverse([ 1 . 3 ])", "[ 3 . 1 ]"],
  ["rotate([ 1 2 3 4 ], 1)", "[ 2 3 4 1 ]"],
  ["rotate([ 1 2 3 4 ], -5)", "[ 4 1 2 3 ]"],
  ["bounce([ 1 2 3 4 ])", "[ 1 2 3 4 3 2 ]"],
  ["sort([ 5 1 4 1 9 2 6 ])", "[ 1 1 2 4 5 6 9 ]"],
  ["sort(shuffle(range(1, 40)))", "range(1, 40)"],
  ["transpose([ C3 . E3 - ], 2)", "[ D3 . F#3 - ]"],
  ["transpose_chords([ [C3 E3] - G3 ], -12)", "[ [C2 E2] - G2 ]"],
  ["fit([ 1 2 3 ], 5)", "[ 1 2 3 1 2 ]"],
  ["stretch([ C3 D3 ], 3)", "[ C3 - - D3 - - ]"],
  ["range(C3, F3, 2) + range(C3, A2, -3) + range(C3, C2)", "[ C3 D3 E3 C3 A2 ]"],
  ["range(0, 0.3, 0.1):length", "4"],
  ["spread(1, 2, 5)", "[ 1 1.25 1.5 1.75 2 ]"],
  ["thin_out([ 1 - 2 ], 0) + thin_out([ 1 - 2 ], 1)", "[ . - . 1 - 2 ]"],
  ["{ decibels(-20), to_decibels(-100), clamp(3), crossfade(2, 4, 0.25) }", "[ 0.1 40 1 2.5 ]"],
  ["{ pitch_of(880), midi_pitch(60) }", "[ A4 C3 ]"],
  ["equal_steps(5)", "[ 0 2.4 4.8 7.2 9.6 ]"],
  ["reverse([]) + rotate([]) + shuffle([]) + bounce([]) + [ 1 ]", "[ 1 ]"],
])("%s is %s", async (expression, expected) => {
  const [actual, wanted] = await printed(expression, expected);
  expect(actual).toBe(wanted);
});

test("the modes are the major scale from each of its degrees", async () => {
  for (const [degree, mode] of ["major", "dorian", "phrygian", "lydian", "mixolydian", "minor", "locrian"].entries()) {
    const [actual, wanted] = await printed(
      `scale_of(scale_degree(C3, major_scale, ${degree}), ${mode}_scale)`,
      `in_scale(C3, major_scale, range(${degree}, ${degree + 6}))`,
    );
    expect(actual).toBe(wanted);
  }
});

test.each([
  ["just_tuning", "E4", 5 / 2],
  ["just_tuning", "G2", 3 / 4],
  ["pythagorean_tuning", "E3", 81 / 64],
  ["pythagorean_tuning", "F3", 4 / 3],
  ["meantone_tuning", "E3", 5 / 4],
  ["meantone_tuning", "Eb3", 4 / 5 ** 0.75],
])("in %s on C3, %s has the ratio %f", async (tuning, pitch, ratio) => {
  const [actual] = await draws(`retune([ ${pitch} ], C3, ${tuning})[0]:frequency / C3:frequency`, 1);
  expect(actual).toBeCloseTo(ratio, 9);
});

describe("chance", () => {
  test("weights and probabilities are kept to", async () => {
    const picks = await draws("weighted_choice([ 1 2 3 4 ], [ 1 0 3 0 ])", 2000);
    expect(shareOf(picks, 1)).toBeCloseTo(0.25, 1);
    expect(new Set(picks)).toEqual(new Set([1, 3]));
    expect(shareOf(await draws("if (chance(0.3)) 1 else 2", 2000), 1)).toBeCloseTo(0.3, 1);
  });

  test("a shuffle makes every order equally often", async () => {
    const orders = await draws("code(shuffle([ 1 2 3 ]))", 3000, "function code(x) = 10 * x[0] + x[1];");
    for (const order of [12, 13, 21, 23, 31, 32]) expect(Math.abs(shareOf(orders, order) - 1 / 6)).toBeLessThan(0.025);
  });

  test("a random walk always moves, by no more than its leap, and stays in its list", async () => {
    const walk = await draws("random_walk(range(1, 6), 500, 2, start = 3)", 500);
    expect(walk[0]).toBe(4);
    expect(new Set(walk)).toEqual(new Set([1, 2, 3, 4, 5, 6]));
    expect(new Set(walk.slice(1).map((value, at) => value - walk[at]))).toEqual(new Set([-2, -1, 1, 2]));
  });
});

test.each([
  ["select synth(cutof = 1)", "cutof", /cutoff/],
  ["select [ synth ] resonanse [ 1 ]", "resonanse", /resonance/],
  ["select euclid(3, frame = 8)", "frame", /frames/],
  ["select [ synth ] pitch scale_of(major_scale, C3)", "scale_of", /./],
  ["select [ synth ] velocity weighted_choice([ 1 2 ], [ 1 ])", "weighted_choice", /./],
])("the fault in `%s` is shown in the song", async (track, word, hint) => {
  const source = song(track);
  const { diagnostics } = await checkComposition(source, { path: "mine.dim" });
  expect(diagnostics[0]).toMatchObject({ severity: "error", file: "mine.dim", column: source.indexOf(word) + 1 });
  expect(JSON.stringify(diagnostics[0])).toMatch(hint);
});
