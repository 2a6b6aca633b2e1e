// Slides, the tempo row and `position`. A quarter note is 4 samples.
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../src/limits.js";
import { expand, notesOf, scoreOf } from "../support/render.js";
import { refusal, SLOW, slowNotes, slowScore, slowSound, song, track } from "./songs.js";

const KEY = "instrument key { output selected_pitch - C0; }";
const RING = "instrument ring { init: param cutoff = 1; tail 2 / sample_rate; run: output cutoff; }";
const TIMES = "dsp times { init: param by = 1; run: output input * by; }";
const part = (body: string) => `block part { init: param open = 1; run: ${body} }`;

const soundOf = async (rows: string, rest = "") => (await slowSound(track(rows, `${rest} ${KEY} ${RING} ${TIMES}`)))[0];
const nearly = (samples: number[]) => samples.map((sample) => expect.closeTo(sample, 9));

describe("a slide spans", () => {
  test.each([
    [
      "its frame and the holds after it",
      'select [ lead ] * 3 cutoff [ 8~0 " 9 ]',
      [8, 7, 6, 5, 4, 3, 2, 1, 9, 9, 9, 9],
    ],
    ["up to a rest", "select [ lead lead ] cutoff [ 0~8 . ]", [0, 2, 4, 6, 100, 100, 100, 100]],
    [
      "the holds that a repeated row begins with",
      "select [ . lead lead ] cutoff [ - 0~8 ]",
      [0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7],
    ],
    ["the track, as a whole row", "select [ . lead ] cutoff 1~~256", [0, 0, 0, 0, 16, 32, 64, 128]],
    ["its share of a split", "select [ lead ] cutoff [ (9 0~4) ]", [9, 9, 0, 2]],
    ["the gated note, as an argument", "select lead(cutoff = 0~8) gate 0.5", [0, 4, 0, 0]],
    ["its whole frame under a gate, and on into the tail", "select ring cutoff 0~8 gate 0.25", [0, 2, 4, 0]],
    ["the frame that an offset has moved", "select lead cutoff 4~8 offset -1/8", [6, 7, 0, 0]],
    ["its frame as a pitch of a chord", "select key pitch [ [C0~E0 C1] ]", [12, 13, 14, 15]],
  ])("%s", async (_, rows, expected) => expect(await soundOf(rows)).toEqual(nearly(expected)));

  test("the frame that swing has moved", async () => {
    const [sound] = await slowSound(song("swing 0.75, 1/4; matrix 1/4 { select [ lead lead ] cutoff [ 0~6 ] }"));
    expect(sound).toEqual([0, 1, 2, 3, 4, 5, 0, 3]);
  });

  test("what it was first given to, however far it is handed on, and whatever is cut", async () => {
    const inner = "block inner { init: param wide = 0; route -> times(by = wide); matrix 1 { select a } }";
    const blocks = part("matrix 1/8 { select inner(wide = open + 1) }") + inner;
    expect(await soundOf("select [ part . ] open 0~8", blocks)).toEqual([1, 2, 3, 4, 0, 0, 0, 0]);
  });

  test("nothing while it is in a block's list, so each row that reads it gives it a span", async () => {
    const steps = "block steps { init: param shape = [ 0 ]; matrix 1/8 { select lead cutoff shape } }";
    expect(await soundOf("select steps(shape = [ 0~4 ])", steps)).toEqual([0, 2, 0, 2]);
  });
});

describe("a moving value", () => {
  test("goes through maths and the properties of a pitch", async () => {
    expect(await soundOf("select lead cutoff (A2~A6):frequency - abs(-(0~4))")).toEqual(nearly([220, 439, 878, 1757]));
    expect(await soundOf("select lead cutoff (A#0~D1):note + 100 * (A#0~D1):octave")).toEqual([10, 11, 100, 101]);
  });

  test("gives any other use its value at the start of the pass, or its first end if it has no span", async () => {
    const lines: string[] = [];
    const text = track(
      "select [ part - ] open 0~8",
      part("if (lifetime % 4 == 0) print open, 5~6, [ 7 8 ][open / 4]; matrix 1/4 { select a }"),
    );
    await slowScore(text, { print: (line) => lines.push(line) });
    expect(lines).toEqual(["0 5 7", "4 5 8"]);
  });

  test("is read once by velocity, offset, gate and choke_group", async () => {
    const notes = await slowNotes(track("select [ a a ] velocity 1~3 offset 0~0.25 gate 1~0"));
    expect(notes.map(({ start, length, velocity }) => [start, length, velocity])).toEqual([
      [0, 4, 1],
      [6, 2, 2],
    ]);
  });

  test("takes over in held frames, where a row that doesn't move is ignored", async () => {
    expect(await soundOf("select [ a - - ] gain [ 0~4 9 . ]")).toEqual([0, 1, 2, 3, 9, 9, 9, 9, 1, 1, 1, 1]);
    expect(await soundOf("select [ a - ] gain [ 2 9 ]")).toEqual(Array(8).fill(2));
    const bent = part("matrix 1/2 { select key pitch C1 }");
    expect(await soundOf("select [ part - ] transpose [ (1 2) . ]", bent)).toEqual([13, 13, 14, 14, 12, 12, 12, 12]);
  });

  test("is one object for all the notes under it, and a plain number once it is still", async () => {
    const [first, second, last] = await slowNotes(track("select [ lead ] * 3 cutoff min(0~8, 99) gain [ 0~1 - 1 ]"));
    expect(second.moving[0].curve).toBe(first.moving[0].curve);
    expect(second.motion?.left).toBe(first.motion?.left);
    expect(last.motion).toBeUndefined();
    const held = await slowNotes(
      track("select [ part - ] open [ 0~4 7 ]", part("matrix 1/4 { select lead(cutoff = open) }")),
    );
    expect([held[1].moving, held[1].patch.parameters[0]]).toEqual([[], 7]);
  });

  test("may have as many operations as the limit says", async () => {
    const built = (count: number) => song(`x = 0~1; for (i = 2 to ${count}) x += 1;`);
    await slowScore(built(LIMITS.movingValueSize));
    expect(await refusal(built(LIMITS.movingValueSize + 1))).toMatchObject({ code: "moving-limit" });
  });
});

