import { lstatSync } from "node:fs";
import { dirname, extname, isAbsolute, relative, resolve } from "node:path";
import { keptAsItIs } from "../../../convert/messages.js";
import { DimhcsError, diagnoseFile } from "../../../diagnostics/diagnostic.js";
import { importComposition } from "../../../index.js";
import { isStandardOutput, isStream } from "../../node/outputFile.js";
import { writeWholeFile, writing } from "../../node/outputs.js";
import { readInput } from "../../node/readInput.js";
import { type Flags, textFlag, UsageError } from "../command.js";
import { conclude } from "../outcome.js";
import { numberOrText } from "../songOptions.js";
import { mentionSoundfont, soundfontOf } from "../soundfont.js";

function refuseToReplace(path: string): void {
  const exists = !isStream(path) && writing(path, () => lstatSync(path, { throwIfNoEntry: false }));
  if (exists) throw new DimhcsError([diagnoseFile(keptAsItIs(), path)]);
}

export async function run([written]: readonly string[], flags: Flags): Promise<number> {
  if (written === "-") throw new UsageError("import needs a file, whose name says what it holds");
  const output = textFlag(flags, "output") ?? `${written.slice(0, written.length - extname(written).length)}.dim`;
  if (isStandardOutput(output) && flags.json) throw new UsageError("--json and -o - can't both have standard output");
  if (/\.(wav|aiff?|flac|mp3|smp|midi?)$/i.test(output)) {
    throw new UsageError(`import writes DIMHCS text; to make "${output}", leave out the word import`);
  }
  return conclude(flags, async (reporter) => {
    const { path, file, content } = await readInput(written);
    const fromOutput = (target: string): string =>
      relative(resolve(isStream(output) ? "" : dirname(output)), resolve(target)).replaceAll("\\", "/");
    const [typed, soundfont] = [textFlag(flags, "soundfont"), soundfontOf(flags, path)];
    const { text, diagnostics, files } = await importComposition(content, {
      path,
      samples: numberOrText(textFlag(flags, "samples")) as number | undefined,
      folder: fromOutput(dirname(path)),
      soundfont,
      soundfontInText: typed && !isAbsolute(typed) ? fromOutput(typed) : typed,
    });
    if (!flags.force) refuseToReplace(output);
    await writeWholeFile(output, text, [file, ...files]);
    reporter.problems(diagnostics);
    if (!isStream(output)) reporter.note(`wrote ${output}`);
    if (!isStream(output)) mentionSoundfont(path, soundfont, reporter);
    return { ok: true, ...{ output, files }, diagnostics };
  });
}
