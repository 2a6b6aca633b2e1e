import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { TrackNotes } from "../../src/score/trackNotes.js";
import { notesOf } from "../support/render.js";
import { runs } from "../support/scale.js";
import { listed, slowScore, song, track } from "./songs.js";

afterEach(() => vi.restoreAllMocks());

const rowOf = (name: string, usual: string[], rare: string[], minLength = 1) =>
  fc
    .array(fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 6 }, fc.constantFrom(...rare)), {
      minLength,
      maxLength: 14,
      size: "max",
    })
    .map((entries) => `${name} [ ${entries.join(" ")} ]`);
const perhaps = (row) => fc.oneof(fc.constant(""), row, row);

const randomTrack = fc
  .tuple(
    rowOf("select", ["lead", "lead", '"'], ["b", "-", ".", "ringing"]).map((row) => row.replace("[ ", "[ lead ")),
    perhaps(rowOf("pitch", ["C2", "E3", "G1", ".", '"'], ["-", "[ C1 E1 ]", "C1~C2"])),
    perhaps(rowOf("velocity", ["0.5", "0.25", '"'], ["-", "."])),
    fc.constantFrom("", "", "cutoff 7", 'cutoff [ 7 " 7 ]', "cutoff [ 7 8 ]", "gain 0.5 pan -1", "-> room 0.5"),
  )
  .map((rows) => rows.join(" "));

const songOf = (rows: string, grid: string, above: string, tempo: string) =>
  song(
    `bus room; matrix 5/4 { ${tempo} select [ part - part ] ${above} }`,
    `block part { matrix ${grid} { ${rows} } } instrument ringing { init: tail 1; run: output 1; }`,
  ).replace("tempo 240;", tempo ? "" : "tempo 240;");

async function played(text: string) {
  const score = await slowScore(text);
  const notes = notesOf(score).map((note) => ({ ...note, patch: [note.patch.target.name, ...note.patch.parameters] }));
  const extents = score.buses.map(({ start, end, channels }) => [start, end, channels]);
  return JSON.stringify({ notes, extents }, (key, value) => (["track", "origin"].includes(key) ? undefined : value), 1);
}

test("plain frames give the notes that they give one by one, as a `gate` row has them read", async () => {
  const shortcut = vi.spyOn(TrackNotes.prototype, "startPlainFrames");
  await fc.assert(
    fc.asyncProperty(
      randomTrack,
      fc.constantFrom("1/4", "1/7", "1/40", "[ 0.25 0.1 ]"),
      fc.constantFrom("", 'transpose [ 3 " 0.5 ]', "gain 0~1"),
      fc.constantFrom("", "tempo [ 240 100~300 ]"),
      async (rows, ...around) => {
        expect(await played(songOf(rows, ...around))).toEqual(await played(songOf(`${rows} gate 1`, ...around)));
      },
    ),
    { numRuns: runs(600) },
  );
  const { calls, results } = shortcut.mock;
  expect(calls.filter(([, , first], call) => results[call].value > first + 1).length).toBeGreaterThan(20);
});

test("a line of notes is started once", async () => {
  const starts = vi.spyOn(TrackNotes.prototype, "start");
  expect(await listed(track('select [ a a a a a ]  pitch [ C1 . " E1 G1 ]  velocity [ 1 0.5 " ]'))).toEqual([
    "a 0+4 C1",
    "a 8+4 C1 *0.5",
    "a 12+4 E1",
    "a 16+4 G1 *0.5",
  ]);
  expect(starts).toHaveBeenCalledTimes(1);
});

test("a class that a held frame selects plays the frames after it", async () => {
  expect(await listed(track("select [ a b ]  pitch [ C1 - D1 E1 ]"))).toEqual(["a 0+8 C1", "b 8+4 D1", "b 12+4 E1"]);
});
