// What moves: tempo, meter, bend, volume, expression and pan, on the way in and on the way out.
import fc from "fast-check";
import { parseMidi } from "midi-file";
import { describe, expect, test } from "vitest";
import { internalScore } from "../../src/api/compositions.js";
import { exportMidi, renderComposition, scoreComposition } from "../../src/index.js";
import { valueAt } from "../../src/runtime/curve.js";
import { runs } from "../support/scale.js";
import { rms } from "../support/signals.js";
import { heardNotes } from "./exportedNotes.js";
import { bend, control, type Event, meta, note, single, tempo } from "./midiFiles.js";
import { imported, RATE, series } from "./programs.js";

/** At 120 beats a minute. */
const SECOND = 960;
const ORGAN: Event = [0, 192, 16];
const textOf = async (...events: Event[]) => (await imported("t.mid", single(...events))).replace(/\s+/g, " ");
const scoreOf = async (text: string) => internalScore(await scoreComposition(text, { sampleRate: RATE }));
const importedScore = async (...events: Event[]) => scoreOf(await imported("t.mid", single(...events)));
const signature = (tick: number, beats: number, unit: number) => meta(tick, 88, [beats, Math.log2(unit), 24, 8]);

describe("in", () => {
  test("a swell from expression 0 is heard, and is a few slides", async () => {
    const swell = series(128, (n) => n).map((n) => control(Math.round((n * SECOND) / 127), 11, n));
    const events = [ORGAN, ...swell, ...note(0, 2 * SECOND, 69)];
    const played = async (own: Event[]) =>
      (await renderComposition(single(...own), { path: "t.mid", sampleRate: RATE })).channelData[0];
    const [swelling, steady] = [await played(events), await played([ORGAN, ...note(0, 2 * SECOND, 69)])];
    for (const seconds of [0.25, 0.5, 0.75, 1.5]) {
      const around = (samples) => rms(samples.subarray((seconds - 0.01) * RATE, (seconds + 0.01) * RATE));
      expect(Math.sqrt(around(swelling) / around(steady))).toBeCloseTo(Math.min(seconds, 1), 1.5);
    }
    expect((await textOf(...events)).match(/~/g).length).toBeLessThan(12);
  });

  test("a held note has each bend, volume and pan by its tick, and keeps one that stands", async () => {
    const changes = fc.uniqueArray(fc.tuple(fc.nat(3000), fc.constantFrom(7, 10, 11, -1), fc.nat(127)), {
      maxLength: 40,
      selector: ([tick]) => tick,
    });
    const property = fc.asyncProperty(changes, async (all) => {
      const events = all.map(([tick, type, value]) =>
        type < 0 ? bend(tick, value / 64 - 1) : control(tick, type, value),
      );
      const { notes } = await importedScore(ORGAN, ...events, ...note(0, 4000, 60, 64));
      const { left, right, motion, pitch, moving } = notes.get(0);
      const settings = { 7: 100, 10: 64, 11: 127, [-1]: 64 };
      for (const [tick, type, value] of [...all.toSorted((a, b) => a[0] - b[0]), [3999, 0, 0]]) {
        settings[type] = value;
        const sample = Math.round((tick * RATE) / SECOND);
        const sides = [left * valueAt(motion?.left ?? 1, sample), right * valueAt(motion?.right ?? 1, sample)];
        const level = (settings[7] / 100) * (settings[11] / 127);
        const angle = (Math.PI / 2) * (Math.max(0, settings[10] - 1) / 126);
        // Between two of its own changes, a setting may be on its way.
        const checks = (...types: number[]) => type === 0 || types.includes(type);
        if (checks(7, 10, 11))
          expect(Math.abs(Math.sqrt(Math.hypot(...sides) / Math.SQRT2) - level)).toBeLessThan(0.02);
        if (checks(10) && level > 0.1) expect(Math.abs(Math.atan2(sides[1], sides[0]) - angle)).toBeLessThan(0.03);
        if (checks(-1))
          expect(Math.abs(valueAt(moving[0]?.curve ?? pitch, sample) - 34 - settings[-1] / 32)).toBeLessThan(0.05);
      }
    });
    await fc.assert(property, { numRuns: runs(12), endOnFailure: true });
  });

  test("a lone step is a slide of 5 ms, which doesn't click", async () => {
    expect(await textOf(control(SECOND, 7, 50), ...note(0, 2 * SECOND, 60))).toMatch(
      /ticks\(\[ 955 5 960 \]\).* gain \[ 1 1~0.25 0.25 \]/,
    );
  });

  test("sends go to buses, and a file with none has no bus", async () => {
    const events = [control(0, 91, 127), control(0, 93, 0), ...note(0, 480, 60)];
    const { buses } = await importedScore(...events);
    expect(buses.flatMap(({ name }) => name ?? [])).toEqual(["hall"]);
    expect(await textOf(...note(0, 480, 60))).not.toContain("bus");
  });

  test("hi-hats stop each other, and no other drum", async () => {
    const { notes } = await importedScore(...[46, 49, 42].flatMap((key, index) => note(120 * index, 60, key, 99, 9)));
    expect([0, 1, 2].map((index) => notes.get(index).chokedAt)).toEqual([RATE / 4, undefined, undefined]);
  });

  test("tempos are a row, and one meter is a statement", async () => {
    const text = await textOf(signature(0, 6, 8), tempo(0, 500_000), tempo(720, 1e6), ...note(0, 1440, 60));
    expect(text).toContain("meter 6/8;");
    expect(text).toContain("matrix 3/8 { tempo [ 120 60 ] }");
  });

  test("bars follow every time signature, an upbeat's too", async () => {
    const signatures = [signature(0, 3, 4), signature(480, 3, 4), signature(1920, 3, 4), signature(3360, 6, 8)];
    const { bars } = await importedScore(...signatures, ...note(0, 9000, 60));
    expect(series(5, (bar) => (bars.sampleAt(bar) / RATE) * SECOND)).toEqual([0, 480, 1920, 3360, 4800]);
    expect(bars.sectionAt(5 * RATE).meter).toEqual({ beats: 6, unit: 8 });
  });

  test.each<[number[], string]>([
    [[480, 160, 160, 160, 960], "matrix 1/4 { select [ piano ] pitch [ C3 (C#3 D3 D#3) E3 - ] }"],
    [[160, 320, 96, 384, 480], "matrix 1/4 { select [ piano ] pitch [ (C3 C#3 -) (D3 D#3 - - -) E3 ] }"],
    [[120, 120, 240, 120, 120], "matrix 1/16 { select [ piano ] pitch [ C3 C#3 D3 - D#3 E3 ] }"],
  ])("notes of %j ticks are split where that is shorter", async (lengths, expected) => {
    const starts = lengths.map((_, index) => lengths.slice(0, index).reduce((sum, own) => sum + own, 0));
    const text = await textOf(...lengths.flatMap((length, index) => note(starts[index], length, 60 + index)));
    expect(text.replace(/\w*piano\w*/g, "piano")).toContain(expected);
  });
});

