// From an editor's launch configuration to a song under the debugger.
import { resolve } from "node:path";
import { OptionError } from "../../api/checkOptions.js";
import type { ScoreOptions } from "../../api/options.js";
import { DimhcsError } from "../../diagnostics/diagnostic.js";
import { Debugger } from "../../tools/debug/debugger.js";
import { DebuggedSong } from "../../tools/debug/song.js";
import { nodeHost } from "../node/host.js";
import { readInput } from "../node/readInput.js";

const SCORE_OPTIONS = ["sampleRate", "seed", "block", "instrument", "pitch", "velocity", "samples", "set"] as const;

export interface Launch extends Pick<ScoreOptions, (typeof SCORE_OPTIONS)[number]> {
  readonly program?: string;
  /** What a relative `program` is found from. */
  readonly cwd?: string;
  readonly stopOnEntry?: boolean;
  readonly noDebug?: boolean;
  /** Each as it would follow `break`. */
  readonly breakpoints?: readonly string[];
}

/** The editor asked for something that can't be done. */
export class Refused extends Error {}

/** An error's words on their own, for an editor, which shows them beside what was typed. */
export function wordsOf(error: unknown): string {
  if (error instanceof DimhcsError) {
    const errors = error.diagnostics.filter(({ severity }) => severity === "error");
    return errors.map(({ message, hint }) => (hint === undefined ? message : `${message}; ${hint}`)).join("\n");
  }
  const isExpected = error instanceof Refused || error instanceof OptionError;
  const words = error instanceof Error ? error.message : String(error);
  return isExpected ? words : `${words}; this is a fault in dimhcs itself, or in the request`;
}

export async function launch(settings: Launch, print: (line: string) => void): Promise<Debugger> {
  const { program, cwd = "", breakpoints = [] } = settings;
  if (typeof program !== "string" || program === "") throw new Refused("`program` must be the path of a song");
  if (!Array.isArray(breakpoints) || breakpoints.some((each) => typeof each !== "string"))
    throw new Refused('`breakpoints` must be a list such as ["at 1.5", "lead"]');
  const { content, path } = await readInput(resolve(cwd, program));
  const options = Object.fromEntries(SCORE_OPTIONS.map((name) => [name, settings[name]]));
  const core = await Debugger.start(await DebuggedSong.open(nodeHost, content, { ...options, path }, print));
  for (const text of breakpoints) core.add(core.places.parse(text, core.scored));
  return core;
}
