import fc from "fast-check";
import { parseMidi } from "midi-file";
import { expect, test } from "vitest";
import { exportMidi, renderComposition, scoreComposition } from "../../src/index.js";
import { imported, RATE } from "./programs.js";

const options = { sampleRate: RATE };

async function expectSameNotes(song: string) {
  const { bytes, diagnostics } = await exportMidi(song, options);
  expect(diagnostics).toEqual([]);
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
        Math.abs(other.velocity - note.velocity) < 0.005 &&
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
  expect(ofType(bass, "noteOn")[0].velocity).toBe(64);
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
  await fc.assert(property, { numRuns: 25 });
});

test("a drum on the beat keeps a length that fits no grid", async () => {
  await expectSameNotes("block main { tempo 120; matrix [ 0.137 0.113 ] { select [ kick . kick . ] } }");
});

test("more voices than there are channels", async () => {
  const nested = Array.from(
    { length: 20 },
    (_, n) => `matrix ${40 - 2 * n}/64 { select organ pitch C3 offset ${n}/64 }`,
  );
  await expectSameNotes(`block main { tempo 120; ${nested.join(" ")} }`);
});

test("a slide becomes pitch bend", async () => {
  const [, lead] = await eventsOf(
    "block main { tempo 120; matrix 1/4 { select [ synth - - synth ] pitch [ C3 G3 A2 C3 ] } }",
  );
  const [range] = ofType(lead, "controller").filter(({ controllerType }) => controllerType === 6);
  expect(ofType(lead, "pitchBend").map(({ value }) => (value / 8192) * range.value)).toEqual([7, -3, 0]);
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
  for (const [index, level] of before.entries()) expect(after[index]).toBeCloseTo(level, 2);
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
