// After a syntax error the parser leaves every rule up to the nearest list of definitions, statements or rows.
// Tokens are then skipped until that list can go on.

import {
  type ATNState,
  DefaultErrorStrategy,
  type Parser,
  type ParserRuleContext,
  type Token as ParserToken,
} from "antlr4ng";
import { DimhcsParser, SimpleStatementContext } from "../generated/dimhcs/DimhcsParser.js";
import { LIMITS } from "../limits.js";
import { explain, justAfter } from "./explain.js";
import { missingSemicolon } from "./messages/syntax.js";
import type { SyntaxProblems } from "./problems.js";
import { isAtStatementWord } from "./statementWords.js";
import { isAssignOperator, type Token } from "./token.js";
import { ownToken, type TokenCursor } from "./tokenCursor.js";
import { STATEMENT_WORDS } from "./words.js";

/** Errors that are not shown cost time too. */
const MOST_FAILURES = 10 * LIMITS.diagnostics;

export class Recovery extends DefaultErrorStrategy {
  readonly skippedNames: Set<string> = new Set();
  private failures: number = 0;
  private definitionStart: number = 0;

  constructor(
    private readonly cursor: TokenCursor,
    private readonly problems: SyntaxProblems,
  ) {
    super();
  }

  /** The parser is stuck at the current token. `wanted` is the one token that could have come. */
  fail(context: ParserRuleContext, wanted?: string): void {
    const { cursor } = this;
    if (cursor.isBlocked) return;
    const { ruleNames } = DimhcsParser;
    const rule = ruleNames[context.ruleIndex];
    const outerRule = ruleNames[context.parent?.ruleIndex ?? context.ruleIndex];
    const { message, range, label } = explain(cursor, { rule, outerRule, first: ownToken(context.start), wanted });
    // An earlier error may well have swallowed the bracket.
    const mayFollow =
      message.code === "unclosed-bracket" &&
      this.problems.hasErrorWithin({ start: this.definitionStart, end: range.end });
    if (!mayFollow || wanted !== undefined) this.problems.report(message, range, label);
    this.block();
  }

  /** Skips the rest of the file. */
  giveUp(): void {
    this.cursor.isBlocked = true;
    this.skip(() => false);
  }

  private block(): void {
    this.cursor.isBlocked = true;
    if (++this.failures > MOST_FAILURES) this.giveUp();
  }

  /** A `;` is due and isn't there. If something new plainly starts instead, parsing just goes on. */
  lackSemicolon(context: ParserRuleContext): void {
    const { cursor } = this;
    if (cursor.isBlocked) return;
    const startsAnew = this.startsStatement() || cursor.startsDefinition || cursor.peek().kind === "end";
    if (startsAnew || cursor.startsLine) this.problems.report(missingSemicolon(), justAfter(cursor.peek(-1)));
    if (startsAnew) return;
    if (cursor.startsLine) this.block();
    else this.fail(context, ";");
  }

  override reportError(parser: Parser): void {
    if (parser.context !== null) this.fail(parser.context);
  }

  override recover(): void {}

  override recoverInline(parser: Parser): ParserToken {
    this.reportError(parser);
    return parser.getCurrentToken();
  }

  /** The parser calls this before each of its choices. */
  override sync(parser: Parser): void {
    const { context } = parser;
    switch (context?.ruleIndex) {
      case DimhcsParser.RULE_statement:
        if (context.children.at(-1) instanceof SimpleStatementContext) this.endStatement(context);
        break;
      case DimhcsParser.RULE_program:
        this.resume(parser, context, () => this.cursor.startsDefinition);
        this.definitionStart = this.cursor.peek().start;
        break;
      case DimhcsParser.RULE_members:
      case DimhcsParser.RULE_statements:
      case DimhcsParser.RULE_rows:
        if (ownToken(context.start).text === "{") this.resume(parser, context, () => this.resumesIn(context));
        break;
    }
  }

  private endStatement(context: ParserRuleContext): void {
    const { text } = this.cursor.peek();
    if (text !== ";" && text !== "}" && text !== "run:") this.lackSemicolon(context);
  }

  private resume(parser: Parser, list: ParserRuleContext, canResume: () => boolean): void {
    const { cursor } = this;
    const allowed = parser.atn.nextTokens(parser.atn.states[parser.state] as ATNState);
    const fits = (): boolean => allowed.contains(cursor.peek().type);
    if (!cursor.isBlocked && fits()) return;
    const isInMembers = list.ruleIndex === DimhcsParser.RULE_statements || list.ruleIndex === DimhcsParser.RULE_rows;
    const endsList = (): boolean => cursor.startsDefinition || (isInMembers && cursor.peek().text === "matrix");
    const isNewSlip = (): boolean =>
      cursor.peek().kind === "keyword" && cursor.peek().text !== "else" && cursor.startsLine;
    for (;;) {
      const failedAt = cursor.isBlocked ? -1 : cursor.index;
      this.fail(list);
      this.skip(() => endsList() || (canResume() && (fits() || (cursor.index > failedAt && isNewSlip()))));
      cursor.isBlocked = !fits() && (endsList() || cursor.peek().kind === "end");
      if (cursor.isBlocked || fits()) return;
    }
  }

  private skip(isFarEnough: () => boolean): void {
    const { cursor } = this;
    for (; cursor.peek().kind !== "end" && !isFarEnough(); cursor.consume()) {
      if (cursor.peek().kind === "name") this.skippedNames.add(cursor.peek().text);
    }
  }

  private resumesIn(list: ParserRuleContext): boolean {
    const { cursor } = this;
    const token: Token = cursor.peek();
    const brace = ownToken(list.start);
    if (token.text === "matrix") return true;
    if (token.within !== brace) return false;
    if (token.text === "}") return true;
    if (list.ruleIndex === DimhcsParser.RULE_rows) return token.text === "select" || cursor.startsLine;
    const followsStatement = cursor.peek(-1).text === ";" && token.text !== ";";
    return followsStatement || token.text.endsWith(":") || (cursor.startsLine && this.startsStatement());
  }

  private startsStatement(): boolean {
    const { kind, text } = this.cursor.peek();
    if (kind === "keyword") return STATEMENT_WORDS.includes(text) || /^(matrix|init:|run:)$/.test(text);
    return kind === "name" && (isAtStatementWord(this.cursor) || isAssignOperator(this.cursor.peek(1)));
  }
}
