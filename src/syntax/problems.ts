import { type Diagnostic, diagnose, type Message } from "../diagnostics/diagnostic.js";
import { lineOf, type SourceFile } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import type { TextRange } from "./tree.js";

export interface LabelledRange {
  readonly range: TextRange;
  readonly message: string;
}

interface Problem {
  readonly message: Message;
  readonly range: TextRange;
  readonly label?: LabelledRange;
}

/** Collects the syntax problems of one file. Of a line's errors only the first is kept: the rest tend to follow from it. */
export class SyntaxProblems {
  private readonly errorsByLine: Map<number, Problem> = new Map();
  private readonly warnings: Problem[] = [];
  /** Reading stopped here, so whatever is wrong further on is only that the text seems to end. */
  private stoppedAt: number = Number.POSITIVE_INFINITY;

  constructor(readonly source: SourceFile) {}

  get isFull(): boolean {
    return this.errorsByLine.size > LIMITS.diagnostics;
  }

  get hasStopped(): boolean {
    return this.stoppedAt !== Number.POSITIVE_INFINITY;
  }

  report(message: Message, range: TextRange, label?: LabelledRange): void {
    if (message.severity !== "error") {
      if (this.warnings.length < LIMITS.diagnostics) this.warnings.push({ message, range, label });
      return;
    }
    if (this.isFull || range.end >= this.stoppedAt) return;
    const line = lineOf(this.source, range.start);
    const earlier = this.errorsByLine.get(line);
    if (earlier === undefined || range.start < earlier.range.start)
      this.errorsByLine.set(line, { message, range, label });
  }

  /** Reports the problem that ends reading, with the end of the last token that was read. */
  stop(message: Message, range: TextRange, readUpTo: number): void {
    this.errorsByLine.set(0, { message, range });
    this.stoppedAt = readUpTo;
  }

  hasErrorWithin({ start, end }: TextRange): boolean {
    if (end >= this.stoppedAt || this.isFull) return true;
    for (const { range } of this.errorsByLine.values()) {
      if (range.start >= start && range.start <= end) return true;
    }
    return false;
  }

  diagnostics(): Diagnostic[] {
    const { source } = this;
    const problems = [...this.errorsByLine.values(), ...this.warnings].sort((a, b) => a.range.start - b.range.start);
    return problems.map(({ message, range: { start, end }, label }) => {
      const labels = label && [
        { span: { source, start: label.range.start, end: label.range.end }, message: label.message },
      ];
      return diagnose(message, { source, start, end }, labels);
    });
  }
}
