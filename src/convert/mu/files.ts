// Parses a µ program, and the files that it includes.
import { DimhcsError } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { MuLexer } from "../../generated/mu/MuLexer.js";
import { MuParser, type ProgramContext } from "../../generated/mu/MuParser.js";
import type { Diagnostics } from "../diagnostics.js";
import { type Grammar, openParser } from "../parsing/parseProgram.js";
import { ProgramText } from "../parsing/programText.js";
import type { ImportRequest } from "../request.js";
import { HINTS } from "./messages.js";

export interface MuFile {
  readonly text: ProgramText;
  readonly tree: ProgramContext;
}

const GRAMMAR: Grammar<MuParser> = {
  language: "µ",
  Lexer: MuLexer,
  Parser: MuParser,
  commentEnd: "",
  hint: (found: string, previous: string): string | undefined =>
    /^[\d-]/.test(found) && /^\w/.test(previous) ? HINTS.clause : undefined,
};

/** The program comes first. A file counts once, however often it is included. */
export async function parseFiles(
  program: SourceFile,
  request: ImportRequest,
  diagnostics: Diagnostics,
): Promise<MuFile[]> {
  const sources = new Set([program]);
  const files: MuFile[] = [];
  for (const source of sources) {
    const text = new ProgramText(source, diagnostics, /^\/\//);
    const tree = openParser(GRAMMAR, text).program();
    files.push({ text, tree });
    for (const pragma of tree.pragma()) {
      const path = pragma.includePragma()?.STRING();
      if (path === undefined) continue;
      const included = await request.loadInclude(text.of(path).slice(1, -1), text.span(path));
      if (Array.isArray(included)) throw new DimhcsError(included);
      if (included.path !== program.path) sources.add(included);
    }
  }
  return files;
}
