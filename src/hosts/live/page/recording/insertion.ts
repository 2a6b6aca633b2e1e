// Finds the nearest place to the cursor at which a matrix may stand.
import type { OutlineEntry } from "../../../../tools/editor/answers.js";
import { indented } from "./matrixText.js";

export interface Insertion {
  readonly at: number;
  readonly text: string;
  /** The block that gets the matrix. */
  readonly block: string;
}

/** `linesFor` gives the matrix, for the block that it goes into. Outside any block, it gets a new one. */
export function insertionAt(
  song: string,
  outline: readonly OutlineEntry[],
  cursor: number,
  linesFor: (block: string) => readonly string[],
): Insertion {
  const around = outline.find(({ start, end }) => start < cursor && cursor < end);
  if (around?.kind === "block" && song[around.end - 1] === "}") {
    // Matrices follow all of a block's statements.
    const matrices = around.children.filter(({ kind }) => kind === "matrix");
    const next = matrices.find(({ start }) => start >= cursor)?.start ?? around.end - 1;
    const before = song.slice(0, next);
    const lineStart = before.lastIndexOf("\n") + 1;
    const startsLine = before.slice(lineStart).trim() === "";
    const text = `${startsLine ? "" : "\n"}${indented(linesFor(around.name)).join("\n")}\n`;
    return { at: startsLine ? lineStart : next, text, block: around.name };
  }
  const words = new Set(song.match(/[\p{L}\d_]+/gu));
  let block = "recording";
  for (let number = 2; words.has(block); number++) block = `recording${number}`;
  const lines = [`block ${block}`, "{", ...indented(linesFor(block)), "}"].join("\n");
  // Straight after a definition is never inside a comment or an `include`.
  const at = (around ?? outline.findLast(({ end }) => end <= cursor))?.end ?? 0;
  const restOfLine = /^[ \t;]*(\/\/.*)?/.exec(song.slice(at))?.[0] ?? "";
  return at === 0 ? { at, text: `${lines}\n\n`, block } : { at: at + restOfLine.length, text: `\n\n${lines}`, block };
}
