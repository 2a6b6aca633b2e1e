// Visits ANTLR's tree of an expression, and makes ours.

import { ParserRuleContext, type ParseTree } from "antlr4ng";
import {
  type ArgumentListContext,
  DimhcsParser,
  ExpressionContext,
  type SuffixContext,
} from "../generated/dimhcs/DimhcsParser.js";
import { DimhcsVisitor } from "../generated/dimhcs/DimhcsVisitor.js";
import { isFraction } from "./children.js";
import { Finished, gapIn, nameAt, rangeOf, tokenOf } from "./contexts.js";
import { atomOf } from "./literals.js";
import * as messages from "./messages/syntax.js";
import type { SyntaxProblems } from "./problems.js";
import type { VisitsExpressions } from "./rules.js";
import { readEntries, type ShortItem, slideOf } from "./shortList.js";
import { isDecimalComma, type Token } from "./token.js";
import { ownToken } from "./tokenCursor.js";
import type { Argument, BinaryOperator, Call, Expression } from "./tree.js";

function binary({ text, start, end }: Token, left: Expression, right: Expression): Expression {
  const operator = { text: text as BinaryOperator, start, end };
  return { kind: "binary", operator, left, right, start: left.start, end: Math.max(end, right.end) };
}

function isPickMark(index: ExpressionContext | null): boolean {
  const isSubscript = index?.parent?.ruleIndex === DimhcsParser.RULE_suffix;
  return isSubscript && index.start === index.stop && ownToken(index.start).text === "?";
}

export class ExpressionBuilder extends DimhcsVisitor<Expression> implements VisitsExpressions<Expression> {
  private readonly finished: Finished<Expression> = new Finished();

  constructor(private readonly problems: SyntaxProblems) {
    super();
  }

  finish(context: ExpressionContext): void {
    const expression: Expression = isPickMark(context)
      ? { kind: "missing", ...rangeOf(context) }
      : this.child(context.children[0], context);
    this.finished.put(context, expression);
  }

  /** All the expressions directly in a rule. */
  all(context: ParserRuleContext): Expression[] {
    return context.children
      .filter((child) => child instanceof ExpressionContext)
      .map((child) => this.finished.take(child));
  }

  /** The nth expression directly in a rule, which a syntax error may have left out. */
  nth(context: ParserRuleContext, index: number): Expression {
    const child = context.getRuleContext(index, ExpressionContext);
    return child === null ? { kind: "missing", ...gapIn(context) } : this.finished.take(child);
  }

  call(callee: Expression, list: ArgumentListContext): Call {
    const given = list.argument().map((argument): Argument => {
      const [first, second] = this.all(argument);
      if (second === undefined) return { kind: "argument", value: first, ...rangeOf(argument) };
      if (first.kind !== "name") this.problems.report(messages.badArgumentName(), first);
      return { kind: "argument", name: first.kind === "name" ? first : undefined, value: second, ...rangeOf(argument) };
    });
    return { kind: "call", callee, arguments: given, start: callee.start, end: rangeOf(list).end };
  }

  override visitAtom = (context: ParserRuleContext): Expression => atomOf(ownToken(context.start), this.problems);
  override visitPrimary = (context: ParserRuleContext): Expression => this.child(context.children[0], context);
  override visitLogic = (context: ParserRuleContext): Expression => this.chain(context);
  override visitSum = (context: ParserRuleContext): Expression => this.chain(context);
  override visitProduct = (context: ParserRuleContext): Expression => this.chain(context);
  override visitNegation = (context: ParserRuleContext): Expression => this.prefixed(context);
  override visitSigned = (context: ParserRuleContext): Expression => this.prefixed(context);

  override visitChoice = (context: ParserRuleContext): Expression => {
    const [condition, yes, no] = [this.nth(context, 0), this.nth(context, 1), this.nth(context, 2)];
    return { kind: "choose", condition, yes, no, ...rangeOf(context) };
  };

  override visitComparison = (context: ParserRuleContext): Expression => {
    const second = tokenOf(context.children[3]);
    if (second !== undefined) this.problems.report(messages.chainedComparison(), second);
    return this.chain(context);
  };

  override visitSlide = (context: ParserRuleContext): Expression => {
    const { children } = context;
    const [from, to] = [this.child(children[0], context), this.child(children[2], context)];
    const second = tokenOf(children[3]);
    if (second !== undefined) this.problems.report(messages.chainedSlide(), second);
    const bare = [from, to].find((end) => end.kind === "binary" && end.operator.text !== "^" && !isFraction(end));
    if (bare !== undefined) this.problems.report(messages.bareSlideEnd(bare === from ? "start" : "end"), bare);
    return { ...slideOf(tokenOf(children[1]) as Token, from, to), end: rangeOf(context).end };
  };

  override visitPower = (context: ParserRuleContext): Expression => {
    const { children } = context;
    let right = this.child(children.at(-1), context);
    for (let index = children.length - 2; index > 0; index -= 2) {
      const base = this.child(children[index - 1], context);
      if (base.kind === "unary" && base.operator === "-") this.problems.report(messages.negatedBase(), base);
      right = binary(tokenOf(children[index]) as Token, base, right);
    }
    return right;
  };

