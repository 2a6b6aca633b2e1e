// The generated parser, made to choose on one token, to bound its recursion, and to use our error handling.

import { ParserATNSimulator, ParserRuleContext, type Token, type TokenStream } from "antlr4ng";
import {
  type DefinitionContext,
  DimhcsParser,
  type ExpressionContext,
  type ItemContext,
  type LogicContext,
  type StatementContext,
} from "../generated/dimhcs/DimhcsParser.js";
import { LIMITS } from "../limits.js";
import { isAtLoneOperand } from "./loneOperand.js";
import { treeTooDeep } from "./messages/syntax.js";
import type { SyntaxProblems } from "./problems.js";
import { Recovery } from "./recovery.js";
import { isAtStatementWord } from "./statementWords.js";
import type { TokenCursor } from "./tokenCursor.js";

/** An `else if` takes three rules, so this admits every tree that is within the limit. */
const DEEPEST_RULE = 3 * LIMITS.treeDepth;

/** The rules of precedence. Most often one only hands on to the next. */
const LEVELS: readonly number[] = [
  DimhcsParser.RULE_logic,
  DimhcsParser.RULE_negation,
  DimhcsParser.RULE_comparison,
  DimhcsParser.RULE_slide,
  DimhcsParser.RULE_sum,
  DimhcsParser.RULE_product,
  DimhcsParser.RULE_power,
  DimhcsParser.RULE_signed,
  DimhcsParser.RULE_primary,
];

/** ANTLR's own prediction is slow until it has warmed up, and the grammar needs none of its power. */
export class FirstFitPrediction extends ParserATNSimulator {
  /** By decision, and by the token's type plus one, since the end's is -1. */
  private readonly known: number[][] = [];

  override adaptivePredict(input: TokenStream, decision: number): number {
    const type = input.LA(1);
    this.known[decision] ??= [];
    this.known[decision][type + 1] ??= this.firstFit(decision, type);
    return this.known[decision][type + 1];
  }

  private firstFit(decision: number, type: number): number {
    const { atn } = this;
    const alternatives = atn.decisionToState[decision].transitions;
    for (let index = 0; index < alternatives.length - 1; index++) {
      if (atn.nextTokens(alternatives[index].target).contains(type)) return index + 1;
    }
    // The last alternative leaves a loop or an optional part. Any other will report the token itself.
    return alternatives.length;
  }
}

/** Gets each part as soon as it is parsed. ANTLR's tree is large, so no more of it is kept than need be. */
export interface Listener {
  definition(context: DefinitionContext): void;
  statement(context: StatementContext): void;
  expression(context: ExpressionContext): void;
}

export class SongParser extends DimhcsParser {
  readonly recovery: Recovery;
  private ruleDepth: number = 0;

  constructor(
    private readonly cursor: TokenCursor,
    private readonly problems: SyntaxProblems,
    private readonly listener: Listener,
  ) {
    super(cursor.asStream());
    this.interpreter = new FirstFitPrediction(this, this.atn, []);
    this.recovery = new Recovery(cursor, problems);
    this.errorHandler = this.recovery;
  }

  override definition(): DefinitionContext {
    const definition = super.definition();
    this.context?.removeLastChild();
    this.listener.definition(definition);
    return definition;
  }

  override statement(): StatementContext {
    const { cursor } = this;
    if (isAtStatementWord(cursor)) cursor.promote(DimhcsParser.symbolicNames.indexOf(cursor.peek().text.toUpperCase()));
    const statement = super.statement();
    this.listener.statement(statement);
    return statement;
  }

  override expression(): ExpressionContext {
    const expression = super.expression();
    this.listener.expression(expression);
    return expression;
  }

  /** Most values have no operator, and the rules of precedence would only hand them on. */
  override logic(): LogicContext {
    return isAtLoneOperand(this.cursor) ? (this.primary() as ParserRuleContext as LogicContext) : super.logic();
  }

  /** An item of one token needs no rule of its own. The generated code has seen that it fits, and ignores the result. */
  override item(): ItemContext {
    const { text } = this.cursor.peek();
    if (text === "[" || text === "(" || text === "{") return super.item();
    this.consume();
    return this.context as ItemContext;
  }

  override match(type: number): Token {
    if (this.cursor.LA() === type || this.context === null) return super.match(type);
    const wanted = DimhcsParser.literalNames[type]?.slice(1, -1) ?? DimhcsParser.symbolicNames[type] ?? undefined;
    if (wanted === ";") this.recovery.lackSemicolon(this.context);
    else this.recovery.fail(this.context, wanted);
    return this.getCurrentToken();
  }

  override enterRule(context: ParserRuleContext, state: number, ruleIndex: number): void {
    if (++this.ruleDepth > DEEPEST_RULE && !this.cursor.isBlocked) {
      const token = this.cursor.peek();
      this.problems.stop(treeTooDeep(), token, this.cursor.peek(-1).end);
      this.recovery.giveUp();
    }
    super.enterRule(context, state, ruleIndex);
  }

  /** Takes out a rule that adds nothing to its one child, which saves most of the tree's memory. */
  override exitRule(): void {
    const { children, ruleIndex, parent } = this.context as ParserRuleContext;
    this.ruleDepth--;
    super.exitRule();
    if (parent === null || children.length !== 1) return;
    const [only] = children;
    const isItem = ruleIndex === DimhcsParser.RULE_item;
    if (!isItem && !(LEVELS.includes(ruleIndex) && only instanceof ParserRuleContext)) return;
    only.parent = parent;
    parent.children[parent.children.length - 1] = only;
  }
}
