// From a song's text to its checked program: parsing, object identification, then scope and type inference.
import { type Diagnostic, diagnose, diagnoseFile, hasErrors } from "../diagnostics/diagnostic.js";
import { lineOf, type SourceFile } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import type { Parsed } from "../syntax/parse.js";
import type { ConstantDefinition } from "../syntax/tree.js";
import { Checker } from "./checker.js";
import { Facts } from "./facts.js";
import type { FunctionGlobal } from "./functionBody.js";
import { type Global, nameSpanOf } from "./globals.js";
import { type LoadInclude, ParsedFiles } from "./includes.js";
import { tooManyErrors } from "./messages/names.js";
import { LimitPassed, type Problem } from "./problems.js";
import type { CheckedProgram, WaveFile } from "./program.js";
import type { ClassGlobal } from "./symbolTables.js";

export interface AnalyseOptions {
  readonly loadInclude?: LoadInclude;
  /** Classes of the prelude to check and list though the song doesn't use them. Other names are ignored. */
  readonly wanted?: readonly string[];
  /** Also keep what editors need: `files` and `facts`. */
  readonly describe?: boolean;
}

export interface Analysis {
  /** Absent if there is an error. */
  readonly program: CheckedProgram | undefined;
  /** By file, and by place within each. */
  readonly diagnostics: Diagnostic[];
  /** Given in spite of errors, so that a missing sample can be reported with them. */
  readonly waveFiles: readonly WaveFile[];
  /** The song, then the files it includes. Empty without `describe`. */
  readonly files: readonly Parsed[];
  /** Empty without `describe`. */
  readonly facts: Facts;
  /** Can go on to check more text beside the song, such as what is typed at a debugger. */
  readonly checker: Checker;
}

function isClass(global: Global | undefined): global is ClassGlobal {
  return global !== undefined && global.definition.kind !== "function" && global.definition.kind !== "const";
}

function checkAll(checker: Checker, wanted: readonly (Global | undefined)[]): void {
  const { definitions } = checker.globals;
  for (const global of [...definitions, ...wanted].filter(isClass)) checker.classes.reach(global);
  for (const global of definitions.filter(({ definition }) => definition.kind === "const")) {
    checker.constants.check(global as Global<ConstantDefinition>, nameSpanOf(global));
  }
  checker.classes.checkReached();
  for (const global of definitions.filter(({ definition }) => definition.kind === "function")) {
    checker.functions.checkText(global as FunctionGlobal);
  }
  checker.classes.checkReached();
  checker.classes.checkStatementsAsVariables();
  for (const { type, span } of checker.origins.variables()) checker.withinLimit(type, span);
  for (const check of [...checker.postponed, ...checker.unsettled]) check();
}

/** What analysis finds on a line with a syntax error most likely follows from that. */
function toDiagnostics(problems: readonly Problem[], syntaxErrors: readonly Diagnostic[]): Diagnostic[] {
  const spoiled = new Set(syntaxErrors.map(({ file, line }) => `${line} ${file}`));
  return problems
    .filter(({ span }) => !spoiled.has(`${lineOf(span.source, span.start)} ${span.source.path}`))
    .map(({ message, span, labels, findHint }) => {
      const hint = findHint?.();
      return diagnose(hint === undefined ? message : { ...message, hint }, span, labels);
    });
}

function inOrder(diagnostics: readonly Diagnostic[], sources: readonly SourceFile[]): Diagnostic[] {
  const ranks = new Map(sources.map(({ path }, rank) => [path, rank]));
  const rankOf = ({ file }: Diagnostic): number => ranks.get(file) ?? sources.length;
  const counts = { error: 0, warning: 0, info: 0 };
  const shown = diagnostics
    .toSorted((a, b) => rankOf(a) - rankOf(b) || a.start - b.start)
    .filter(({ severity }) => ++counts[severity] <= LIMITS.diagnostics);
  return counts.error > LIMITS.diagnostics ? [...shown, diagnoseFile(tooManyErrors(), sources[0].path)] : shown;
}

export async function analyse(source: SourceFile, options: AnalyseOptions = {}): Promise<Analysis> {
  const files: Parsed[] = [];
  const facts = new Facts();
  const song = new ParsedFiles(options.loadInclude, (parsed) => options.describe && files.push(parsed));
  await song.add(source);

  const checker = new Checker(song, options.describe ? facts : undefined);
  const limitProblems: Problem[] = [];
  try {
    checkAll(
      checker,
      (options.wanted ?? []).map((name) => checker.globals.find(name, source)),
    );
  } catch (thrown) {
    if (!(thrown instanceof LimitPassed)) throw thrown;
    limitProblems.push(thrown.problem);
  }

  const sources = song.trees.map((tree) => tree.source);
  const found = toDiagnostics(
    [...checker.problems.all, ...limitProblems],
    song.diagnostics.filter(({ severity }) => severity === "error"),
  );
  const diagnostics = inOrder([...song.diagnostics, ...found], sources);
  const { classes, constants } = checker;
  const { waveFiles } = checker.symbolTables;
  if (hasErrors(diagnostics)) return { program: undefined, diagnostics, waveFiles, files, facts, checker };
  const program = {
    sources,
    classes: classes.byName(source),
    constants: constants.all(),
    waveFiles,
    buses: new Map([...checker.globals.buses].map(([name, { role }]) => [name, role])),
    parameterRows: checker.globals.parameterRows,
  };
  return { program, diagnostics, waveFiles, files, facts, checker };
}
