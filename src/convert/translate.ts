// Turns a file of another kind into DIMHCS text, and leads diagnostics about that text back to the file.
import {
  type Diagnostic,
  DimhcsError,
  diagnose,
  diagnoseFile,
  hasErrors,
  type Message,
} from "../diagnostics/diagnostic.js";
import type { SourceFile } from "../diagnostics/source.js";
import { decodeSource } from "../syntax/decode.js";
import type { ImportFormat } from "./formats.js";
import type { ImportRequest, Translated } from "./request.js";
import { type Origin, write } from "./writer/write.js";

export interface Translation {
  /** It has the original's path, so that the files it names are found from there. */
  readonly source: SourceFile;
  readonly diagnostics: readonly Diagnostic[];
  /** Gives a diagnostic about the text its place in the original, or nothing if it needn't be shown. */
  relocate(diagnostic: Diagnostic): Diagnostic | undefined;
}

interface Language {
  translate(source: SourceFile, request: ImportRequest): Translated | Promise<Translated>;
}

const LANGUAGES: Readonly<Record<Exclude<ImportFormat, "midi">, () => Promise<Language>>> = {
  sampleGenerator: () => import("./sg/translate.js"),
  mu: () => import("./mu/translate.js"),
  mus10: () => import("./mus10/translate.js"),
};

async function translated(format: ImportFormat, request: ImportRequest): Promise<Translated> {
  if (format === "midi") return (await import("./midi/translate.js")).translate(request);
  const { source, diagnostics } = decodeSource(request.content, request.path);
  if (hasErrors(diagnostics)) throw new DimhcsError(diagnostics);
  return (await LANGUAGES[format]()).translate(source, request);
}

/** The engine's hints speak of DIMHCS's syntax, except where the error is in a file or in the numbers. */
function reworded({ severity, code, message, hint }: Diagnostic, says: Message | undefined): Message {
  if (says) return { ...says, message: says.message + (/ \(in [^(]*\)$/.exec(message)?.[0] ?? "") };
  return {
    severity,
    code,
    message,
    ...(hint === undefined || (hint.includes("`") && !/file/.test(code)) ? {} : { hint }),
  };
}

function relocator(path: string, origins: readonly Origin[]): Translation["relocate"] {
  const warned = new Set<Origin>();
  const moved = new WeakSet<Diagnostic>();
  const known = new Map<number, Origin[]>();
  return (diagnostic) => {
    const { file, start, sourceLine, code } = diagnostic;
    if (file !== path || sourceLine === undefined || moved.has(diagnostic)) return diagnostic;
    const around = known.get(start) ?? origins.filter((origin) => origin.start <= start && start < origin.end);
    known.set(start, around);
    const check = around.find(({ says }) => says);
    if (check && code === "print") {
      if (check.says?.severity === "error" || warned.has(check)) return undefined;
      warned.add(check);
    }
    const message = reworded(diagnostic, check?.says);
    const span = around.find((origin) => origin.span)?.span;
    const result = span ? diagnose(message, span) : diagnoseFile(message, path);
    moved.add(result);
    return result;
  };
}

/** Throws a DimhcsError that points into the original. */
export async function translate(format: ImportFormat, request: ImportRequest): Promise<Translation> {
  const { code, diagnostics } = await translated(format, request);
  const { text, origins } = write(code);
  return { source: { path: request.path, text }, diagnostics, relocate: relocator(request.path, origins) };
}
