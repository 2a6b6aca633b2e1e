// Runs one of the three generated parsers. It stops at the first syntax error, as their compilers did.
import {
  BailErrorStrategy,
  CharStream,
  CommonTokenStream,
  type Lexer,
  ListTokenSource,
  type Parser,
  ParserRuleContext,
  Token,
  type TokenStream,
} from "antlr4ng";
import type { Message } from "../../diagnostics/diagnostic.js";
import { quoted } from "../../diagnostics/message.js";
import { lineOf } from "../../diagnostics/source.js";
import { LIMITS } from "../../limits.js";
import { expected } from "../../syntax/messages/syntax.js";
import { FirstFitPrediction } from "../../syntax/songParser.js";
import * as messages from "../messages.js";
import type { ProgramText } from "./programText.js";

export interface Grammar<Own extends Parser> {
  readonly language: string;
  readonly Lexer: new (input: CharStream) => Lexer;
  readonly Parser: new (input: TokenStream) => Own;
  /** What closes a comment. */
  readonly commentEnd: string;
  /** A chance to give tokens other types before they are parsed. */
  retype?(tokens: readonly Token[]): void;
  hint?(found: string, previous: string): string | undefined;
}

/** Rules whose operands become one another's children, so that length counts as depth. */
const CHAINS: readonly string[] = ["sum", "product"];

const TOKEN_WORDS: Readonly<Record<string, string>> = {
  NAME: "a name",
  NUMBER: "a number",
  STRING: "text in quotes",
  ARROW: "`←`",
  EOF: "the end of the file",
};

const RULE_WORDS: Readonly<Record<string, string>> = {
  statement: "a statement",
  body: "a statement",
  pragma: "`input`, `output` or `include`",
  name: "a name",
  condition: "a comparison",
  functionDeclaration: "`=` or `;`",
};

class FirstError extends BailErrorStrategy {
  /** The last token in whose place a `;` could have come. */
  private semicolonAt: number = -1;

  constructor(
    private readonly text: ProgramText,
    private readonly grammar: Pick<Grammar<Parser>, "language" | "commentEnd" | "hint">,
  ) {
    super();
  }

  override sync(parser: Parser): void {
    const state = parser.atn.states[parser.state];
    const semicolon = parser.vocabulary.getLiteralNames().indexOf("';'");
    if (state && parser.atn.nextTokens(state).contains(semicolon)) {
      this.semicolonAt = parser.getCurrentToken().tokenIndex;
    }
  }

  override recoverInline(parser: Parser): never {
    return this.reportError(parser);
  }

  override reportError(parser: Parser): never {
    const [found, previous] = [parser.getCurrentToken(), parser.tokenStream.LT(-1)];
    const slip = this.slipIn(parser, found);
    if (slip) this.text.fail(slip, { ...this.text.span(found), end: found.start + 1 });
    const wanted = this.wanted(parser);
    const written = this.text.of(found);
    const message = expected(wanted, written, this.grammar.hint?.(written, previous ? this.text.of(previous) : ""));
    // What is missing at the end of a line belongs to that line.
    const { source } = this.text;
    const end = previous ? previous.stop + 1 : 0;
    const isLater =
      found.type === Token.EOF || (wanted.includes("`;`") && lineOf(source, found.start) > lineOf(source, end));
    return this.text.fail(message, isLater ? { source, start: end, end } : found);
  }

  private slipIn(parser: Parser, token: Token): Message | undefined {
    const type = parser.vocabulary.getSymbolicName(token.type);
    if (type === "BAD_SYMBOL") {
      const [character] = this.text.source.text.slice(token.start, token.start + 2);
      return messages.unknownSymbol(character, this.grammar.language);
    }
    if (type === "OPEN_COMMENT") return messages.neverClosed("comment", this.grammar.commentEnd);
    return type === "OPEN_STRING" ? messages.neverClosed("string", '"') : undefined;
  }

  private wanted(parser: Parser): string {
    const { vocabulary, ruleNames, context } = parser;
    const words = parser
      .getExpectedTokens()
      .toArray()
      .map((type) => {
        const literal = vocabulary.getLiteralName(type);
        return literal ? quoted(literal.slice(1, -1)) : TOKEN_WORDS[vocabulary.getSymbolicName(type) ?? ""];
      });
    if (words.length > 2) return RULE_WORDS[ruleNames[context?.ruleIndex ?? 0]] ?? "a value";
    if (this.semicolonAt === parser.getCurrentToken().tokenIndex && !words.includes("`;`")) words.unshift("`;`");
    return words.join(" or ");
  }
}

function scan(lexer: Lexer, text: ProgramText): Token[] {
  lexer.removeErrorListeners();
  const tokens: Token[] = [];
  for (let token = lexer.nextToken(), count = 1; ; token = lexer.nextToken(), count++) {
    if (count > LIMITS.importedTokens) text.fail(messages.programTooLarge(), token);
    if (token.channel === Token.DEFAULT_CHANNEL) tokens.push(token);
    else text.comments.add(token.start, token.stop + 1);
    if (token.type === Token.EOF) return tokens;
  }
}

/** Keeps the tree shallow enough to walk by recursion. */
function limitDepth(parser: Parser, text: ProgramText): void {
  // For each rule being parsed, the height of its tallest child.
  const heights: number[] = [0];
  const [enterRule, exitRule] = [parser.enterRule.bind(parser), parser.exitRule.bind(parser)];
  parser.enterRule = (context: ParserRuleContext, state: number, rule: number): void => {
    heights.push(0);
    enterRule(context, state, rule);
    if (heights.length > LIMITS.importedDepth) text.fail(messages.tooComplex(), parser.getCurrentToken());
  };
  parser.exitRule = (): void => {
    const context = parser.context as ParserRuleContext;
    const isChain = CHAINS.includes(parser.ruleNames[context.ruleIndex]);
    const own = isChain ? context.children.filter((child) => child instanceof ParserRuleContext).length : 1;
    const height = (heights.pop() ?? 0) + own;
    heights.push(Math.max(heights.pop() ?? 0, height));
    exitRule();
    if (height > LIMITS.importedDepth && !text.hasFailed) text.fail(messages.tooComplex(), context.start as Token);
  };
}

/** Gives a parser that is ready to be asked for its `program`. Its errors throw a DimhcsError. */
export function openParser<Own extends Parser>(grammar: Grammar<Own>, text: ProgramText): Own {
  // ANTLR counts code points and spans count UTF-16 units; without surrogates the two agree.
  const characters = CharStream.fromString(text.source.text.replace(/[\ud800-\udfff]/g, "\ufffd"));
  const tokens = scan(new grammar.Lexer(characters), text);
  grammar.retype?.(tokens);
  const parser = new grammar.Parser(new CommonTokenStream(new ListTokenSource(tokens)));
  parser.interpreter = new FirstFitPrediction(parser, parser.atn, []);
  parser.errorHandler = new FirstError(text, grammar);
  limitDepth(parser, text);
  return parser;
}
