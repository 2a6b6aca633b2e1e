// The generated parser, made to choose on one token, to bound its recursion, and to use our error handling.

import { ParserATNSimulator, ParserRuleContext, type Token, type TokenStream } from "antlr4ng";
import {
  type DefinitionContext,
  DimhcsParser,
  type ExpressionContext,
  type StatementContext,
} from "../generated/dimhcs/DimhcsParser.js";
import { LIMITS } from "../limits.js";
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
  override adaptivePredict(input: TokenStream, decision: number): number {
    const { atn } = this;
    const alternatives = atn.decisionToState[decision].transitions;
    const type = input.LA(1);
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
    const { RULE_atom, RULE_item } = DimhcsParser;
    const isItem = ruleIndex === RULE_item || (ruleIndex === RULE_atom && parent.ruleIndex === RULE_item);
    if (!isItem && !(LEVELS.includes(ruleIndex) && only instanceof ParserRuleContext)) return;
    only.parent = parent;
    parent.children[parent.children.length - 1] = only;
  }
}
