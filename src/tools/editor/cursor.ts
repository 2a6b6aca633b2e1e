// Where a cursor stands. It goes by tokens, since the text around a cursor seldom parses.
import type { Global } from "../../analysis/globals.js";
import { firstFrom, type Token } from "../../syntax/token.js";
import type { Matrix, TextRange } from "../../syntax/tree.js";
import type { Knowledge } from "./knowledge.js";

export interface Cursor {
  /** The word being typed, which may be empty. */
  readonly word: TextRange;
  /** The nth token before the word, from 1. */
  before(nth: number): Token | undefined;
  /** The innermost bracket that is open. */
  readonly bracket: Token | undefined;
  /** The definition being written. */
  readonly owner: Global | undefined;
  /** The matrix whose rows are being written, and the brace that opens those. */
  readonly rows: { readonly matrix: Matrix; readonly brace: Token } | undefined;
}

function bracketAfter(token: Token | undefined): Token | undefined {
  if (token?.kind !== "symbol") return token?.within;
  if ("([{".includes(token.text)) return token;
  return ")]}".includes(token.text) ? token.within?.within : token.within;
}

function isInComment({ parsed: { comments } }: Knowledge, offset: number): boolean {
  const comment = comments[firstFrom(comments, offset) - 1];
  return (
    comment !== undefined && (offset < comment.end || (offset === comment.end && !/^\/\*.*\*\/$/s.test(comment.text)))
  );
}

function rowsAround(tokens: readonly Token[], owner: Global | undefined, bracket: Token | undefined): Cursor["rows"] {
  const matrices = owner?.definition.kind === "block" ? owner.definition.matrices : [];
  for (let brace = bracket; brace !== undefined; brace = brace.within) {
    const matrix = matrices[firstFrom(matrices, brace.start) - 1];
    if (matrix !== undefined && tokens[firstFrom(tokens, matrix.subdivision.end)] === brace) return { matrix, brace };
  }
  return undefined;
}

/** Undefined where no name can be meant: in a comment, a string, a number or a pitch. */
export function cursorAt(knowledge: Knowledge, offset: number): Cursor | undefined {
  const { tokens, tree } = knowledge.parsed;
  let index = Math.min(firstFrom(tokens, offset), tokens.length - 1);
  const last = tokens[index - 1];
  const isInToken = last !== undefined && last.end >= offset && last.kind !== "symbol" && !last.text.endsWith(":");
  if (isInComment(knowledge, offset) || (isInToken && last.kind !== "name" && last.kind !== "keyword"))
    return undefined;
  if (isInToken) index--;
  const bracket = bracketAfter(tokens[index - 1]);
  const definition = tree.items[firstFrom(tree.items, offset) - 1];
  const isOver = bracket === undefined && [";", "}"].includes(tokens[index - 1]?.text);
  const owner =
    definition && definition.kind !== "include" && !isOver ? { definition, source: tree.source } : undefined;
  // A word that starts at the cursor is replaced too, or the two would run together.
  const word = tokens[index].start <= offset && tokens[index].kind === "name" ? tokens[index] : undefined;
  const { start, end } = isInToken ? last : (word ?? { start: offset, end: offset });
  return {
    word: { start, end },
    before: (nth) => tokens[index - nth],
    bracket,
    owner,
    rows: rowsAround(tokens, owner, bracket),
  };
}
