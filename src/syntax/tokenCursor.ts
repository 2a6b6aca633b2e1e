import type * as antlr from "antlr4ng";
import type { SourceFile } from "../diagnostics/source.js";
import { END_TYPE, type Token } from "./token.js";
import { DEFINITION_WORDS } from "./words.js";

/** The scanned tokens, as the stream that the generated parser reads. */
export class TokenCursor {
  index: number = 0;
  /** While set, the parser sees the end of the file, and so leaves every rule that it is in. */
  isBlocked: boolean = false;
  private closedBraces: ReadonlySet<Token | undefined> | undefined;

  constructor(
    readonly source: SourceFile,
    private readonly tokens: Token[],
  ) {}

  /** The token that many places from the current one, or the last or first if there is none. */
  peek(distance: number = 0): Token {
    return this.tokens[Math.max(0, Math.min(this.index + distance, this.tokens.length - 1))];
  }

  get startsLine(): boolean {
    return this.index === 0 || /[\r\n]/.test(this.source.text.slice(this.peek(-1).end, this.peek().start));
  }

  /** Whether a definition starts here: at the top level, or in a bracket that is never closed. */
  get startsDefinition(): boolean {
    const { text, within } = this.peek();
    if (!DEFINITION_WORDS.includes(text) || this.peek(1).kind === "symbol") return false;
    if (within === undefined) return true;
    this.closedBraces ??= new Set(this.tokens.filter((token) => token.text === "}").map((token) => token.within));
    return !this.closedBraces.has(within);
  }

  /** Makes the current token the keyword that has this number in the grammar. */
  promote(type: number): void {
    this.tokens[this.index] = { ...this.peek(), kind: "keyword", type };
  }

  LA(): number {
    return this.isBlocked ? END_TYPE : this.tokens[this.index].type;
  }

  LT(distance: 1 | -1): Token {
    if (distance === -1) return this.peek(-1);
    const token = this.tokens[this.index];
    return this.isBlocked ? { ...token, kind: "end", text: "", type: END_TYPE } : token;
  }

  consume(): void {
    this.index++;
  }

  /** With one token of lookahead and our own error handling, the parser uses no more of a stream than this. */
  asStream(): antlr.TokenStream {
    return this as unknown as antlr.TokenStream;
  }
}

/** The parser passes our tokens through untouched. */
export function ownToken(token: antlr.Token | null): Token {
  return token as unknown as Token;
}
