import type { LabelledSpan, Message } from "../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";

/** A diagnostic before it is final: one in the prelude has yet to be moved to the user's text. */
export interface Problem {
  readonly message: Message;
  readonly span: Span;
  readonly labels?: readonly LabelledSpan[];
  /** A hint that takes a search. It is only made for the problems that are shown. */
  readonly findHint?: () => string | undefined;
  /** Problems of one file with the same cause are reported once. By default the cause is the code and the place. */
  readonly cause?: string;
  /** It would be there however its function were called. */
  readonly isInText?: boolean;
}

/** The same text is checked for each heir of a class and each use of a function, so repeats are dropped. */
export class Problems {
  readonly all: Problem[] = [];
  errorCount: number = 0;
  private readonly causes: Map<SourceFile, Set<string>> = new Map();

  add(problem: Problem): void {
    const isError = problem.message.severity === "error";
    if ((isError ? this.errorCount : this.all.length - this.errorCount) > 2 * LIMITS.diagnostics) return;
    const { source, start } = problem.span;
    if (source.isPrelude && !isError) return;
    const causes = this.causes.get(source) ?? new Set();
    const cause = problem.cause ?? `${problem.message.code} ${start}`;
    if (causes.has(cause)) return;
    this.causes.set(source, causes.add(cause));
    this.all.push(problem);
    if (isError) this.errorCount++;
  }
}

/** Ends the analysis: a limit has been passed. */
export class LimitPassed extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message.message);
  }
}
