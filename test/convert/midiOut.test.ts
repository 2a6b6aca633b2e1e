import fc from "fast-check";
import { parseMidi } from "midi-file";
import { expect, test } from "vitest";
import { exportMidi, renderComposition, scoreComposition } from "../../src/index.js";
import { runs } from "../support/scale.js";
import { heardNotes } from "./exportedNotes.js";
import { imported, RATE } from "./programs.js";

const options = { sampleRate: RATE };

async function expectSameNotes(song: string, warnings: string[] = []) {
  const { bytes, diagnostics } = await exportMidi(song, options);
  expect(diagnostics.map(({ code }) => code)).toEqual(warnings);
  const [before, after] = await Promise.all(
    [song, await imported("s.mid", bytes)].map(async (text) => (await scoreComposition(text, options)).notes),
  );
  expect(after.length).toBe(before.length);
  const unmatched = [...after];
  for (const note of before) {
    const index = unmatched.findIndex(
      (other) =>
        other.instrument === note.instrument &&
        Math.abs(other.pitch - note.pitch) < 0.01 &&
        Math.abs(other.velocity - note.velocity) < 0.009 &&
        Math.abs(other.start - note.start) <= 0.002 * RATE &&
        Math.abs(other.start + other.length - note.start - note.length) <= 0.002 * RATE,
    );
    expect(index, JSON.stringify(note)).not.toBe(-1);
    unmatched.splice(index, 1);
  }
}

const eventsOf = async (song: string, more = {}) =>
  parseMidi((await exportMidi(song, { ...options, ...more })).bytes).tracks;
const ofType = (events, type: string) => events.filter((event) => event.type === type);

test("a track for the tempo, and one for each instrument", async () => {
  const song = `instrument bas_ø : pluck { }  instrument boom : kick { }
    block main { tempo 100; matrix 1/4 { select [ bas_ø ] pitch [ C3 - [E3 G3] ] velocity [ 0.5 ]  select [ . boom ] } }`;
  const [conductor, bass, drum] = await eventsOf(song);
  expect(ofType(conductor, "setTempo")).toMatchObject([{ microsecondsPerBeat: 600_000 }]);
  expect(Buffer.from(ofType(bass, "trackName")[0].text, "latin1").toString()).toBe("bas_ø");
  expect(ofType(bass, "programChange")).toMatchObject([{ programNumber: 24 }]);
  expect(bass.filter(({ type }) => /^note/.test(type)).map((own) => [own.deltaTime, own.type, own.noteNumber])).toEqual(
    [
      [0, "noteOn", 60],
      [960, "noteOff", 60],
      [0, "noteOn", 64],
      [0, "noteOn", 67],
      [480, "noteOff", 64],
      [0, "noteOff", 67],
    ],
  );
  expect(ofType(bass, "noteOn")[0].velocity).toBe(90);
  expect(ofType(drum, "noteOn")).toMatchObject([{ channel: 9, noteNumber: 36, deltaTime: 480 }]);
});

test("any song comes back with the same notes", async () => {
  const pitches = fc.array(fc.constantFrom("C3", "C3", "F#1", "{ C3, Eb4 }", "C0 - 5", "A3 + 0.3", "rest", "hold"), {
    maxLength: 10,
  });
  const part = fc.record({
    instrument: fc.constantFrom("organ", "pluck", "synth"),
    frame: fc.constantFrom("1/4", "1/16", "1/12", "1/7", "3/8", "[ 1/6 1/12 ]", "0.0371"),
    offset: fc.constantFrom(0, 0, 0.013, 0.25),
    velocity: fc.integer({ min: 2, max: 100 }),
    pitches,
  });
  const tempo = fc.constantFrom(
    "120",
    "93.7",
    "230",
    "if (position < 0.7) 140 else 65",
    "160 - 20 * min(position, 3)",
    "3",
  );
  const property = fc.asyncProperty(fc.array(part, { minLength: 1, maxLength: 4 }), tempo, async (parts, bpm) => {
    const matrices = parts.map(
      (own) =>
        `matrix ${own.frame} { select ${own.instrument} pitch { ${["D3", ...own.pitches]} } velocity ${own.velocity / 100} offset ${own.offset} }`,
    );
    await expectSameNotes(
      `block main { tempo ${bpm}; ${matrices.join("\n")} matrix ${parts[0].frame} { select [ kick . snare closed_hat - tom ] } }`,
    );
  });
  await fc.assert(property, { numRuns: runs(25) });
});

test("a drum on the beat keeps a length that fits no grid", async () => {
  await expectSameNotes("block main { tempo 120; matrix [ 0.137 0.113 ] { select [ kick . kick . ] } }");
});

