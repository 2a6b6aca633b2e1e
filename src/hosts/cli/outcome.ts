// How a command's work on a song ends: as messages, or as one line of JSON.
import { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";
import { Reporter } from "../node/reporter.js";
import { writeOut } from "../node/stdio.js";
import { EXIT, type Flags } from "./command.js";

export interface Outcome {
  readonly ok: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

/** JSON leaves some control characters raw, which a terminal would obey. */
export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

export function printJson(outcome: Outcome): void {
  writeOut(`${toJson(outcome)}\n`);
}

export function reporterFor(flags: Flags): Reporter {
  return new Reporter({ quiet: flags.quiet === true, json: flags.json === true });
}

/** Shows what came of `work`, be it a fault in the song, and resolves to the exit status. */
export async function conclude(flags: Flags, work: (reporter: Reporter) => Promise<Outcome>): Promise<number> {
  const reporter = reporterFor(flags);
  let outcome: Outcome;
  try {
    outcome = await work(reporter);
  } catch (error) {
    if (!(error instanceof DimhcsError)) throw error;
    outcome = { ok: false, diagnostics: error.diagnostics };
  } finally {
    reporter.endProgress();
  }
  reporter.problems(outcome.diagnostics);
  if (flags.json) printJson(outcome);
  return outcome.ok ? EXIT.done : EXIT.fault;
}
