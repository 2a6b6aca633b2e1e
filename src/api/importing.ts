// The pipeline's two ways in: a file that is rendered as it stands, and one that is imported for a person to keep.
import { analyse } from "../analysis/analyse.js";
import { sendsOf } from "../audio/banks/bank.js";
import { importFormatOf } from "../convert/formats.js";
import { unknownKindOfFile } from "../convert/messages.js";
import type { BankPreset } from "../convert/request.js";
import { type Translation, translate } from "../convert/translate.js";
import { DimhcsError, diagnoseFile } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { sourceTooLarge } from "../syntax/messages/words.js";
import { checkOptions, OptionError } from "./checkOptions.js";
import type { Formatter, ImportOptions, ImportResult } from "./conversions.js";
import { asTextOrBytes, givenFiles, isFileContent } from "./givenFiles.js";
import type { Host } from "./host.js";
import { DEFAULTS, type FileContent, type ScoreOptions } from "./options.js";
import { folderOf } from "./paths.js";
import { Report } from "./report.js";
import { SongFiles } from "./songFiles.js";

const startOf = (path: string): Span => ({ source: { path, text: "" }, start: 0, end: 0 });

/** Only the bank's tables are read. A fault has no place in the MIDI file, so it is reported for all of it. */
async function presetsOf(written: string, song: string, files: SongFiles): Promise<BankPreset[]> {
  const { openBank } = await import("./banks.js");
  try {
    const file = await files.open(written, startOf(song), LIMITS.waveFileBytes);
    const { presets } = (await openBank(file, written, startOf(song), files)).bank;
    return presets.map((preset) => ({
      bank: preset.bank,
      number: preset.number,
      name: preset.name,
      sendsOf: (key: number, velocity: number) => sendsOf(preset, key, velocity),
    }));
  } catch (error) {
    if (!(error instanceof DimhcsError)) throw error;
    throw new DimhcsError(error.diagnostics.map(({ sourceLine, ...placeless }) => placeless));
  }
}

/** Adds what the importer says to the report, which from then on leads all diagnostics back to the original. */
export async function openForeign(
  source: FileContent,
  { path = DEFAULTS.path, samples, folder = "", soundfont, soundfontInText }: ImportOptions,
  files: SongFiles,
  report: Report,
  isDirect: boolean,
): Promise<Translation["source"]> {
  if (!isFileContent(source)) throw new OptionError(() => "the source must be a file's text or bytes");
  const [content, format] = [asTextOrBytes(source), importFormatOf(path)];
  const problem = content.length > LIMITS.sourceBytes ? sourceTooLarge() : undefined;
  if (problem || format === undefined) throw new DimhcsError([diagnoseFile(problem ?? unknownKindOfFile(), path)]);
  const pathTo = (written: string, { source }: Span): string => {
    if (/^([A-Za-z]:)?[\\/]/.test(written)) return written;
    const [own, home] = [folderOf(source.path), folderOf(path)];
    return (own.startsWith(home) ? folder.replace(/([^\\/])$/, "$1/") + own.slice(home.length) : own) + written;
  };
  const loadInclude = files.loadInclude.bind(files);
  const bank =
    soundfont === undefined
      ? undefined
      : {
          path: soundfontInText ?? pathTo(soundfont, startOf(path)),
          presets: await presetsOf(soundfont, path, files),
        };
  const translation = await translate(format, { path, content, samples, bank, isDirect, loadInclude, pathTo });
  report.add(translation.diagnostics);
  report.relocate = translation.relocate;
  return translation.source;
}

export async function importComposition(
  host: Host,
  content: FileContent,
  options: ImportOptions,
  format: Formatter,
): Promise<ImportResult> {
  const shared: ScoreOptions = {
    path: options.path,
    samples: options.samples,
    soundfont: options.soundfont,
    readFile: options.readFile,
  };
  if (shared.samples !== undefined && importFormatOf(shared.path ?? "") !== "sampleGenerator") {
    throw new OptionError((name) => `${name("samples")} is for Sample Generator programs only`);
  }
  checkOptions(shared);
  const report = new Report({});
  try {
    const files = new SongFiles(options.readFile ? givenFiles(options.readFile) : host.files, report);
    const source = await openForeign(content, options, files, report, false);
    // A program that is sound, but beyond one of the language's limits is reported now, at its place in the original.
    const analysis = importFormatOf(source.path) === "midi" ? undefined : await analyse(source);
    if (analysis && analysis.program === undefined) throw new DimhcsError(analysis.diagnostics);
    return { text: await format(source.text, source.path), diagnostics: report.diagnostics, files: report.files };
  } catch (error) {
    throw report.complete(error);
  }
}
