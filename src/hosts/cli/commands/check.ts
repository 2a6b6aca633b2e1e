import type { ScoreOptions } from "../../../api/options.js";
import { type Diagnostic, DimhcsError, hasErrors } from "../../../diagnostics/diagnostic.js";
import { checkComposition } from "../../../index.js";
import type { Reporter } from "../../node/reporter.js";
import type { Flags } from "../command.js";
import { conclude } from "../outcome.js";
import { readSong } from "../song.js";
import { songOptions } from "../songOptions.js";

async function check(written: string, options: ScoreOptions, reporter: Reporter): Promise<readonly Diagnostic[]> {
  try {
    const song = await readSong(written, reporter);
    return (await checkComposition(song.content, { ...options, ...song.options })).diagnostics;
  } catch (error) {
    if (error instanceof DimhcsError) return error.diagnostics;
    throw error;
  }
}

function verdict(diagnostics: readonly Diagnostic[]): string {
  const counts = ["error", "warning"].flatMap((kind) => {
    const count = diagnostics.filter(({ severity }) => severity === kind).length;
    return count === 0 ? [] : `${count} ${kind}${count === 1 ? "" : "s"}`;
  });
  return counts.join(", ") || "ok";
}

export async function run(songs: readonly string[], flags: Flags): Promise<number> {
  const options = songOptions(flags, songs[0]);
  return conclude(flags, async (reporter) => {
    const found: (readonly Diagnostic[])[] = [];
    for (const song of songs) {
      const diagnostics = await check(song, options, reporter);
      reporter.problems(diagnostics);
      reporter.note(`${song === "-" ? "<stdin>" : song}: ${verdict(diagnostics)}`);
      found.push(diagnostics);
    }
    return { ok: !found.some(hasErrors), diagnostics: found.flat() };
  });
}