test("more voices than there are channels", async () => {
  const nested = Array.from(
    { length: 20 },
    (_, n) => `matrix ${40 - 2 * n}/64 { select organ pitch C3 offset ${n}/64 }`,
  );
  await expectSameNotes(`block main { tempo 120; ${nested.join(" ")} }`, ["midi-ports"]);
});

const heard = async (matrices: string) =>
  heardNotes((await exportMidi(`block main { tempo 120; ${matrices} }`, options)).bytes);

test("a legato change becomes pitch bend", async () => {
  const notes = await heard("matrix 1/4 { select [ synth - - synth ] pitch [ C3 G3 A2 C3 ] }");
  expect(notes.map(({ states }) => states.map(({ bend }) => bend))).toEqual([[0, 7, -3], [0]]);
});

test("every note keeps its own length, program, volume and pan, whatever sounds beside it", async () => {
  const SIDES = [
    { rows: "", volume: 100, pan: 64 },
    { rows: "gain 0.25", volume: 50, pan: 64 },
    { rows: "pan -1", volume: 84, pan: 1 },
  ];
  const PROGRAMS = { organ: 16, synth: 80, kick: 0, snare: 0 };
  const played = fc.record({
    name: fc.constantFrom(...Object.keys(PROGRAMS)),
    side: fc.constantFrom(...SIDES),
    start: fc.nat(12),
    length: fc.integer({ min: 1, max: 6 }),
  });
  const property = fc.asyncProperty(fc.array(played, { minLength: 1, maxLength: 12 }), async (notes) => {
    const matrices = notes.map(
      ({ name, side, start, length }) => `matrix ${length}/8 { select ${name} offset ${start}/8 ${side.rows} }`,
    );
    const found = (await heard(matrices.join(" "))).map(({ name, program, start, end, states }) =>
      [name, program, 8 * start, 8 * end, ...states.flatMap(({ volume, pan }) => [volume, pan])].join(),
    );
    const expected = notes.map(({ name, side, start, length }) =>
      [name, PROGRAMS[name], start, start + length, side.volume, side.pan].join(),
    );
    expect(found.sort()).toEqual(expected.sort());
  });
  await fc.assert(property, { numRuns: runs(30) });
});

test("drums that agree stay on channel 10, and a ringing one keeps its channel to itself", async () => {
  const drums = await heard("matrix 1/16 { select [ cymbal . kick . ] select [ snare . . clap ] gain [ 1 1 1 0.5 ] }");
  expect(drums.map(({ channel }) => channel === 9)).toEqual([true, true, true, false]);
});

test("instruments that take turns share the channels of one port", async () => {
  const names = Array.from({ length: 20 }, (_, n) => `i${n}`);
  const classes = names.map((name, n) => `instrument ${name} : ${n < 15 ? "organ" : "synth"} { }`).join(" ");
  const { bytes, diagnostics } = await exportMidi(
    `${classes} block main { tempo 120; matrix 1/4 { select [ ${names.join(" ")} ] } }`,
  );
  expect(diagnostics).toEqual([]);
  expect(heardNotes(bytes).map(({ program }) => program)).toEqual(names.map((_, n) => (n < 15 ? 16 : 80)));
});

test("gain and pan come back", async () => {
  const song =
    "block main { tempo 120; matrix 1 { select [ organ . organ ] pitch A3 gain [ 1 1 0.25 ] pan [ -1 0 0.5 ] } }";
  const levels = async (source, path: string) => {
    const { channelData } = await renderComposition(source, { ...options, path });
    return channelData.flatMap((side) =>
      [1, 5].map((second) => Math.max(...side.subarray(second * RATE, (second + 0.5) * RATE))),
    );
  };
  const [before, after] = [await levels(song, "s.dim"), await levels((await exportMidi(song, options)).bytes, "s.mid")];
  // Volume and pan have 128 steps each.
  for (const [index, level] of before.entries())
    expect(Math.abs(after[index] - level)).toBeLessThan(0.03 * level + 1e-6);
});

test("a range and a solo choose the notes", async () => {
  const song = "block main { tempo 120; matrix 1/4 { select [ organ ] pitch [ C3 D3 - E3 ]  select [ kick ] * 4 } }";
  const tracks = await eventsOf(song, { from: "0.5w", solo: "organ" });
  expect(tracks.slice(1).flatMap((own) => ofType(own, "noteOff"))).toMatchObject([
    { noteNumber: 62, deltaTime: 480 },
    { noteNumber: 64 },
  ]);
});

test("what MIDI can't hold is said, and a song of no notes is refused", async () => {
  const { diagnostics } = await exportMidi(
    "block main { tempo 60; matrix 1 { select organ pitch { C9 + 9 } velocity 2 } }",
  );
  expect(diagnostics[0].message).toMatch(/pitches beyond .* and velocities/);
  await expect(exportMidi("block main { tempo 60; matrix 1 { select [ . ] } }")).rejects.toThrow("no notes");
});
