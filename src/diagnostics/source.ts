/** A decoded text that spans point into. */
export interface SourceFile {
  /** The name shown in diagnostics. Relative files are found from it. */
  readonly path: string;
  readonly text: string;
  /** A fault in the prelude's text is reported at the user's text that led to it. */
  readonly isPrelude?: boolean;
}

/** UTF-16 offsets into a source's text; `end` is not included. */
export interface Span {
  readonly source: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** Both count from 1. A column counts code points. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStartsBySource: WeakMap<SourceFile, number[]> = new WeakMap();

function lineStarts(source: SourceFile): number[] {
  let starts = lineStartsBySource.get(source);
  if (starts === undefined) {
    starts = [0];
    for (const ending of source.text.matchAll(/\r\n|\r|\n/g)) starts.push(ending.index + ending[0].length);
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

/** The line that holds an offset, from 1. */
export function lineOf(source: SourceFile, offset: number): number {
  const starts = lineStarts(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low + 1;
}

/** The offset at which a line starts. */
export function lineStart(source: SourceFile, line: number): number {
  return lineStarts(source)[line - 1];
}

export function positionOf(source: SourceFile, offset: number): Position {
  const line = lineOf(source, offset);
  const before = source.text.slice(lineStart(source, line), offset);
  const surrogatePairs = before.match(/[\ud800-\udbff][\udc00-\udfff]/g);
  return { line, column: before.length - (surrogatePairs?.length ?? 0) + 1 };
}

export function lineText(source: SourceFile, line: number): string {
  const starts = lineStarts(source);
  const { text } = source;
  let end = starts[line] ?? text.length;
  while (end > starts[line - 1] && (text[end - 1] === "\n" || text[end - 1] === "\r")) end--;
  return text.slice(starts[line - 1], end);
}
