// Says why the parser can't go on, from the tokens around the place.
import type { Message } from "../diagnostics/diagnostic.js";
import { quoted } from "../diagnostics/message.js";
import { nearestName } from "../diagnostics/nearest.js";
import * as messages from "./messages/syntax.js";
import { HINTS } from "./messages/syntax.js";
import type { LabelledRange } from "./problems.js";
import { isAssignOperator, isDecimalComma, type Token } from "./token.js";
import type { TokenCursor } from "./tokenCursor.js";
import type { TextRange } from "./tree.js";
import { DEFINITION_WORDS, STATEMENT_WORDS, UNRESERVED_STATEMENT_WORDS } from "./words.js";

/** Where the parser is stuck. */
export interface Failure {
  /** The grammar's rule, and the one around it. */
  readonly rule: string;
  readonly outerRule: string;
  /** The token that started the rule. */
  readonly first: Token;
  /** The one token that could come next, if only one can: its text, or the grammar's name for it. */
  readonly wanted?: string;
}

export interface Explanation {
  readonly message: Message;
  readonly range: TextRange;
  readonly label?: LabelledRange;
}

const OPENINGS: Readonly<Record<string, string>> = { ")": "(", "]": "[", "}": "{" };
const EXAMPLES: Readonly<Record<string, string>> = { output: "output 0.5;", tempo: "tempo 120;" };
const DECLARING_WORDS: readonly string[] = ["var", "let", "int", "float", "double", "number"];

const HINTS_BY_RULE: Readonly<Record<string, string>> = {
  include: HINTS.include,
  addwave: HINTS.addwave,
  forStatement: HINTS.forLoop,
  functionDefinition: HINTS.functionBody,
  expressionList: HINTS.commas,
  rows: HINTS.subdivision,
};

/** For a slip in the statement that the word starts. */
const HINTS_BY_WORD: Readonly<Record<string, string>> = {
  bus: HINTS.bus,
  sidechain: HINTS.bus,
  swing: HINTS.swing,
  meter: HINTS.meter,
};

function hintAfter({ kind, text }: Token): string | undefined {
  return kind === "keyword" && Object.hasOwn(HINTS_BY_WORD, text) ? HINTS_BY_WORD[text] : undefined;
}

export function justAfter({ end }: TextRange): TextRange {
  return { start: end, end };
}

function mismatch(wanted: string, found: Token, hint?: string): Explanation {
  return { message: messages.expected(wanted, found.text, hint), range: found };
}

function misspelt(word: Token, keywords: readonly string[]): Explanation | undefined {
  const keyword = word.kind === "name" ? nearestName(word.text, keywords) : undefined;
  return keyword === undefined ? undefined : { message: messages.misspeltKeyword(word.text, keyword), range: word };
}

/** Slips that look the same in any rule. */
function commonSlip(cursor: TokenCursor, { rule }: Failure): Explanation | undefined {
  const [previous, found, next] = [cursor.peek(-1), cursor.peek(), cursor.peek(1)];
  if (found.text === "," && isDecimalComma(cursor.source.text, found.start)) {
    return { message: messages.decimalComma(), range: found };
  }
  if (found.text === "|") return { message: messages.strayBarLine(), range: found };
  if (previous.text === "{" && cursor.peek(-2).text === "matrix")
    return mismatch("a subdivision", previous, HINTS.subdivision);
  if (previous.kind === "keyword" && previous.text !== "select" && isAssignOperator(found)) {
    if (previous.text === "route") return mismatch("`->`", found, HINTS.route);
    if (!Object.hasOwn(EXAMPLES, previous.text))
      return { message: messages.reservedWord(previous.text), range: previous };
    return { message: messages.takesNoEquals(previous.text, EXAMPLES[previous.text]), range: found };
  }
  if (found.kind === "keyword" && (isAssignOperator(next) || (rule === "name" && !cursor.startsLine))) {
    return { message: messages.reservedWord(found.text), range: found };
  }
  return undefined;
}

function neverClosed(cursor: TokenCursor, closing: string, opening: Token | undefined): Explanation {
  const label = opening && { range: opening, message: "it would close this" };
  return { message: messages.unclosed(OPENINGS[closing], closing), range: justAfter(cursor.peek(-1)), label };
}

function atTopLevel(cursor: TokenCursor): Explanation {
  const found = cursor.peek();
  const typo = cursor.peek(1).kind === "symbol" ? undefined : misspelt(found, DEFINITION_WORDS);
  const followsClass = cursor.index > 0 && (found.kind === "keyword" || found.text === "}");
  const wanted = "`instrument`, `block`, `dsp`, `function`, `const` or `include`";
  return typo ?? mismatch(wanted, found, followsClass ? HINTS.extraBrace : HINTS.outsideClass);
}

function amongStatements(cursor: TokenCursor, { first, rule }: Failure): Explanation {
  const found = cursor.peek();
  const endsBody =
    found.kind === "end" || cursor.startsDefinition || found.text === "matrix" || found.text.endsWith(":");
  if (endsBody && found.kind !== "symbol" && first.text === "{" && rule !== "body")
    return neverClosed(cursor, "}", first);
  if (DEFINITION_WORDS.includes(found.text)) return { message: messages.nestedDefinition(found.text), range: found };
  if (rule === "rows") return mismatch("a row or `}`", found, HINTS.row);
  const isRow = found.text === "select" || found.text === "->";
  const hint = found.text === "else" ? HINTS.strayElse : isRow ? HINTS.rowOutsideMatrix : undefined;
  return mismatch("a statement", found, hint);
}

