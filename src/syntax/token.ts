import type { TextRange } from "./tree.js";

/**
 * `init:` and `run:` are keywords, as are `tail`, `bus` and the like where they start a statement of their own. `to`,
 * `step` and `in` are names. `end` is the empty last token.
 */
export type TokenKind = "name" | "keyword" | "number" | "pitch" | "string" | "symbol" | "invalid" | "end";

export interface Token extends TextRange {
  readonly kind: TokenKind;
  /** The plain spelling: `-` for any dash, `"` for any lone quote, a name in composed form. Literals are as written. */
  readonly text: string;
  /** The grammar's number for it. */
  readonly type: number;
  /** The innermost bracket that is open where the token starts, so a closing bracket's is its partner. */
  readonly within: Token | undefined;
}

/** Its range includes the marks, but not the end of the line. */
export interface Comment extends TextRange {
  readonly text: string;
}

export const END_TYPE = -1;

export function isAssignOperator({ kind, text }: Token): boolean {
  return kind === "symbol" && /^[-+*/%^]?=$/.test(text);
}

export function touches(first: TextRange, second: TextRange): boolean {
  return first.end === second.start;
}

/** Whether `comma` stands tightly between two numbers, as in `0,5`. */
export function isDecimalComma(text: string, comma: number): boolean {
  return /^\d,\d$/.test(text.slice(comma - 1, comma + 2));
}

/** The index of the first of these ranges, which are in order, that starts at or after an offset. */
export function firstFrom(ranges: readonly TextRange[], offset: number): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
