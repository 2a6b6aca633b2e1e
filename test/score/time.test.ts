import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Clock } from "../../src/score/clock.js";
import { loneNote, notesOf, scoreOf } from "../support/render.js";
import { runs } from "../support/scale.js";
import { listed, refusal, slowNotes, slowScore, song, track } from "./songs.js";

const BEATS = "block beats { matrix 1/4 { select [ a ] } }";

describe("tempo", () => {
  test("50,000 passes of a septuplet land where whole-number arithmetic says", async () => {
    const text = `instrument a { } block bit { matrix 1/28 { select [ a ] } }
      block main { tempo 137; matrix 50000/28 { select [ bit ] } }`;
    const { notes } = await scoreOf(text);
    const exact = (k: number) => Number((2n * BigInt(k) * 240n * 44100n + 28n * 137n) / (2n * 28n * 137n));
    expect(notes.count).toBe(50000);
    expect(Array.from({ length: 50000 }, (_, k) => notes.startOf(k) - exact(k)).filter(Boolean)).toEqual([]);
  });

  test("a block's own clock starts at its exact, unrounded time", async () => {
    const own = "block own { tempo 240; matrix 0.4/16 { select [ . . . a - - ] } }";
    // It starts at 1.4 samples, so the note runs from 2.6 to 3.8.
    expect(await listed(song("matrix [ 1.4/16 0.15 ] { select [ . own ] }", own))).toEqual(["a 3+1"]);
  });

  test("a block follows its parent until it sets a tempo", async () => {
    const text = song(
      "if (lifetime >= 4) tempo 120; matrix 1 { select [ late ] }",
      `${BEATS} block late : beats { if (lifetime == 12) tempo 480; }`,
    );
    expect(await listed(text)).toEqual([
      "a 0+4",
      "a 4+8",
      ...[12, 14, 16, 18, 20, 22, 24, 26].map((at) => `a ${at}+2`),
    ]);
  });

  test("`tempo tempo * 2` keeps up with its parent's changes", async () => {
    const text = song(
      "if (lifetime >= 4) tempo 120; matrix 1/2 { select [ double ] }",
      `${BEATS} block double : beats { tempo tempo * 2; }`,
    );
    expect(await listed(text)).toEqual(["a 0+2", "a 2+2", "a 4+4", "a 8+4"]);
  });

  test("a tempo may be chosen for each pass", async () => {
    const text = song("matrix 7/8 { select [ slowing ] }", `${BEATS} block slowing : beats { tempo 480 / 2^pass; }`);
    expect(await listed(text)).toEqual(["a 0+2", "a 2+4", "a 6+8"]);
  });

  test("the first and last tempos extend outwards, and a note reads the one at its start", async () => {
    const notes = await slowNotes(song("if (lifetime >= 4) tempo 120; matrix 1/4 { select [ a a ] offset [ -1 1 ] }"));
    expect(notes.map(({ start, length, tempo }) => [start, length, tempo])).toEqual([
      [-16, 4, 240],
      [36, 8, 120],
    ]);
  });

  test("under a ritardando, each note starts where a running sum of the tempos puts it", async () => {
    const text = `instrument a { } ${BEATS}
      block main { tempo 180 * exp(-lifetime / 300000); matrix 3 { select [ beats ] } }`;
    const expected = [0];
    for (let sample = 0, position = 0; expected.length < 12; sample++) {
      const step = (180 * Math.exp(-sample / 300000)) / 240 / 44100;
      const due = expected.length / 4 - position;
      if (due < step) expected.push(Math.round(sample + due / step));
      position += step;
    }
    expect(notesOf(await scoreOf(text)).map(({ start }) => start)).toEqual(expected);
  });

  test("a pass too short for a sample never runs", async () => {
    const tiny = "block tiny { matrix 1/64 { select [ a ] velocity [ pass ] } }";
    expect(await listed(song("matrix 3/16 { select [ tiny ] }", tiny))).toEqual(["a 0+1", "a 1+1 *5", "a 2+1 *9"]);
  });

  test("an empty piece has a score of no length", async () => {
    for (const text of ["block main { }", track("select [ ]"), "dsp d { init: tail 1; } block main { route -> d; }"]) {
      expect(await slowScore(text)).toMatchObject({ length: 0, passLength: 0, buses: [{ end: 0 }] });
    }
  });

  test.each([
    ["block main { matrix 1 { select [ ] } }", "no-tempo", "main"],
    ["block main { if (lifetime > 0) tempo 9; matrix 1 { select [ ] } }", "no-tempo", "main"],
    [song("tempo 3 - lifetime; matrix 1 { select [ a ] }"), "bad-tempo", expect.stringContaining("tempo 3 - lifetime")],
  ])("refuses %s", async (text, code, at) => expect(await refusal(text)).toMatchObject({ code, at }));
});

