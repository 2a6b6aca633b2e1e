// What plays a MIDI file: the prelude, or a SoundFont.
import { describe, expect, test } from "vitest";
import { importComposition, renderComposition } from "../../src/index.js";
import { amplitudeAt, cents, decibels, during, frequencyNear, peak, RATE } from "../prelude/measure.js";
import { withFiles } from "../support/banks.js";
import { rms, sine } from "../support/signals.js";
import { soundFont, toneFont } from "../support/soundFonts.js";
import { bend, control, type Event, note, registered, single } from "./midiFiles.js";
import { imported, series } from "./programs.js";

/** At 120 beats a minute. */
const SECOND = 960;
const program = (tick: number, number: number, channel = 0): Event => [tick, 192 + channel, number];

describe("the prelude", () => {
  test("has an instrument for every program and drum", async () => {
    const programs = series(128, (n) => n).flatMap((n) => [program(120 * n, n), ...note(120 * n, 120, 60)]);
    const drums = series(128, (n) => n).flatMap((key) => note(120 * key, 120, key, 100, 9));
    const text = await imported("t.mid", single(...programs, ...drums));
    for (const line of ["grand_piano = piano;", "violin = bowed_string;", "clarinet = reed;", "hi_hat = metal_hat;"])
      expect(text).toContain(`const ${line}`);
  });

  test("follows General MIDI's curve of velocity", async () => {
    const file = single(program(0, 16), ...note(0, SECOND / 2, 69, 127), ...note(SECOND, SECOND / 2, 69, 32));
    const [left] = (await renderComposition(file, { path: "t.mid" })).channelData;
    const fall = decibels(rms(during(left, 1.1, 1.4)) / rms(during(left, 0.1, 0.4)));
    expect(fall).toBeCloseTo(40 * Math.log10(32 / 127), 0);
  });
});

