import type { Token } from "./token.js";
import type { TokenCursor } from "./tokenCursor.js";

function endsExpression({ kind, text }: Token): boolean {
  if (kind === "keyword") return text !== "and" && text !== "or";
  return kind === "name" || text === ";" || text === "," || text === ")" || text === "}" || text === "->";
}

/** How many tokens the short list at the cursor has, or 0 if it is left open or holds more than lists and splits. */
function lengthOfShortList(cursor: TokenCursor): number {
  let depth = 0;
  for (let distance = 0; ; distance++) {
    const { kind, text } = cursor.peek(distance);
    if (kind === "end" || text === "{" || text === "}" || text === ";" || text === "select") return 0;
    if (text === "[") depth++;
    else if (text === "]" && --depth === 0) return distance + 1;
  }
}

/** Whether the expression at the cursor is surely just one token, or one short list. */
export function isAtLoneOperand(cursor: TokenCursor): boolean {
  const { kind, text } = cursor.peek();
  const isAtom = kind === "number" || kind === "pitch" || kind === "name";
  const length = isAtom ? 1 : text === "[" ? lengthOfShortList(cursor) : 0;
  return length > 0 && !cursor.isBlocked && endsExpression(cursor.peek(length));
}
