import { internalScore } from "../../../api/compositions.js";
import { listNotes } from "../../../api/notes.js";
import { formatTime } from "../../../diagnostics/runtimeFault.js";
import { type ScoreNote, scoreComposition } from "../../../index.js";
import type { Score } from "../../../score/score.js";
import { formatPitch } from "../../../syntax/pitch.js";
import { writeInBatches } from "../../node/stdio.js";
import type { Flags } from "../command.js";
import { conclude, toJson } from "../outcome.js";
import { readSong } from "../song.js";
import { songOptions } from "../songOptions.js";

const HEADINGS: readonly string[] = ["bar", "time", "length", "instrument", "pitch", "velocity", "blocks"];
const ALIGNED_RIGHT: readonly string[] = ["bar", "time", "length"];

/** A bar is a whole note. Bars and their four beats count from 1, as in `3:2.5`. */
function barOf({ position }: ScoreNote): string {
  const hundredths = Math.round(position * 400);
  const bar = Math.floor(hundredths / 400);
  return `${bar + 1}:${(1 + (hundredths - bar * 400) / 100).toFixed(2)}`;
}

function cellsOf(note: ScoreNote, score: Score): string[] {
  const { sampleRate } = score.world;
  return [
    barOf(note),
    formatTime(note.start / sampleRate),
    (note.length / sampleRate).toFixed(3),
    note.instrument,
    formatPitch(note.pitch),
    String(Number(note.velocity.toPrecision(3))),
    note.blocks.join(" > "),
  ];
}

/** Goes through the notes twice, so that millions of them are never held at once. */
function* tableLines(score: Score): Generator<string> {
  const widths = HEADINGS.map(({ length }) => length);
  for (const note of listNotes(score)) {
    for (const [column, { length }] of cellsOf(note, score).entries())
      widths[column] = Math.max(widths[column], length);
  }
  const aligned = (cell: string, column: number): string =>
    ALIGNED_RIGHT.includes(HEADINGS[column]) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  const line = (cells: readonly string[]): string => `${cells.map(aligned).join("  ").trimEnd()}\n`;
  yield line(HEADINGS);
  for (const note of listNotes(score)) yield line(cellsOf(note, score));
}

function* jsonLines(score: Score): Generator<string> {
  let separator = "";
  yield "[";
  for (const note of listNotes(score)) {
    yield `${separator}\n${toJson(note)}`;
    separator = ",";
  }
  yield "\n]\n";
}

export async function run([written]: readonly string[], flags: Flags): Promise<number> {
  // Here `--json` is about the notes: messages stay on standard error.
  const plainFlags = { ...flags, json: false };
  const options = songOptions(plainFlags, written);
  return conclude(plainFlags, async (reporter) => {
    const song = await readSong(written, reporter);
    const result = await scoreComposition(song.content, { ...options, ...song.options });
    reporter.problems(result.diagnostics);
    writeInBatches((flags.json ? jsonLines : tableLines)(internalScore(result)));
    return { ok: true, diagnostics: result.diagnostics };
  });
}
