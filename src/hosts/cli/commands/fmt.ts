import { type Diagnostic, DimhcsError, diagnose, diagnoseFile, hasErrors } from "../../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../../diagnostics/source.js";
import { decodeSource } from "../../../syntax/decode.js";
import { encodingNotKept, notFormatted } from "../../../tools/editor/messages.js";
import { encodeLike } from "../../../tools/formatter/encoding.js";
import { formatSource } from "../../../tools/formatter/formatSource.js";
import { isStream } from "../../node/outputFile.js";
import { writeWholeFile } from "../../node/outputs.js";
import { readInput } from "../../node/readInput.js";
import type { Reporter } from "../../node/reporter.js";
import type { Flags } from "../command.js";
import { conclude } from "../outcome.js";

function firstDifference(source: SourceFile, formatted: string): Diagnostic {
  let start = 0;
  while (source.text[start] === formatted[start]) start++;
  return diagnose(notFormatted(), { source, start, end: start });
}

/** Throws a DimhcsError, and then the file is as it was. */
async function format(written: string, flags: Flags, reporter: Reporter): Promise<void> {
  const { path, file, content } = await readInput(written);
  const { source, diagnostics } = decodeSource(content, path);
  if (hasErrors(diagnostics)) throw new DimhcsError(diagnostics);
  const formatted = formatSource(source.text, path);
  const isChanged = formatted !== source.text;
  if (flags.check) {
    if (isChanged) throw new DimhcsError([firstDifference(source, formatted)]);
    return;
  }
  const bytes = isChanged ? encodeLike(content, source.text, formatted) : content;
  if (bytes === undefined) throw new DimhcsError([diagnoseFile(encodingNotKept(), path)]);
  if (written === "-" || isStream(file)) await writeWholeFile("-", bytes);
  else if (isChanged) {
    await writeWholeFile(file, bytes);
    reporter.note(`formatted ${path}`);
  }
}

export function run(files: readonly string[], flags: Flags): Promise<number> {
  return conclude(flags, async (reporter) => {
    const diagnostics: Diagnostic[] = [];
    for (const written of files) {
      try {
        await format(written, flags, reporter);
      } catch (error) {
        if (!(error instanceof DimhcsError)) throw error;
        reporter.problems(error.diagnostics);
        diagnostics.push(...error.diagnostics);
      }
    }
    return { ok: diagnostics.length === 0, diagnostics };
  });
}
