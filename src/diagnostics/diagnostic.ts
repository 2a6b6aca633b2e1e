import { lineStart, lineText, positionOf, type SourceFile, type Span } from "./source.js";

/** `info` is a line written by `print`, or a remark that needs no action. */
export type Severity = "error" | "warning" | "info";

/** An entry of the catalogue in `messages/`, before it has a place. */
export interface Message {
  readonly severity: Severity;
  /** A stable kebab-case name, such as `unknown-name`. */
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

/** A stretch of source as plain data, so that it can cross threads and become JSON. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** UTF-16 offsets into the decoded text. */
  readonly start: number;
  readonly end: number;
  /** The text of `line`. Absent when the fault is the whole file's. */
  readonly sourceLine?: string;
  /** Of a very long line only the part around the place is kept. This is then the column at which it starts. */
  readonly sourceColumn?: number;
}

/** A second place that explains a diagnostic: where the other type came from, say. */
export interface Label extends Place {
  readonly message: string;
}

export interface Diagnostic extends Message, Place {
  readonly labels: readonly Label[];
}

export interface LabelledSpan {
  readonly span: Span;
  readonly message: string;
}

const LONGEST_KEPT_LINE = 2000;

function excerpt(source: SourceFile, line: number, offset: number): Pick<Place, "sourceLine" | "sourceColumn"> {
  const sourceLine = lineText(source, line);
  if (sourceLine.length <= LONGEST_KEPT_LINE) return { sourceLine };
  const first = lineStart(source, line);
  let from = Math.max(0, offset - first - LONGEST_KEPT_LINE / 2);
  if (/[\udc00-\udfff]/.test(sourceLine[from])) from++;
  const sourceColumn = positionOf(source, first + from).column;
  return { sourceLine: sourceLine.slice(from, from + LONGEST_KEPT_LINE), sourceColumn };
}

export function placeOf({ source, start, end }: Span): Place {
  const { line, column } = positionOf(source, start);
  const { line: endLine, column: endColumn } = positionOf(source, end);
  return { file: source.path, line, column, endLine, endColumn, start, end, ...excerpt(source, line, start) };
}

export function diagnose(message: Message, span: Span, labels: readonly LabelledSpan[] = []): Diagnostic {
  return {
    ...message,
    ...placeOf(span),
    labels: labels.map((label) => ({ ...placeOf(label.span), message: label.message })),
  };
}

/** For a fault of a whole file, which has no line to show. */
export function diagnoseFile(message: Message, file: string): Diagnostic {
  return { ...message, file, line: 1, column: 1, endLine: 1, endColumn: 1, start: 0, end: 0, labels: [] };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

/** A fault in a song, or in a file that it reads. */
export class DimhcsError extends Error {
  override readonly name: string = "DimhcsError";
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter((diagnostic) => diagnostic.severity === "error");
    super(errors.map(({ file, line, column, message }) => `${file}:${line}:${column}: error: ${message}`).join("\n"));
    this.diagnostics = diagnostics;
  }
}
