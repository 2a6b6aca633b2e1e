import type { ScoreOptions } from "../../api/options.js";
import { type Input, readInput } from "../node/readInput.js";
import type { Reporter } from "../node/reporter.js";

export interface Song extends Input {
  /** To spread into the library's options: they name the song, and show its `print` lines as they come. */
  readonly options: Pick<ScoreOptions, "path" | "onPrint">;
}

/** Reads the song that a command is given, as DIMHCS source. Throws a DimhcsError. */
export async function readSong(written: string, reporter: Reporter): Promise<Song> {
  const input = await readInput(written);
  return { ...input, options: { path: input.path, onPrint: ({ message }) => reporter.note(message) } };
}
