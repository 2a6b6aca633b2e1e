import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { insertionAt } from "../../../src/hosts/live/page/recording/insertion.js";
import { matrixLines } from "../../../src/hosts/live/page/recording/matrixText.js";
import { checkComposition, scoreComposition } from "../../../src/index.js";
import { openSong } from "../../../src/tools/editor/song.js";
import { runs } from "../../support/scale.js";

const TONE = "instrument tone { output 0; }";
const FORM = { division: 16, barLength: 1, offset: 0 };
const played = (start, end, pitch, velocity = 1) => ({ start, end, pitch, velocity, instrument: "tone" });

/** Each note as its start and length in sixteenths, and its pitch. */
async function heard(lines) {
  const song = `${TONE} block main { tempo 60; ${lines.join("\n")} }`;
  const { notes, diagnostics } = await scoreComposition(song, { sampleRate: 8000 });
  expect(diagnostics).toEqual([]);
  return notes.map(({ start, length, pitch }) => [start / 2000, length / 2000, pitch]).sort((a, b) => a[2] - b[2]);
}

describe("a recorded matrix", () => {
  it("plays each note on its nearest frame, however they overlap", async () => {
    const note = fc.tuple(fc.nat(40), fc.integer({ min: 0, max: 30 }), fc.integer({ min: -4, max: 4 }), fc.nat(9));
    const property = fc.asyncProperty(fc.array(note, { minLength: 1, maxLength: 8 }), async (drawn) => {
      // Lengths three frames apart, since a chord's notes end together.
      const notes = drawn.map(([frame, length, error, force], index) => {
        const start = (frame + error / 10) / 16;
        return played(start, start + (3 * length + 1) / 16, 30 + index, (force + 1) / 10);
      });
      const expected = drawn.map(([frame, length], index) => [frame, 3 * length + 1, 30 + index]);
      expect(await heard(matrixLines(notes, FORM))).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: runs(25) });
  });

  it("gives a tap a whole frame, and starts where it was played", async () => {
    expect(await heard(matrixLines([played(0.25, 0.251, 36)], { ...FORM, offset: 2 }))).toEqual([[36, 1, 36]]);
  });

  it("may be put in with the cursor anywhere", async () => {
    const song = `// A song.\n${TONE} // Quiet.\nblock main {\ninit: x = 1;\nrun: tempo 60; matrix 1 { select tone gain x } }\n`;
    const outline = openSong(song, { path: "song.dim" }).outline();
    const texts = new Set<string>();
    for (let cursor = 0; cursor <= song.length; cursor++) {
      const { at, text } = insertionAt(song, outline, cursor, () => matrixLines([played(0, 1, 36)], FORM));
      texts.add(song.slice(0, at) + text + song.slice(at));
    }
    expect(texts.size).toBe(5);
    for (const text of texts) expect((await checkComposition(text)).ok, text).toBe(true);
  });
});
