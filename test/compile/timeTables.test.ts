// Formulas of `lifetime` that are worked out once for all notes.
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { InstanceSurvey } from "../../src/compile/accuracy/survey.js";
import { forEachInstruction } from "../../src/compile/ir/ir.js";
import { liveIn } from "../../src/compile/ir/liveness.js";
import { expectAgreement, optimisedTest } from "../support/kernels.js";
import { numericSong } from "../support/numericSongs.js";
import { runs, SCALED_TIMEOUT } from "../support/scale.js";

/** A song that earns a table is too long for the evaluator. */
const withTablesOf = (samples: number) =>
  vi.spyOn(InstanceSurvey.prototype, "tableSamples", "get").mockReturnValue(samples);
afterEach(() => void vi.restoreAllMocks());

async function tablesIn(song: string) {
  const { later } = await optimisedTest(song);
  const tables = new Set();
  forEachInstruction(later.body, (step) => {
    if (liveIn(later).has(step) && step.operands[1]?.operation === "cycle") tables.add(step.operands[0].known);
  });
  tables.delete(undefined);
  return tables.size;
}

/** A resonance hears it, so no error has a bound. */
const underResonance = (song: string) =>
  `${song.replace(/(block main \{ tempo [\d.]+;)/, "$1 route -> rings;")} dsp rings { output lowpass(input, 900, 2); }`;

/** A whole note is 5,000 samples. */
const chords = (body: string, wholeNotes = 1) => `instrument test { init: y = 0; run: t = lifetime / 1000; ${body} }
  block main { tempo 2116.8; matrix 1 { select test pitch [ [ C1 D1 E1 ] ] * ${wholeNotes} } }`;

test.each([
  ["output exp(-t) * selected_velocity;", 0, 1],
  ["output sin(t) * sin(t * selected_pitch:note) * 0.5 ^ t;", 0, 2],
  ["y += (1 + sin(t) / 9 - y) * 0.1; output y;", 1, 1],
  ["y += (sin(t * selected_pitch:note) - y) * 0.1; output y;", 0, 0],
  ["output if (sin(t) > 0.5) floor(3 * cos(t)) * selected_pitch:note else 0;", 2, 2],
])("`%s` has %d tables, and %d under a resonance", async (body, plain, resonant) => {
  withTablesOf(8192);
  expect([await tablesIn(chords(body)), await tablesIn(underResonance(chords(body)))]).toEqual([plain, resonant]);
  expect(await expectAgreement(underResonance(chords(body)))).toBeUndefined();
});

test("only notes that read each entry many times get a table", async () => {
  const body = "y += (sin(t) - y) * 0.1; output y;";
  expect([await tablesIn(chords(body, 200)), await tablesIn(chords(body, 300))]).toEqual([0, 1]);
});

test.each([true, false])(
  "random songs agree, past a table's end too, stateless: %s",
  SCALED_TIMEOUT,
  async (stateless) => {
    withTablesOf(201);
    const songs = numericSong({ stateless }).map(underResonance);
    const agrees = async (song: string) => void (await expectAgreement(song));
    await fc.assert(fc.asyncProperty(songs, agrees), { numRuns: runs(40) });
    let tables = 0;
    for (const song of fc.sample(songs, 20)) tables += await tablesIn(song);
    expect(tables).toBeGreaterThan(0);
  },
);