/** A statement has begun with a name, and neither an assignment nor a call follows. */
function afterName(cursor: TokenCursor): Explanation {
  const [name, found] = [cursor.peek(-1), cursor.peek()];
  if (name.text === "init" || name.text === "run") return mismatch("`:`", found, HINTS.label);
  if (DECLARING_WORDS.includes(name.text)) return mismatch("a statement", name, HINTS.declaration);
  const isIncrement = (found.text === "+" || found.text === "-") && cursor.peek(1).text === found.text;
  const keywords = found.text === ":" ? ["init", "run"] : [...STATEMENT_WORDS, ...UNRESERVED_STATEMENT_WORDS, "matrix"];
  const typo = isIncrement ? undefined : misspelt(name, keywords);
  const explanation = mismatch(`\`=\` after ${quoted(name.text)}`, found, isIncrement ? HINTS.increment : undefined);
  return typo ?? (cursor.startsLine ? { ...explanation, range: justAfter(name) } : explanation);
}

function inShortList(cursor: TokenCursor, { first }: Failure): Explanation {
  const found = cursor.peek();
  if (found.text === ",") return { message: messages.commaInShortList(), range: found };
  const isOperator = found.kind === "symbol" ? !";})]".includes(found.text) : /^(if|and|or|not)$/.test(found.text);
  return isOperator
    ? { message: messages.expressionInShortList(found.text), range: found }
    : neverClosed(cursor, first.text === "(" ? ")" : "]", first);
}

function forToken(cursor: TokenCursor, { rule, outerRule, first }: Failure, wanted: string): Explanation {
  const found = cursor.peek();
  if (Object.hasOwn(OPENINGS, wanted) && rule !== "forStatement") {
    if (found.text === "=") return mismatch(quoted(wanted), found, HINTS.comparison);
    const isOver = /^[;}]?$/.test(found.text) || found.kind === "keyword" || (found.text === "{" && wanted === ")");
    if (isOver)
      return neverClosed(
        cursor,
        wanted,
        cursor.peek(-1).text === OPENINGS[wanted] ? cursor.peek(-1) : openBracket(cursor, wanted),
      );
  }
  let hint: string | undefined = HINTS_BY_RULE[rule];
  if (found.text === ".") hint = HINTS.property;
  else if (wanted === "else") hint = HINTS.choice;
  else if (wanted === "ARROW") hint = HINTS.route;
  else if (wanted === "(" && /^(if|while|choice)/.test(rule)) hint = HINTS.condition;
  else if (hintAfter(first) !== undefined) hint = hintAfter(first);
  else if (outerRule === "classDefinition") hint = HINTS.parent;
  else if (first.text === "output" && found.text === ",") hint = HINTS.output;
  const described = wanted === "STRING" ? "a file's name in quotes" : quoted(wanted === "ARROW" ? "->" : wanted);
  return mismatch(described, found, hint);
}

/** The bracket that was open after the previous token. */
function openBracket(cursor: TokenCursor, closing: string): Token | undefined {
  const previous = cursor.peek(-1);
  const bracket = Object.hasOwn(OPENINGS, previous.text) ? previous.within?.within : previous.within;
  return bracket?.text === OPENINGS[closing] ? bracket : undefined;
}

export function explain(cursor: TokenCursor, failure: Failure): Explanation {
  const slip = commonSlip(cursor, failure);
  if (slip !== undefined) return slip;
  const { rule, wanted } = failure;
  const found = cursor.peek();
  if (rule === "shortList" || rule === "split") return inShortList(cursor, failure);
  if (wanted !== undefined) return forToken(cursor, failure, wanted);
  switch (rule) {
    case "program":
      return atTopLevel(cursor);
    case "members":
    case "statements":
    case "statement":
    case "body":
    case "rows":
      return amongStatements(cursor, failure);
    case "simpleStatement":
      return afterName(cursor);
    case "assignOperator":
      return mismatch("`=`", found);
    case "forStatement":
      return mismatch("`=` or `in`", found, HINTS.forLoop);
    case "functionDefinition":
      return mismatch("`=` or `{`", found, HINTS.functionBody);
    case "name":
      if (failure.outerRule === "row") return mismatch("a name", found, HINTS.send);
      return mismatch("a name", found, hintAfter(cursor.peek(-1)) ?? HINTS_BY_RULE[failure.outerRule]);
    case "suffix":
    case "addwave":
      return mismatch("a name", found, HINTS_BY_RULE[rule] ?? HINTS_BY_RULE[failure.outerRule]);
    default:
      return forValue(cursor);
  }
}

function forValue(cursor: TokenCursor): Explanation {
  const [previous, found] = [cursor.peek(-1), cursor.peek()];
  const followsRowName = previous.text === "select" || (previous.kind === "name" && previous.within?.text === "{");
  const isControl = /^[._]$/.test(found.text);
  const rowHint = cursor.peek(-2).text === "->" ? HINTS.send : HINTS.row;
  const hint = followsRowName
    ? rowHint
    : isControl
      ? "outside `[ ]`, write `rest`, `hold` or `keep`"
      : hintAfter(previous);
  const explanation = mismatch("a value", found, hint);
  return cursor.startsLine ? { ...explanation, range: justAfter(previous) } : explanation;
}
