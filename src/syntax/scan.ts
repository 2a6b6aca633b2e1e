// Cuts a text into tokens, and settles the few that depend on what surrounds them.
import type { Message } from "../diagnostics/diagnostic.js";
import { TOKEN_NAMES } from "../generated/dimhcs/lexerTable.js";
import { LIMITS } from "../limits.js";
import { matchToken } from "./automaton.js";
import * as messages from "./messages/words.js";
import type { SyntaxProblems } from "./problems.js";
import { type Comment, END_TYPE, type Token, type TokenKind } from "./token.js";
import { CLASS_WORDS, CONTEXTUAL_WORDS, isName, PROPERTY_WORDS } from "./words.js";

interface OpenBracket {
  readonly token: Token;
  /** Only braces hold statements or rows. A short list and a split hold entries, and an `if` or a loop has a head. */
  holds: "statements" | "rows" | "values" | "entries" | "head";
}

const PLAIN_SYMBOLS: Readonly<Record<string, string>> = { MINUS: "-", MINUS_ASSIGN: "-=", ARROW: "->", DOTS: "." };

/** After these, the next thing is a value or a name and never a section's label. */
const BEFORE_VALUE: readonly string[] = [...CLASS_WORDS, "and", "or", "not", "print", "matrix"];

/** Keywords that stand for a value. */
const VALUE_WORDS: ReadonlySet<string> = new Set("true false rest hold keep tempo output default".split(" "));

class Scanner {
  readonly tokens: Token[] = [];
  readonly comments: Comment[] = [];
  private readonly open: OpenBracket[] = [];
  /** Whether the last token ended a value, so that a `[` would start a subscript. */
  private followsValue: boolean = false;
  private readonly text: string;
  private readonly nameType: number = TOKEN_NAMES.indexOf("NAME");
  private readonly literals: readonly ({ kind: TokenKind; text: string } | undefined)[] = TOKEN_NAMES.map((name) => {
    const text = name.startsWith("'") ? name.slice(1, -1) : PLAIN_SYMBOLS[name];
    if (text === undefined) return undefined;
    return { text, kind: CONTEXTUAL_WORDS.includes(text) ? "name" : /^[a-z]/.test(text) ? "keyword" : "symbol" };
  });

  constructor(private readonly problems: SyntaxProblems) {
    this.text = problems.source.text;
  }

  scan(): void {
    let at = 0;
    while (at < this.text.length && !this.problems.hasStopped) at = this.read(at);
    const end = this.tokens.at(-1)?.end ?? 0;
    this.tokens.push({ kind: "end", text: "", type: END_TYPE, start: end, end, within: this.open.at(-1)?.token });
  }

  /** Reads one token, and returns where the next starts. */
  private read(start: number): number {
    const { type, end } = matchToken(this.text, start);
    const literal = this.literals[type];
    if (literal !== undefined) return this.addLiteral(literal.kind, literal.text, type, start, end);
    const rule = TOKEN_NAMES[type];
    if (rule === "SPACE") return end;
    const text = this.text.slice(start, end);
    switch (rule) {
      case "NAME":
        return this.addName(text, start, end);
      case "NUMBER":
        return this.add("number", text, type, start, end).end;
      case "PITCH":
        return this.add("pitch", text, type, start, end).end;
      case "STRING":
      case "KEEP_MARK":
        return this.addQuote(rule === "STRING", start, end);
      case "INIT":
      case "RUN": {
        const word = rule.toLowerCase();
        if (!this.isLabel(end)) return this.addName(word, start, start + word.length);
        return this.add("keyword", `${word}:`, type, start, end).end;
      }
      default:
        return this.addOther(rule, text, type, start);
    }
  }

  private addOther(rule: string, text: string, type: number, start: number): number {
    const range = { start, end: start + text.length };
    if (rule.endsWith("COMMENT")) {
      this.comments.push({ text, ...range });
      if (rule === "OPEN_COMMENT") this.stop(messages.unclosedComment(), start, start + 2);
      if (rule === "HASH_COMMENT") this.problems.report(messages.strayHash(), { start, end: start + 1 });
    } else if (rule === "BAD_SYMBOL") {
      this.problems.report(messages.badSymbol(text), this.add("invalid", text, type, start, range.end));
    } else {
      // It parses as a name, so that the rest of its statement is understood.
      const message =
        rule === "BAD_WORD"
          ? messages.badWord(text, this.text.slice(range.end, range.end + 3))
          : messages.badNumber(text);
      this.problems.report(message, this.add("invalid", text, this.nameType, start, range.end));
    }
    return range.end;
  }

  private add(kind: TokenKind, text: string, type: number, start: number, end: number): Token {
    const token = { kind, text, type, start, end, within: this.open.at(-1)?.token };
    this.followsValue = this.endsValue(token);
    if (this.tokens.push(token) > LIMITS.sourceTokens) {
      this.tokens.length = 0;
      this.stop(messages.tooManyTokens(), start, end);
    }
    return token;
  }

