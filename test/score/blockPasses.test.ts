import { expect, test } from "vitest";
import { notesOf, scoreOf } from "../support/render.js";

const PASSES = 1500;

/** Each pass takes a quarter of a second, and is charged for a row of this many entries. */
const song = (entries, run) => `
  instrument i { output 0; }
  block loop { init: held = [ 0 ]; run: ${run} matrix 1/4 { select i velocity { pass } } }
  block wide { init: held = [ 0 ]; run: ${run} matrix 1/4 { select i velocity { pass } wave { [ pass ] * ${entries} } } }
  block main { tempo 240; matrix ${PASSES}/4 { select ${entries > 1 ? "wide" : "loop"} } }`;

test.each([
  ["pauses between its passes", 1, ""],
  ["can't pause, since its tempo might change", 1, "tempo 240 + 0 * pass;"],
  ["pauses, until its variables grow", 1, "if (pass == 700) held = [ 0 ] * 20000;"],
  ["pauses, and then has more passes than it can keep", 2000, "if (pass == 100) held = [ 0 ] * 20000;"],
])("a block that %s plays each once, in order", async (_, entries, run) => {
  const notes = notesOf(await scoreOf(song(entries, run), { sampleRate: 8000 }));
  expect(notes.map(({ start, velocity }) => [start, velocity])).toEqual(
    Array.from({ length: PASSES }, (_, pass) => [2000 * pass, pass]),
  );
});

test("a note's end follows a tempo that a much later pass sets", async () => {
  const text = `instrument i { output 0; }
    block loop { tempo if (pass < 1000) 240 else 120; matrix 1/4 { select i offset 500 } }
    block main { tempo 240; matrix 1000 { select loop } }`;
  // 1,000 passes of a quarter of a second, and 1,000 of half a second.
  expect(notesOf(await scoreOf(text, { sampleRate: 8000 }))[0].start).toBe(8000 * (250 + 500));
});
