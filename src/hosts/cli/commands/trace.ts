import { hasErrors } from "../../../diagnostics/diagnostic.js";
import { printable } from "../../../diagnostics/print.js";
import { DebuggedSong } from "../../../tools/debug/song.js";
import { type Trace, traceClass } from "../../../tools/debug/traceClass.js";
import { traceTable } from "../../../tools/debug/traceTable.js";
import { nodeHost } from "../../node/host.js";
import { readInput } from "../../node/readInput.js";
import { writeOut } from "../../node/stdio.js";
import { type Flags, textFlag, UsageError } from "../command.js";
import { conclude } from "../outcome.js";
import { songOptions } from "../songOptions.js";

const DEFAULT_CYCLES = 8;
const MOST_CYCLES = 100_000;

function cyclesOf(text: string = String(DEFAULT_CYCLES)): number {
  const cycles = Number(text);
  if (Number.isInteger(cycles) && cycles >= 1 && cycles <= MOST_CYCLES) return cycles;
  throw new UsageError(`--cycles takes a whole number from 1 to ${MOST_CYCLES}, not "${text}"`);
}

/** JSON has no NaN or infinity, which are what one most often looks for: they become text. */
function jsonOf({ diagnostics: _, rows, ...instance }: Trace): object {
  const spelled = (value: unknown): unknown =>
    typeof value !== "number" || Number.isFinite(value) ? value : `${value}`;
  return { ...instance, rows: rows.map((row) => ({ ...row, values: row.values.map(spelled) })) };
}

export async function run([written]: readonly string[], flags: Flags): Promise<number> {
  const options = songOptions(flags, written);
  const className = textFlag(flags, "class") ?? options.instrument ?? options.block;
  if (className === undefined) throw new UsageError("trace needs the name of a class, as in --class lead");
  const cycles = cyclesOf(textFlag(flags, "cycles"));
  const when = textFlag(flags, "when");
  return conclude(flags, async (reporter) => {
    const { content, path } = await readInput(written);
    const song = await DebuggedSong.open(nodeHost, content, { ...options, path }, (line) => reporter.note(line));
    const request = { className, from: options.from, cycles, when };
    const trace = await traceClass(song, request).finally(() => reporter.problems(song.warnings));
    if (trace === undefined) reporter.insist(`\`${when}\` never holds in \`${className}\``);
    else if (!flags.json) writeOut(`${traceTable(trace, song.world.sampleRate).map(printable).join("\n")}\n`);
    const diagnostics = [...song.warnings, ...(trace?.diagnostics ?? [])];
    return { ok: !hasErrors(diagnostics), diagnostics, trace: trace === undefined ? null : jsonOf(trace) };
  });
}
