// ANTLR's lexer builds its automaton while it reads, which is slow on a first run. This step makes it build
// all of it, and writes the result as a table that src/syntax/automaton.ts walks.
import { existsSync, writeFileSync } from "node:fs";
import { load } from "./load.mjs";

const FOLDER = "src/generated/dimhcs";
const OUTPUT = `${FOLDER}/lexerTable.ts`;
const LAST_UNIT = 0xffff;

/** The first code unit of each run of characters that no lexer rule tells apart. */
function rangeStarts(atn) {
  const intervals = atn.states.flatMap((state) => state?.transitions ?? []).flatMap(({ label }) => [...(label ?? [])]);
  const starts = new Set([0, ...intervals.flatMap(({ start, stop }) => [start, stop + 1])]);
  return [...starts].filter((unit) => unit >= 0 && unit <= LAST_UNIT).sort((a, b) => a - b);
}

/** Feeds the lexer every state's shortest text and one more character. State 0 is the dead end, 1 the start. */
function explore(lexer, textStream, starts) {
  lexer.removeErrorListeners();
  lexer.interpreter.options.maxDFAEdge = LAST_UNIT;
  const read = (text) => {
    lexer.inputStream = textStream(text);
    lexer.nextToken();
  };
  read(" ");
  const texts = new Map([[lexer.interpreter.decisionToDFA[0].s0, ""]]);
  const numbers = new Map([...texts.keys()].map((state) => [state, 1]));
  const rows = [starts.map(() => 0)];
  const accepts = [0];
  for (const [state, text] of texts) {
    accepts.push(state.isAcceptState ? state.prediction : 0);
    const follow = (unit) => {
      read(text + String.fromCharCode(unit));
      const target = state.edges[unit];
      if (!target.configs?.length) return 0;
      if (!texts.has(target)) {
        texts.set(target, text + String.fromCharCode(unit));
        numbers.set(target, numbers.size + 1);
      }
      return numbers.get(target);
    };
    rows.push(starts.map(follow));
  }
  return { rows, accepts };
}

export default async function tabulateLexer() {
  if (existsSync(OUTPUT)) return;
  const { CharStream } = await import("antlr4ng");
  const { DimhcsLexer } = await load(`${FOLDER}/DimhcsLexer.ts`);
  const textStream = (text) => CharStream.fromString(text);
  const lexer = new DimhcsLexer(textStream(""));
  const starts = rangeStarts(lexer.atn);
  const { rows, accepts } = explore(lexer, textStream, starts);

  const rangeColumns = starts.map((_, range) => String.fromCharCode(...rows.map((row) => row[range])));
  const columns = [...new Set(rangeColumns)];
  const constants = {
    "TOKEN_NAMES: readonly string[]": DimhcsLexer.symbolicNames.map(
      (name, type) => name ?? DimhcsLexer.literalNames[type] ?? "",
    ),
    "RANGE_STARTS: readonly number[]": starts,
    "RANGE_COLUMNS: readonly number[]": rangeColumns.map((column) => columns.indexOf(column)),
    "ACCEPTS: readonly number[]": accepts,
    "NEXT_STATES: string": columns.join(""),
  };
  const lines = Object.entries(constants).map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  writeFileSync(OUTPUT, lines.join(""));
}