describe("out", () => {
  const bytesOf = async (song: string, options = {}) =>
    (await exportMidi(song, { sampleRate: RATE, ...options })).bytes;
  const heard = async (body: string, more = "") =>
    heardNotes(await bytesOf(`block main { tempo 120; ${body} } ${more}`));
  const stateAt = ({ states }, wholeNotes: number) => states.findLast(({ at }) => at <= wholeNotes + 1e-9);

  async function conductor(song: string, type: string, options = {}) {
    const { tracks, header } = parseMidi(await bytesOf(song, options));
    let tick = 0;
    const timed = tracks[0].map((event) => {
      tick += event.deltaTime;
      return { ...event, at: tick / header.ticksPerBeat / 4 };
    });
    return timed.filter((event) => event.type === type);
  }

  test("slides of pitch, gain and pan become bend, volume and pan", async () => {
    const [glide] = await heard("matrix 1 { select organ pitch C3~G3 }");
    const [fade] = await heard("matrix 1 { select organ gain 0~1 }");
    const [sweep] = await heard("matrix 1 { select organ pan -1~1 }");
    for (const at of [0, 0.25, 0.5, 0.75]) {
      expect(stateAt(glide, at).bend).toBeCloseTo(7 * at, 2);
      expect(stateAt(fade, at).volume).toBe(Math.round(100 * Math.sqrt(at)));
    }
    expect([0, 0.5, 0.999].map((at) => stateAt(sweep, at).pan)).toEqual([1, 64, expect.closeTo(127, -0.5)]);
  });

  test("a fade of a routed block reaches its notes, which stay on one channel", async () => {
    const verse = "block verse { route -> chorus; matrix 1/28 { select organ pitch [ C3 E3 G3 B3 ] } }";
    const notes = await heard("matrix 1 { select verse gain 1~0 }", verse);
    expect(new Set(notes.map(({ channel }) => channel)).size).toBe(1);
    expect(stateAt(notes[21], 0.75).volume).toBe(50);
  });

  test("a choked note ends there, with no fade", async () => {
    const notes = await heard("matrix 1 { select organ choke_group 1 select organ pitch D3 offset 1/4 choke_group 1 }");
    expect(notes.map(({ end, channel, states }) => [end, channel, states.length])).toEqual([
      [0.25, 0, 1],
      [1.25, 0, 1],
    ]);
  });

  test("the tempo row becomes tempo events", async () => {
    const song = "block main { matrix [ 3/8 5/8 1 ] { tempo [ 120 60 60~120 ] select [ organ ] * 3 } }";
    const tempos = await conductor(song, "setTempo");
    expect(tempos.slice(0, 2).map(({ at, microsecondsPerBeat }) => [at, microsecondsPerBeat])).toEqual([
      [0, 500_000],
      [3 / 8, 1_000_000],
    ]);
    const seconds = tempos.reduce(
      (sum, own, i) => sum + ((tempos[i + 1]?.at ?? 2) - own.at) * 4e-6 * own.microsecondsPerBeat,
      0,
    );
    expect(seconds).toBeCloseTo(0.75 + 2.5 + 4 * Math.LN2, 3);
  });

  test("meters become time signatures, in a range too", async () => {
    const song = `block odd { meter 7/8; matrix 7/8 { select organ } }
      block main { tempo 100; meter 3/4; matrix [ 3/2 7/8 3/4 ] { select [ . odd . ] } }`;
    const signatures = async (options) =>
      (await conductor(song, "timeSignature", options)).map((own) => `${own.at} ${own.numerator}/${own.denominator}`);
    expect(await signatures({})).toEqual(["0 3/4", "1.5 7/8", "2.375 3/4"]);
    expect(await signatures({ from: "0.5w", to: "2w" })).toEqual(["0 3/4", "0.25 3/4", "1 7/8"]);
    const { diagnostics } = await exportMidi(song.replace("7/8;", "4/3;"));
    expect(diagnostics[0].message).toContain("the meter 4/3 is left out");
  });
});
