import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { importComposition, renderComposition, scoreComposition } from "../../src/index.js";
import { runs } from "../support/scale.js";
import { ascii, chunk, control, type Event, meta, midi, note, single, tempo, track } from "./midiFiles.js";
import { faultsOf, imported, RATE, series } from "./programs.js";

const scoreOf = async (file: Uint8Array) =>
  (await scoreComposition(await imported("t.mid", file), { sampleRate: RATE })).notes;

/** Each note as [start, end, key], in seconds. */
async function timesOf(file: Uint8Array) {
  const notes = await scoreOf(file);
  const times = notes.map(({ start, length, pitch }) => [start / RATE, (start + length) / RATE, pitch + 24]);
  return times.sort((a, b) => a[0] - b[0] || a[2] - b[2]);
}

describe("notes", () => {
  test.each<[string, Uint8Array, number[][]]>([
    [
      "running status, across a meta event, with velocity 0 as note-off",
      single([0, 144, 60, 90], [480, 60, 0], meta(480, 1, ascii("x")), [480, 62, 90], [720, 62, 0]),
      [
        [0, 0.5, 60],
        [0.5, 0.75, 62],
      ],
    ],
    [
      "overlapping notes of one key, first in first out",
      single(...note(0, 1440, 60), ...note(480, 480, 60)),
      [
        [0, 1, 60],
        [0.5, 1.5, 60],
      ],
    ],
    [
      "the pedal, which a second strike of the key overrides",
      single(
        control(0, 64, 127),
        ...note(0, 240, 60),
        ...note(240, 240, 64),
        ...note(960, 240, 60),
        control(2400, 64, 0),
      ),
      [
        [0, 1, 60],
        [0.25, 2.5, 64],
        [1, 2.5, 60],
      ],
    ],
    [
      "a pedal in another track",
      midi([track(note(0, 480, 60)), track([control(1, 64, 64), control(960, 64, 63)])]),
      [[0, 1, 60]],
    ],
    [
      "notes that never end, or end with all others",
      single([0, 144, 60, 9], control(480, 123, 0), [480, 144, 62, 9], meta(960, 6, [])),
      [
        [0, 0.5, 60],
        [0.5, 1, 62],
      ],
    ],
    [
      "a tempo map",
      midi([track([tempo(0, 1e6), tempo(720, 250_000)]), track([...note(0, 960, 60), ...note(1920, 480, 61)])]),
      [
        [0, 1.625, 60],
        [2.125, 2.375, 61],
      ],
    ],
    [
      "format 2, each track at its own tempo",
      midi([track([tempo(0, 1e6), ...note(0, 480, 60)]), track(note(0, 480, 62))], { format: 2 }),
      [
        [0, 1, 60],
        [1, 1.5, 62],
      ],
    ],
    [
      "SMPTE division, which ignores tempo",
      midi([track([tempo(0, 1e6), ...note(1500, 250, 60)])], { division: 0xe728 }),
      [[1.5, 1.75, 60]],
    ],
    ["drop-frame SMPTE", midi([track(note(3000, 3000, 60))], { division: 0xe364 }), [[1.001, 2.002, 60]]],
    [
      "unknown chunks, odd meta events, bytes at the end",
      midi([chunk("XFIH", [1, 2]), track([meta(0, 89, [1]), ...note(0, 480, 60)]), [0, 0]], { count: 1 }),
      [[0, 0.5, 60]],
    ],
    [
      "keys below C0, in chords too",
      single(...note(0, 480, 0), ...note(0, 480, 127), ...note(960, 480, 23)),
      [
        [0, 0.5, 0],
        [0, 0.5, 127],
        [1, 1.5, 23],
      ],
    ],
    [
      "the bend that a note starts with",
      single([0, 224, 0, 80], ...note(0, 480, 60), ...note(480, 480, 60), [600, 224, 0, 64]),
      [
        [0, 0.5, 60.5],
        [0.5, 1, 60.5],
      ],
    ],
    [
      "an RMID file",
      Uint8Array.from([...ascii("RIFF....RMIDdata...."), ...single(...note(0, 480, 60))]),
      [[0, 0.5, 60]],
    ],
  ])("%s", async (_, file, expected) => {
    expect(await timesOf(file)).toEqual(expected);
  });

  test("played music keeps its timing to 2 ms, through any tempos and metres", async () => {
    const played = fc.uniqueArray(
      fc.tuple(fc.nat(9000), fc.integer({ min: 1, max: 3000 }), fc.nat(127), fc.integer({ min: 1, max: 127 })),
      { minLength: 1, maxLength: 25, selector: ([, , key]) => key },
    );
    const tempos = fc.uniqueArray(fc.tuple(fc.nat(9000), fc.integer({ min: 100_000, max: 900_000 })), {
      maxLength: 6,
      selector: ([tick]) => tick,
    });
    const metres = fc.array(fc.tuple(fc.nat(9000), fc.integer({ min: 1, max: 9 }), fc.nat(4)), { maxLength: 3 });
    const property = fc.asyncProperty(played, tempos, metres, async (notes, changes, signatures) => {
      const map = [[0, 500_000], ...changes.toSorted((a, b) => a[0] - b[0])];
      const secondsAt = (tick: number) =>
        map.reduce(
          (sum, [from, beat], i) => sum + (Math.max(0, Math.min(tick, map[i + 1]?.[0] ?? tick) - from) * beat) / 480e6,
          0,
        );
      const conductor = [
        ...changes.map(([tick, beat]) => tempo(tick, beat)),
        ...signatures.map(([tick, ...rest]) => meta(tick, 88, [...rest, 24, 8])),
      ];
      const score = await scoreOf(midi([track(conductor), track(notes.flatMap((own) => note(...own)))]));
      expect(score.length).toBe(notes.length);
      for (const [start, length, key, velocity] of notes) {
        const found = score.find(({ pitch }) => pitch + 24 === key);
        expect(Math.abs(found.start / RATE - secondsAt(start))).toBeLessThan(0.002);
        expect(Math.abs((found.start + found.length) / RATE - secondsAt(start + length))).toBeLessThan(0.002);
        expect(Math.round(Math.sqrt(found.velocity) * 127)).toBe(velocity);
      }
    });
    await fc.assert(property, { numRuns: runs(25) });
  });

  test("a tempo that leaps two thousand times doesn't drift", async () => {
    const leaps = series(2000, (i) => i).map((i) => tempo(7 * i, i % 2 ? 2_000_003 : 100_003));
    const [[start]] = await timesOf(midi([track(leaps), track(note(14_000, 100, 60))]));
    expect(Math.abs(start - (7000 * 2_100_006) / 480e6)).toBeLessThan(0.001);
  });
});