describe("a tail", () => {
  const lengthOf = async (route: string, rows = "tempo 240") =>
    (await scoreOf(`instrument i { } block main { route -> ${route}; matrix 1 { ${rows} select i } } ${RINGS}`)).length;
  const RINGS = "dsp rings { init: param decay = 1; tail decay; run: output input * decay; } dsp hall : reverb { }";

  test.each(["reverb", "hall"])("of %s is long enough for the value that a parameter has reached", async (name) => {
    expect(await lengthOf(`${name}(decay = 1~4)`)).toBe(await lengthOf("reverb(decay = 4)"));
    expect(await lengthOf("reverb(decay = 4)")).toBeGreaterThan(await lengthOf("reverb(decay = 1)"));
  });

  test("of the prelude covers the highest value while it rings, but not one that had passed", async () => {
    expect(await lengthOf("reverb(decay = 1 + 3 * sin(pi * (0~1)))")).toBe(await lengthOf("reverb(decay = 1)"));
    const text = "block main { tempo 240; matrix 1 { select [ organ . . ] release 1~2.5 } }";
    expect(notesOf(await scoreOf(text))[0].tail).toBe(2.5 * 44_100);
  });

  test("of an echo that follows the tempo fits the last tempo", async () => {
    const slowing = await lengthOf("tempo_echo", "tempo [ (240 60) ]");
    expect(slowing - 2.5 * 44_100).toBe((await lengthOf("tempo_echo", "tempo 60")) - 4 * 44_100);
  });

  test("that a song sets is what init says", async () => {
    expect(await lengthOf("rings(decay = 1~4)")).toBe(2 * 44_100);
  });
});

describe("the tempo row", () => {
  const startsOf = async (main: string, rest = "") =>
    notesOf(await scoreOf(`instrument i { } block main { ${main} } ${rest}`)).map(({ start }) => start);

  /** By the midpoint rule, where the score has a closed form. */
  function samplesUpTo(position: number, tempoAt: (position: number) => number): number {
    const step = position / 100_000;
    let sum = 0;
    for (let index = 0; index < 100_000; index++) sum += (240 * 44_100 * step) / tempoAt((index + 0.5) * step);
    return Math.round(sum);
  }

  test.each([
    ["[ 120 90~200 - . ]", (at: number) => (at < 1 ? 120 : at < 3 ? 90 + 55 * (at - 1) : 200)],
    ["131~~61", (at: number) => 131 * (61 / 131) ** (at / 5)],
    ["[ 100 (- 50) ]", (at: number) => (at < 1.5 ? 100 : 50)],
  ])("gives each position the integral of 240 / tempo: %s", async (row, tempoAt) => {
    const starts = await startsOf(`matrix 1 { select [ i ] * 5 tempo ${row} }`);
    // The rule is off by a step's worth where the tempo jumps.
    for (const [at, start] of starts.entries()) expect(Math.abs(start - samplesUpTo(at, tempoAt))).toBeLessThan(3);
    expect(starts).toHaveLength(5);
  });

  test("counts towards the pass, and starts over with it", async () => {
    const looped = "block looped { matrix 1 { select i tempo [ 240 120 ] } }";
    expect(await startsOf("tempo 240; matrix 7 { select looped }", looped)).toEqual([0, 3, 6].map((s) => s * 44_100));
  });

  test("gives a block that is rendered alone the first tempo of `main`", async () => {
    const text = "instrument i { } block main { matrix 1 { tempo 60~120 } } block alone { matrix 1 { select i } }";
    expect((await slowScore(text, { root: { kind: "block", name: "alone" } })).length).toBe(64);
  });

  test("is what an instrument reads as `position`", async () => {
    const text =
      "instrument i { output 16 * position; } block main { matrix 1/8 { tempo [ 240 120 ] select [ i - ] } }";
    expect((await slowSound(text))[0]).toEqual([0, 1, 2, 2.5, 3, 3.5]);
  });
});

test.each([
  ["select [ a - - ] gain [ 1 0.5 ]", "a shorter row is a pattern"],
  ["select [ a - ] gain [ 1 1 ]", "the value stands already"],
  ["select [ a a ] velocity 0~1", "two notes read the slide"],
  ["select [ a a a a | a a a a | ]", "the bar lines are in place"],
])("no warning for %s, since %s", async (rows) => {
  expect((await expand(track(rows), SLOW)).diagnostics).toEqual([]);
});