describe("a SoundFont", () => {
  /** Each preset has a tuning of its own. */
  const GM = toneFont([
    [0, 0, "Piano"],
    [0, 40, "Violin", { coarseTune: 1 }],
    [8, 40, "Slow Violin", { coarseTune: 2 }],
    [0, 48, "Wet", { reverbEffectsSend: 300 }],
    [0, 50, 'reverb"; }\n'],
    [128, 0, "Standard", { coarseTune: 3 }],
    [128, 8, "Room", { coarseTune: 4 }],
  ]);
  const optionsWith = (bank) => withFiles({ "gm.sf2": bank }, { path: "t.mid", soundfont: "gm.sf2" });
  const played = async (events: Event[], bank = GM) => {
    const { channelData, diagnostics } = await renderComposition(single(...events), optionsWith(bank));
    const [left, right = left] = channelData;
    return { left, right, warnings: diagnostics.map(({ message }) => message) };
  };
  const textOf = async (...events: Event[]) =>
    (await imported("t.mid", single(...events), { soundfont: "gm.sf2", readFile: () => GM })).replace(/\s+/g, " ");
  const semitonesAt = (samples, seconds, near) =>
    cents(frequencyNear(during(samples, seconds, seconds + 0.2), 441 * 2 ** (near / 12)), 441) / 100;
  const HELD = note(0, SECOND, 69);

  test.each([
    ["a program", [program(0, 40), ...HELD], 1],
    ["a variation", [control(0, 0, 8), program(0, 40), ...HELD], 2],
    ["the usual sound of a missing variation", [control(0, 0, 9), program(0, 40), ...HELD], 1],
    ["the standard kit", note(0, SECOND, 69, 127, 9), 3],
    ["another kit", [program(0, 8, 9), ...note(0, SECOND, 69, 127, 9)], 4],
    ["a bend in its range", [...registered(0, 0, 12), ...HELD, bend(200, -0.5)], -6],
    ["a bend of drums", [...note(0, SECOND, 69, 127, 9), bend(200, 0.5, 9)], 4],
  ])("plays %s", async (_, events, semitones) => {
    const { left, warnings } = await played(events);
    expect(semitonesAt(left, 0.5, semitones)).toBeCloseTo(semitones, 2);
    expect(warnings).toEqual([]);
  });

  test.each([
    ["volume", 7, 100],
    ["expression", 11, 127],
  ])("follows the square of the %s during a note", async (_, controller, usual) => {
    const { left } = await played([...HELD, control(SECOND / 2, controller, 50)]);
    const ratio = amplitudeAt(during(left, 0.6, 0.9), 441) / amplitudeAt(during(left, 0.1, 0.4), 441);
    expect(ratio).toBeCloseTo((50 / usual) ** 2, 2);
  });

  test("pans with constant power", async () => {
    const { left, right } = await played([...HELD, control(SECOND / 2, 10, 0)]);
    expect(rms(during(left, 0.6, 0.9)) / rms(during(left, 0.1, 0.4))).toBeCloseTo(Math.SQRT2, 2);
    expect(peak(during(right, 0.6, 0.9))).toBeLessThan(1e-4);
  });

  test("has vibrato of 50 cents at the top of the modulation wheel", async () => {
    const { left } = await played([control(0, 1, 127), ...HELD]);
    const crossings = [...left.subarray(0, RATE).keys()]
      .filter((at) => left[at] < 0 && left[at + 1] >= 0)
      .map((at) => at + left[at] / (left[at] - left[at + 1]));
    const pitches = crossings.slice(1).map((at, index) => cents(RATE / (at - crossings[index]), 441));
    expect(Math.abs(Math.max(...pitches) - 50)).toBeLessThan(3);
  });

  test("holds a note under the sustain pedal", async () => {
    const { left } = await played([
      control(0, 64, 127),
      ...note(0, 100, 69),
      control(SECOND / 2, 64, 0),
      [SECOND, 176, 7, 100],
    ]);
    expect(rms(during(left, 0.3, 0.45))).toBeGreaterThan(0.1);
    expect(peak(during(left, 0.55, 1))).toBeLessThan(1e-4);
  });

  test("sends to buses what the preset and the controllers ask for, and has none otherwise", async () => {
    expect(await textOf(...HELD)).not.toContain("bus");
    const text = await textOf(program(0, 48), control(0, 91, 127), control(0, 93, 127), ...HELD);
    expect(text).toMatch(/bus hall -> reverb.*bus doubler -> chorus.*-> hall \[ 0.5 \] -> doubler \[ 0.2 \]/);
  });

  test("sends each drum as its own zone says", async () => {
    const zones = [0, 200, 800].map((reverbEffectsSend, index) => ({
      keyRange: [69 + index, 69 + index],
      overridingRootKey: 69 + index,
      reverbEffectsSend,
      sampleID: 0,
    }));
    const kit = soundFont({
      samples: [{ values: sine(2000, 441, RATE, 0.1) }],
      instruments: [zones],
      presets: [{ bank: 128, zones: [{ instrument: 0 }] }],
    });
    const { left } = await played(
      zones.flatMap((_, index) => note(3 * index * SECOND, 480, 69 + index, 127, 9)),
      kit,
    );
    const [dry, some, much] = zones.map((_, index) => rms(during(left, 3 * index + 0.1, 3 * index + 1)));
    expect(dry).toBe(0);
    expect(decibels(much / some)).toBeGreaterThan(9);
  });

  test("is named at the top, with a line for each sound and drum", async () => {
    expect(await textOf(program(0, 40), ...HELD, ...note(0, 480, 36, 127, 9))).toMatch(
      /^[^{]*\{ addwave default "gm.sf2"; \} const violin = soundfont\(preset = 40\); .* const standard_kit = soundfont\(bank = 128, preset = 0\); .* const bass_drum = C1; block main/,
    );
  });

  test("can't break the text with a preset's name", async () => {
    expect(await textOf(program(0, 50), ...HELD)).toContain("soundfont(preset = 50)");
  });

  test("of one preset plays every program, and leaves out the drums", async () => {
    const { left, warnings } = await played([program(0, 40), ...HELD, ...note(0, SECOND, 81, 127, 9)], toneFont());
    expect(amplitudeAt(left, 441)).toBeGreaterThan(100 * amplitudeAt(left, 882));
    expect(warnings).toEqual(["left out: drums (the bank has no kit)"]);
  });

  test("is among the files that an import has read", async () => {
    expect((await importComposition(single(...HELD), optionsWith(GM))).files).toEqual(["gm.sf2"]);
  });
});