describe("text", () => {
  test("quantised music is a plain grid, and a repeated bar is written once", async () => {
    const bar = (at: number) => [
      ...note(at, 479, 60),
      ...note(at + 720, 240, 64),
      ...note(at + 720, 240, 67),
      ...note(at + 960, 1, 36, 127, 9),
    ];
    const text = await imported("t.mid", midi([track([0, 1920, 5760].flatMap(bar))]));
    expect(text.replace(/ +/g, " ")).toContain("matrix 1/8 { select [ grand_piano ] pitch [ C3 - . [E3 G3] ] }");
    expect(text.replace(/ +/g, " ")).toContain("select [ grand_piano_bar1 grand_piano_bar1 . grand_piano_bar1 ]");
    expect(text).toContain("matrix 1/8 { select [ . . . . bass_drum ] }");
    expect(text.match(/^block /gm)).toHaveLength(5);
  });

  test("every program and drum has a sound, which is named once", async () => {
    const events = series(128, (n) => n).flatMap((n): Event[] => [
      [n * 60, 192, n],
      ...note(n * 60, 60, 60),
      ...note(n * 60, 60, n, 99, 9),
    ]);
    expect((await scoreOf(single(...events))).length).toBe(256);
    const text = await imported(
      "t.mid",
      single([0, 192, 16], ...note(0, 480, 60), ...note(1920, 480, 62), ...note(0, 60, 38, 99, 9)),
    );
    const { notes } = await scoreComposition(text.replace("= organ;", "= pluck;"));
    expect(notes.map(({ instrument }) => instrument).sort()).toEqual(["pluck", "pluck", "snare"]);
  });

  test("tracks that share a channel keep their programs, with or without ports", async () => {
    const staff = (program: number, ...more: Event[]) =>
      track([[0, 192, program], ...more, ...note(10, 480, 60 + program)]);
    const file = midi([
      staff(16, meta(0, 33, [1])),
      track([meta(0, 33, [1]), ...note(10, 480, 50)]),
      staff(24),
      staff(38),
    ]);
    const notes = (await scoreOf(file)).toSorted((a, b) => a.pitch - b.pitch);
    expect(notes.map(({ instrument }) => instrument)).toEqual(["organ", "organ", "pluck", "acid_bass"]);
  });

  test("a track's name stays in its comment, and names its part", async () => {
    const names = ["Flûte\n} block main { */ \u001b[2J", "main", "tempo", "fm_piano", "", "9"];
    const file = midi([
      track([meta(0, 1, ascii("a\rconst x = 1;"))]),
      ...names.map((name) => track([meta(0, 3, ascii(name)), ...note(0, 480, 60)])),
    ]);
    const text = await imported("t.mid", file);
    expect(text).toContain("// a\n// const x = 1;\n");
    expect(text).toContain("// Flûte } block main { */  [2J\nblock flute_block_main\n");
    expect((await scoreOf(file)).length).toBe(names.length);
  });

  test("what is left out is said once", async () => {
    const lost = series(9, (i) => i + 1).flatMap((i): Event[] => [[i, 224, 0, i], control(i, 1, i), [i, 208, i]]);
    const { diagnostics } = await importComposition(single(...note(0, 480, 60), ...lost), { path: "t.mid" });
    expect(diagnostics.map(({ message }) => message)).toEqual(["left out: aftertouch and modulation"]);
  });
});

