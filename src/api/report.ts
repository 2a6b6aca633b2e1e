import { type Diagnostic, DimhcsError, diagnose, hasErrors } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { printed, printsLeftOut } from "./messages.js";
import type { ScoreOptions } from "./options.js";

/** Collects what the stages have to say about one song, and the files that it reads. */
export class Report {
  readonly diagnostics: Diagnostic[] = [];
  readonly files: string[] = [];
  /** Set while samples are computed for a second time, so that their lines aren't printed again. */
  isRepeating: boolean = false;
  /** For a song that was translated: gives a diagnostic its place in the original, or drops it. */
  relocate: (diagnostic: Diagnostic) => Diagnostic | undefined = (diagnostic) => diagnostic;
  private lineCount: number = 0;

  constructor(private readonly listeners: Pick<ScoreOptions, "onFile" | "onPrint">) {}

  /** Another report, which starts with what this one has. */
  continuedFor(listeners: Pick<ScoreOptions, "onFile" | "onPrint">): Report {
    const report = new Report(listeners);
    report.diagnostics.push(...this.diagnostics);
    report.files.push(...this.files);
    report.relocate = this.relocate;
    return report;
  }

  add(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics.flatMap((each) => this.relocate(each) ?? []))
      this.diagnostics.push(diagnostic);
  }

  addFile(path: string): void {
    if (this.files.includes(path)) return;
    this.files.push(path);
    this.listeners.onFile?.(path);
  }

  print(text: string, statement: Span): void {
    if (this.isRepeating) return;
    const index = this.lineCount++;
    if (index === LIMITS.keptPrints) this.add([diagnose(printsLeftOut(), statement)]);
    if (index >= LIMITS.keptPrints && this.listeners.onPrint === undefined) return;
    const line = this.relocate(diagnose(printed(text), statement));
    if (line === undefined) return;
    if (index < LIMITS.keptPrints) this.diagnostics.push(line);
    if (line.severity === "info") this.listeners.onPrint?.(line);
  }

  stopAtErrors(): void {
    if (hasErrors(this.diagnostics)) throw new DimhcsError([...this.diagnostics]);
  }

  /** A stage's fault, with all that was said before it. Any other error stays as it is. */
  complete(error: unknown): unknown {
    if (!(error instanceof DimhcsError)) return error;
    const known = new Set(this.diagnostics);
    const others = error.diagnostics.flatMap((each) => (known.has(each) ? [] : (this.relocate(each) ?? [])));
    return new DimhcsError([...known, ...others]);
  }
}