  private endsValue({ kind, text }: Token): boolean {
    const holds = this.open.at(-1)?.holds;
    if (kind === "symbol") return text === "]" || text === "}" || (text === ")" && holds !== "head");
    if (kind !== "name" && kind !== "keyword") return true;
    // A word after a value is a row's name, or a loop's `in`, `to` or `step`.
    if (holds === "rows" && this.tokens.at(-1)?.text === "->") return false;
    if ((holds === "rows" || holds === "head") && this.followsValue) return false;
    return kind === "name" || VALUE_WORDS.has(text);
  }

  /** What a bracket that opens here holds. */
  private contentOf(bracket: string): OpenBracket["holds"] {
    if (bracket === "{") return this.expectsValue() ? "values" : "statements";
    if (this.open.at(-1)?.holds === "entries") return "entries";
    const previous = this.tokens.at(-1)?.text;
    if (bracket === "(") return previous === "if" || previous === "while" || previous === "for" ? "head" : "values";
    return this.followsValue && previous !== "tempo" ? "values" : "entries";
  }

  private stop(message: Message, start: number, end: number): void {
    this.problems.stop(message, { start, end }, this.tokens.at(-1)?.end ?? 0);
  }

  private addName(written: string, start: number, end: number): number {
    if (/^\w+$/.test(written)) return this.add("name", written, this.nameType, start, end).end;
    const text = written.normalize("NFC");
    const token = this.add(isName(text) ? "name" : "invalid", text, this.nameType, start, end);
    if (token.kind === "invalid") this.problems.report(messages.badName(text), token);
    return end;
  }

  private addQuote(isClosed: boolean, start: number, end: number): number {
    const bracket = this.open.at(-1);
    const inSplit = bracket?.token.text === "(" && bracket.holds === "entries";
    const inShortList = inSplit || bracket?.token.text === "[";
    const next = this.text.charAt(start + 1);
    if ((inShortList && /^[\s\u200b\]]?$/.test(next)) || (inSplit && next === ")")) {
      return this.add("symbol", '"', TOKEN_NAMES.indexOf("KEEP_MARK"), start, start + 1).end;
    }
    const restOfLine = /[^\r\n]*/y;
    restOfLine.lastIndex = start;
    const text = isClosed ? this.text.slice(start, end) : (restOfLine.exec(this.text)?.[0] ?? "");
    const token = this.add(
      isClosed ? "string" : "invalid",
      text,
      TOKEN_NAMES.indexOf("STRING"),
      start,
      start + text.length,
    );
    if (!isClosed) this.problems.report(messages.unclosedString(inShortList), token);
    return token.end;
  }

  private addLiteral(kind: TokenKind, text: string, type: number, start: number, end: number): number {
    const startsTrack = text === "select" && this.tokens.at(-1)?.text !== "{";
    if (text === ";" || text === "matrix" || startsTrack) this.closeValues();
    if (text === "}") while ((this.open.at(-1)?.token.text ?? "{") !== "{") this.open.pop();
    const opens = text === "(" || text === "[" || text === "{";
    if (opens && this.open.length === LIMITS.syntaxDepth) {
      this.stop(messages.bracketsTooDeep(), start, end);
      return end;
    }
    const holds = opens ? this.contentOf(text) : "values";
    const token = this.add(kind, text, type, start, end);
    const innermost = this.open.at(-1);
    if (opens) this.open.push({ token, holds });
    else if (text === "}" || ((text === ")" || text === "]") && innermost?.token.text !== "{")) this.open.pop();
    else if (text === "select" && innermost !== undefined) innermost.holds = "rows";
    return end;
  }

  /** Forgets brackets that were left open, so that one slip doesn't misplace all that follows. */
  private closeValues(): void {
    while (/^(values|entries|head)$/.test(this.open.at(-1)?.holds ?? "")) this.open.pop();
  }

  private expectsValue(): boolean {
    const previous = this.tokens.at(-1);
    if ((this.open.at(-1)?.holds ?? "statements") !== "statements") return true;
    return previous?.kind === "symbol" ? !";{})]".includes(previous.text) : BEFORE_VALUE.includes(previous?.text ?? "");
  }

  /** Whether `init:` or `run:`, which ends at this offset, starts a section. */
  private isLabel(end: number): boolean {
    if (this.tokens.at(-1)?.text === ";") return true;
    if (this.expectsValue()) return false;
    const property = new RegExp(`(${PROPERTY_WORDS.join("|")})\\b(?!\\s*([-+*/%^]?=[^=]|\\[))`, "y");
    property.lastIndex = end;
    return !property.test(this.text);
  }
}

export function scan(problems: SyntaxProblems): { tokens: Token[]; comments: Comment[] } {
  const scanner = new Scanner(problems);
  scanner.scan();
  return { tokens: scanner.tokens, comments: scanner.comments };
}
