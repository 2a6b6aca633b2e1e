import { type Diagnostic, DimhcsError, diagnose, hasErrors, type Message } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";

/** What an importer has to say about a program. A thing is said once for each place. */
export class Diagnostics {
  private readonly said: Map<string, Diagnostic> = new Map();

  report(message: Message, span: Span): void {
    const key = `${span.source.path}:${span.start}:${message.message}`;
    if (!this.said.has(key)) this.said.set(key, diagnose(message, span));
    if (this.said.size >= LIMITS.diagnostics) this.stopAtErrors();
  }

  fail(message: Message, span: Span): never {
    this.report(message, span);
    throw new DimhcsError(this.sorted());
  }

  stopAtErrors(): void {
    if (hasErrors([...this.said.values()])) throw new DimhcsError(this.sorted());
  }

  sorted(): Diagnostic[] {
    return [...this.said.values()].sort((a, b) => a.file.localeCompare(b.file) || a.start - b.start);
  }
}
