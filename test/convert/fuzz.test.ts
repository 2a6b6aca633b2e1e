// Whatever an importer is given, it gives a sound song or a diagnostic of its own.
import fc from "fast-check";
import { expect, test } from "vitest";
import { analyse } from "../../src/analysis/analyse.js";
import { importFormatOf } from "../../src/convert/formats.js";
import { translate } from "../../src/convert/translate.js";
import { DimhcsError } from "../../src/diagnostics/diagnostic.js";
import { runs } from "../support/scale.js";
import { ascii, control, meta, midi, note, tempo, track } from "./midiFiles.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);

async function isAccepted(path: string, content: string | Uint8Array, isDirect: boolean) {
  const request = {
    path,
    content,
    isDirect,
    loadInclude: async () => ({ path: "empty", text: "" }),
    pathTo: (written) => written,
  };
  const translation = await translate(importFormatOf(path), request).catch((error) => {
    if (!(error instanceof DimhcsError)) throw error;
    for (const { message } of error.diagnostics)
      expect(message).not.toMatch(/undefined|mismatched|viable|expected ,|or ,| {2}or /);
  });
  if (!translation) return false;
  const { diagnostics } = await analyse(translation.source);
  expect(
    diagnostics
      .filter(({ severity }) => severity === "error")
      .map(({ message, sourceLine }) => `${message}: ${sourceLine}`),
  ).toEqual([]);
  return true;
}

/** Each edit puts some items of the original, or none, in place of a few others. */
async function survivesEdits<Item>(
  path: string,
  original: Item[],
  others: fc.Arbitrary<Item>,
  join: (items: Item[]) => string | Uint8Array,
) {
  const place = fc.noBias(fc.nat(original.length - 1));
  const edit = fc.tuple(
    place,
    fc.constantFrom(0, 1, 1, 1, 3),
    fc.array(
      fc.oneof(
        others,
        place.map((at) => original[at]),
      ),
      { maxLength: 1 },
    ),
  );
  const outcomes = new Set([await isAccepted(path, join(original), false)]);
  expect([...outcomes]).toEqual([true]);
  const property = fc.asyncProperty(
    fc.array(edit, { minLength: 1, maxLength: 2 }),
    fc.boolean(),
    async (edits, isDirect) => {
      const items = edits.reduce((edited, [at, count, inserted]) => edited.toSpliced(at, count, ...inserted), original);
      outcomes.add(await isAccepted(path, join(items), isDirect));
    },
  );
  await fc.assert(property, { numRuns: runs(RUNS) });
  expect(outcomes.size).toBe(2);
}

const PROGRAMS = {
  "p.sgp": `program p ; {c} var a , b ; i ; init a := 2 ; if a > 1 then exit ; begin for i := 1 to a do begin b := b + saw ( input / i ) ;
    if not ( b > 3 ) or ( rnd < .5 ) then exit else repeat b := - b mod 2 until b <= pi end ; while a < 0 do a := pow ( a , 2 ) ; output := b * incr end .`,
  "p.mu": `# input i from "i.wav" # output o to "o.wav" length 9 datatype int16 # include "x" A = 2 ^ - B B = | sin ( 1 ) | //c\n
    f ( x , y ) = x for 0 <= x < A | f ( x - 1 , y ) % y otherwise o ( s ) = SUM ( k = 1 to A ) ( i ( s - k ) * f ( k , s ) )`,
  "p.mus": `VARIABLE I , G , / X ; ARRAY F , D ( 8 ) ; SYNTH ( F ) ; 1 , 1 , 0 , 0 999 ; COMMENT c ; FUNCTION H ( Y ) = Y * G * MAG ;
    FUNCTION W ( ARRAY M , V ) ; BEGIN VARIABLE K ; FOR K ← 0 STEP 1 UNTIL 7 DO IF K > V THEN RETURN K ELSE M [ K ] ← V ; V ← RAND END ;
    INSTRUMENT A ; VARIABLE Z ; Z ← H ( P3 ) ; I_ONLY X ← 0 ; OSCIL [ 2 ] ( P4 , Z , P5 ) ; IF X > 1 THEN EXIT ; OUT2 ( REV1 ( U1 , 3 , .5 , D ) , 1 , X ) END ;
    INSTRUMENT B ; WHILE ( I ← I + 1 ) < 3 DO IF P3 THEN DONE ; OUTA ← OUTA + COSCIL ( LENGTH ( F ) , H ( G ) , F ) END ;
    DO PRINT "s" , W ( F , F [ 1 ] ) UNTIL 1 ; PLAY ; A 0 , 1 , 2 , 3 , F ; A P1 + 1 , RAND ; FINISH ; PLAY ; B 0 , 1 , 0 ; B 1 , 1 ; FINISH ;`,
};

test.each(Object.entries(PROGRAMS))("%s, edited at random", async (path, program) => {
  const strange = fc.oneof(
    fc.string({ unit: "binary", maxLength: 2 }),
    fc.constantFrom("9".repeat(400), "0", "constructor", "__proto__"),
  );
  await survivesEdits(path, program.split(/ +/), strange, (words) => words.join(" "));
});

test("a MIDI file, edited at random", async () => {
  const conductor = [
    meta(0, 3, ascii("Name")),
    meta(0, 88, [3, 2, 24, 8]),
    tempo(0, 400_000),
    tempo(700, 600_000),
    [800, 240, 2, 1, 247],
  ];
  const notes = [
    [0, 192, 40],
    control(0, 7, 90),
    control(5, 64, 127),
    [9, 224, 1, 70],
    ...note(0, 2000, 60),
    ...note(333, 0, 20),
    ...note(480, 7, 42, 50, 9),
  ];
  await survivesEdits("p.mid", [...midi([track(conductor), track(notes)])], fc.nat(255), (bytes) =>
    Uint8Array.from(bytes),
  );
});
