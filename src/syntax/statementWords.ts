// `tail`, `bus`, `sidechain`, `swing` and `meter` are ordinary names, so `swing = 1;` assigns and `swing(x);` calls.
// Telling that from `swing (1 + x) / 2;` takes more than the parser's one token of lookahead.
import { isAssignOperator } from "./token.js";
import type { TokenCursor } from "./tokenCursor.js";
import { UNRESERVED_STATEMENT_WORDS } from "./words.js";

const STATEMENT_ENDS: readonly string[] = [";", "}", "run:"];

/** Whether the brackets after the word hold arguments, and nothing follows them. */
function isCall(cursor: TokenCursor): boolean {
  const opening = cursor.peek(1);
  // Brackets around one value keep `tail` a statement. Analysis makes a call of it where the song has such a function.
  let mayBeCall = cursor.peek().text !== "tail" || cursor.peek(2).text === ")";
  for (let ahead = 2; ; ahead++) {
    const { text, within, kind } = cursor.peek(ahead);
    if (kind === "end" || within === undefined || within.start < opening.start) return false;
    if (within !== opening) continue;
    if (text === ")") return mayBeCall && STATEMENT_ENDS.includes(cursor.peek(ahead + 1).text);
    mayBeCall ||= text === "," || text === "=";
  }
}

/** Whether the cursor, which is at the start of a statement, is at one of these words in its own meaning. */
export function isAtStatementWord(cursor: TokenCursor): boolean {
  const [word, next] = [cursor.peek(), cursor.peek(1)];
  if (word.kind !== "name" || !UNRESERVED_STATEMENT_WORDS.includes(word.text)) return false;
  return next.text === "(" ? !isCall(cursor) : next.text !== "[" && !isAssignOperator(next);
}
