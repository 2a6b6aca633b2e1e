// Runs the automaton of the lexer that ANTLR generates, from the table that the build makes of it.
import { ACCEPTS, NEXT_STATES, RANGE_COLUMNS, RANGE_STARTS } from "../generated/dimhcs/lexerTable.js";

export interface Match {
  /** The grammar's number for the token. */
  readonly type: number;
  readonly end: number;
}

const START_STATE = 1;
const DEAD_END = 0;

let columnsByUnit: Uint8Array | undefined;

function makeColumns(): Uint8Array {
  const columns = new Uint8Array(0x10000);
  RANGE_STARTS.forEach((start, range) => {
    columns.fill(RANGE_COLUMNS[range], start, RANGE_STARTS[range + 1]);
  });
  return columns;
}

/** The longest token at an offset within the text. There always is one, if only a bad symbol. */
export function matchToken(text: string, start: number): Match {
  columnsByUnit ??= makeColumns();
  let type = 0;
  let end = start;
  for (let at = start, state = START_STATE; at < text.length && state !== DEAD_END; ) {
    state = NEXT_STATES.charCodeAt(columnsByUnit[text.charCodeAt(at++)] * ACCEPTS.length + state);
    if (ACCEPTS[state] !== 0) {
      type = ACCEPTS[state];
      end = at;
    }
  }
  return { type, end };
}