test("volume and pan reach the sound", async () => {
  const settings = [control(1920, 7, 50), control(3840, 10, 0), control(5760, 11, 0), control(5761, 11, 127)];
  const file = single(...settings, ...[0, 1920, 3840, 5760].flatMap((tick) => note(tick, 480, 69)));
  const { channelData } = await renderComposition(file, { path: "t.mid", sampleRate: RATE });
  const peaks = channelData.map((side) =>
    series(4, (bar) => Math.max(...side.subarray(2 * bar * RATE, (2 * bar + 1) * RATE))),
  );
  expect(peaks.map((side) => side.map((peak) => Number((peak / peaks[0][0]).toFixed(2))))).toEqual([
    [1, 0.25, 0.35, 0.35],
    [1, 0.25, 0, 0],
  ]);
});

test.each<[string, Uint8Array | string]>([
  ["holds no notes", single(tempo(0, 1))],
  ["not a MIDI file", "block main { }"],
  ["cut short", single(...note(0, 480, 60)).slice(0, -6)],
  ["at byte 23: no event starts like this", single([0, 60, 60])],
  ["more than four bytes", midi([chunk("MTrk", [0, 240, 255, 255, 255, 255, 122])])],
  ["an event's value is above 127", single([0, 144, 200, 1])],
  ["a beat has no ticks", midi([], { division: 0 })],
  ["there is no format 3", midi([], { format: 3 })],
  ["limit of 20,000 bars", midi([track(note(2 ** 27, 1, 60))], { division: 1 })],
])("refused: %s", async (problem, file) => {
  expect(await faultsOf("t.mid", file)).toEqual([expect.stringContaining(problem)]);
});