describe("what is rendered in place of main", () => {
  const root = { kind: "block", name: "beats" } as const;

  test("takes main's first tempo, else 120, and nothing else of main runs", async () => {
    const lines: string[] = [];
    const text = song('print "main"; slow = 60; tempo slow + lifetime;', BEATS);
    expect(await listed(text, { root, print: (line) => lines.push(line) })).toEqual(["a 0+16"]);
    expect(lines).toEqual([]);
    expect(await listed(`instrument a { } ${BEATS}`, { root })).toEqual(["a 0+8"]);
    expect(await slowNotes(text, { root: loneNote("a", 5) })).toMatchObject([{ tempo: 60, length: 5, block: -1 }]);
  });

  test("must exist, and be of the right kind", async () => {
    const missing = await refusal(song("", BEATS), { root: { kind: "block", name: "baets" } });
    expect(missing).toMatchObject({ code: "unknown-class", hint: "did you mean `beats`?" });
    expect(await refusal(song("", BEATS), { root: loneNote("beats", 1) })).toMatchObject({ code: "wrong-kind" });
    expect(await refusal(`instrument a { } ${BEATS}`)).toMatchObject({ code: "no-main" });
  });
});

describe("a clock", () => {
  test("agrees with a table of every sample's tempo", () => {
    const phase = fc.record({
      samples: fc.integer({ min: 1, max: 1500 }),
      tempo: fc.integer({ min: 20, max: 300 }),
      shape: fc.constantFrom(
        () => 0,
        (i: number) => i / 100,
        (i: number) => 5 * Math.sin(i / 9000),
        (i: number) => (i * 7919) % 13,
        (i: number) => Math.floor(i / 10),
      ),
    });
    fc.assert(
      fc.property(fc.array(phase, { minLength: 1, maxLength: 5 }), (phases) => {
        const tempos = phases.flatMap(({ samples, tempo, shape }) =>
          Array.from({ length: samples }, (_, i) => tempo + shape(i)),
        );
        const clock = Clock.steady(100, tempos[0]);
        tempos.forEach((tempo, sample) => {
          if (sample > 0 && tempo !== tempos[sample - 1]) clock.setTempo(sample, tempo);
        });
        let position = 0;
        let worst = 0;
        tempos.forEach((tempo, sample) => {
          const within = position + (0.25 * tempo) / 24000;
          worst = Math.max(
            worst,
            Math.abs(clock.tempoAt(sample) - tempo),
            Math.abs(clock.wholeNotesAt(sample + 0.25) - within),
            Math.abs(clock.sampleAt(within) - sample - 0.25),
          );
          position += tempo / 24000;
        });
        expect(worst).toBeLessThan(1e-7);
      }),
      { numRuns: runs(40) },
    );
  });

  test("keeps a smooth ritardando in under a byte a sample", () => {
    const clock = Clock.steady(44100, 120);
    for (let sample = 1; sample < 500_000; sample++) clock.setTempo(sample, 120 / (1 + sample / 441000));
    expect(clock.bytes).toBeLessThan(500_000);
  });
});
