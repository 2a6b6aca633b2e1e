// Compares and merges two versions of a text that both began as a third, line by line.
import { diff3Merge, diffIndices } from "node-diff3";

export interface Versions {
  readonly base: string;
  readonly mine: string;
  readonly theirs: string;
}

export interface Merge {
  readonly text: string;
  /** How many places both versions changed. There my lines stand, and theirs follow as comments. */
  readonly overlaps: number;
}

export interface ComparedLine {
  /** Absent for a line of the base that this version has removed. */
  readonly number?: number;
  readonly change: "same" | "added" | "removed";
  readonly text: string;
}

export const THEIR_LINE: string = "// on disk: ";

/** Sets aside the lines that all begin and end with: the library's search is slow on long, repetitive texts. */
function splitAlike(texts: readonly string[]): { head: string[]; middles: string[][]; tail: string[] } {
  const all = texts.map((text) => text.split("\n"));
  const [first] = all;
  const shortest = Math.min(...all.map(({ length }) => length));
  let [head, tail] = [0, 0];
  while (head < shortest && all.every((lines) => lines[head] === first[head])) head++;
  while (tail < shortest - head && all.every((lines) => lines.at(-1 - tail) === first.at(-1 - tail))) tail++;
  const middles = all.map((lines) => lines.slice(head, lines.length - tail));
  return { head: first.slice(0, head), middles, tail: first.slice(first.length - tail) };
}

/** diff3 takes changes to neighbouring lines, such as two rows of a matrix, for one overlap. */
function mergeLineByLine(mine: string[], base: string[], theirs: string[]): string[] | undefined {
  if (mine.length !== base.length || theirs.length !== base.length) return undefined;
  const areApart = base.every((line, at) => mine[at] === line || theirs[at] === line || mine[at] === theirs[at]);
  return areApart ? base.map((line, at) => (mine[at] === line ? theirs[at] : mine[at])) : undefined;
}

export function merge({ base, mine, theirs }: Versions): Merge {
  const { head, middles, tail } = splitAlike([mine, base, theirs]);
  let overlaps = 0;
  const merged = diff3Merge(middles[0], middles[1], middles[2]).flatMap(({ ok = [], conflict }) => {
    if (conflict === undefined) return ok;
    const lines = mergeLineByLine(conflict.a, conflict.o, conflict.b);
    if (lines === undefined) overlaps++;
    return lines ?? [...conflict.a, ...conflict.b.map((line) => THEIR_LINE + line)];
  });
  return { text: [...head, ...merged, ...tail].join("\n"), overlaps };
}

/** Every line of a version, with the lines that it removed from the base in their places. */
export function compare(base: string, version: string): ComparedLine[] {
  const { head, middles } = splitAlike([base, version]);
  const own = version.split("\n");
  const lines: ComparedLine[] = [];
  let done = 0;
  const copy = (upTo: number, change: ComparedLine["change"]): void => {
    for (; done < upTo; done++) lines.push({ number: done + 1, change, text: own[done] });
  };
  for (const { buffer1Content, buffer2 } of diffIndices(middles[0], middles[1])) {
    copy(head.length + buffer2[0], "same");
    for (const text of buffer1Content) lines.push({ change: "removed", text });
    copy(done + buffer2[1], "added");
  }
  copy(own.length, "same");
  return lines;
}