  override visitGroup = (context: ParserRuleContext): Expression => {
    return { kind: "group", inner: this.nth(context, 0), ...rangeOf(context) };
  };

  override visitRandom = (context: ParserRuleContext): Expression => {
    const range = rangeOf(context);
    if (context.children.length > 1) {
      return { kind: "random", low: this.nth(context, 0), high: this.nth(context, 1), ...range };
    }
    this.problems.report(messages.bareQuestionMark(), range);
    return { kind: "missing", ...range };
  };

  override visitShortList = (context: ParserRuleContext): Expression => {
    const { entries, barLines } = readEntries(this.shortItems(context), this.problems);
    return {
      kind: "list",
      short: true,
      entries,
      barLines: barLines.length > 0 ? barLines : undefined,
      ...rangeOf(context),
    };
  };

  override visitSplit = (context: ParserRuleContext): Expression => {
    const range = rangeOf(context);
    const items = this.shortItems(context);
    const { entries } = readEntries(items, this.problems);
    const [first, second, third] = entries;
    if (first === undefined && tokenOf(context.children[1]) !== undefined)
      this.problems.report(messages.emptySplit(), range);
    if (
      entries.length === 3 &&
      first.kind === "name" &&
      items[1].first.text === "-" &&
      second.kind === "control" &&
      third.kind === "number"
    ) {
      const subtracted = this.problems.source.text.slice(third.start, third.end);
      this.problems.report(messages.splitOrSubtraction(first.name, subtracted), range);
    }
    return { kind: "split", entries, ...range };
  };

  override visitExpressionList = (context: ParserRuleContext): Expression => {
    this.checkCommas(context);
    return { kind: "list", short: false, entries: this.all(context), ...rangeOf(context) };
  };

  /** A syntax error may have left the rule out, or left it empty. */
  child(child: ParseTree | null | undefined, parent: ParserRuleContext): Expression {
    if (!(child instanceof ParserRuleContext)) return { kind: "missing", ...gapIn(parent) };
    return child.children.length === 0 ? { kind: "missing", ...rangeOf(child) } : (child.accept(this) as Expression);
  }

  private chain(context: ParserRuleContext): Expression {
    const { children } = context;
    let left = this.child(children[0], context);
    for (let index = 1; index < children.length; index += 2) {
      const operator = tokenOf(children[index]) as Token;
      left = binary(operator, left, this.child(children[index + 1], context));
    }
    return left;
  }

  /** Signs or `not`s, an operand, and any suffixes. */
  private prefixed(context: ParserRuleContext): Expression {
    const { children } = context;
    const operandAt = children.findIndex((child) => child instanceof ParserRuleContext);
    let operand = this.child(children[operandAt], context);
    for (const suffix of children.slice(operandAt + 1)) operand = this.suffixed(operand, suffix as SuffixContext);
    for (let index = operandAt - 1; index >= 0; index--) {
      const { text, start, end } = tokenOf(children[index]) as Token;
      operand = { kind: "unary", operator: text as "+" | "-" | "not", operand, start, end: Math.max(end, operand.end) };
    }
    return operand;
  }

  private suffixed(owner: Expression, suffix: SuffixContext): Expression {
    const range = { start: owner.start, end: rangeOf(suffix).end };
    const given = suffix.argumentList();
    if (given !== null) return this.call(owner, given);
    if (ownToken(suffix.start).text === ":") return { kind: "access", owner, name: nameAt(suffix, 1), ...range };
    const index = this.nth(suffix, 0);
    return isPickMark(suffix.expression())
      ? { kind: "pick", list: owner, ...range }
      : { kind: "subscript", list: owner, index, ...range };
  }

  private shortItems(list: ParserRuleContext): ShortItem[] {
    const items: ShortItem[] = [];
    for (const child of list.children.slice(1)) {
      const first = tokenOf(child) as Token;
      if (child instanceof ParserRuleContext) {
        items.push({ first, last: ownToken(child.stop), nested: this.child(child, list) });
      } else if (first.text !== "]" && first.text !== ")") items.push({ first, last: first });
    }
    return items;
  }

  /** `{ 1,2,3 }` is plain, but in `{ 0,5, 0,25 }` the tight commas look decimal. */
  private checkCommas(list: ParserRuleContext): void {
    const { text } = this.problems.source;
    const commas: Token[] = [];
    list.children.forEach((child, index) => {
      const token = tokenOf(child);
      if (token?.text !== "," || child instanceof ParserRuleContext) return;
      if (!(list.children[index - 1] instanceof ParserRuleContext))
        this.problems.report(messages.expected("a value", ","), token);
      commas.push(token);
    });
    const areTight = commas.map(({ start }) => isDecimalComma(text, start));
    const runOn = areTight.some((isTight, index) => isTight && areTight[index + 1]);
    if (commas.length > 1 && areTight.includes(true) && !runOn) {
      this.problems.report(messages.possibleDecimalComma(), commas[areTight.indexOf(true)]);
    }
  }
}
