// Visits ANTLR's tree of a statement, and makes ours.
import type { ParserRuleContext } from "antlr4ng";
import type * as rule from "../generated/dimhcs/DimhcsParser.js";
import { DimhcsVisitor } from "../generated/dimhcs/DimhcsVisitor.js";
import { Finished, gapIn, nameAt, rangeOf, stringOf, tokenOf } from "./contexts.js";
import type { ExpressionBuilder } from "./expressionBuilder.js";
import { decimalComma, possibleDecimalComma } from "./messages/syntax.js";
import type { SyntaxProblems } from "./problems.js";
import type { VisitsStatements } from "./rules.js";
import { isDecimalComma } from "./token.js";
import type { AssignOperator, Statement } from "./tree.js";

export class StatementBuilder extends DimhcsVisitor<Statement> implements VisitsStatements<Statement> {
  readonly finished: Finished<Statement> = new Finished();

  constructor(
    private readonly expressions: ExpressionBuilder,
    private readonly problems: SyntaxProblems,
  ) {
    super();
  }

  /** The statement's own rule lacks its `;`, which the range takes in. */
  finish(context: rule.StatementContext): void {
    const statement = context.children[0]?.accept(this) ?? { kind: "empty" };
    this.finished.put(context, { ...statement, ...rangeOf(context) });
  }

  override visitIfStatement = (context: rule.IfStatementContext): Statement => {
    const condition = this.expressions.nth(context, 0);
    const yes = this.bodyOf(context, context.body(0));
    const no = context.body(1) ? this.bodyOf(context, context.body(1)) : undefined;
    return { kind: "if", condition, yes, no, ...rangeOf(context) };
  };

  override visitWhileStatement = (context: rule.WhileStatementContext): Statement => {
    const condition = this.expressions.nth(context, 0);
    return { kind: "while", condition, body: this.bodyOf(context, context.body()), ...rangeOf(context) };
  };

  override visitForStatement = (context: rule.ForStatementContext): Statement => {
    const { expressions } = this;
    const loop = { variable: nameAt(context, 2), body: this.bodyOf(context, context.body()), ...rangeOf(context) };
    const first = expressions.nth(context, 0);
    if (tokenOf(context.children[3])?.text !== "=") return { kind: "forEach", list: first, ...loop };
    const step = context.expression(2) ? expressions.nth(context, 2) : undefined;
    return { kind: "forRange", from: first, to: expressions.nth(context, 1), step, ...loop };
  };

  override visitBody = (context: rule.BodyContext): Statement => {
    const statement = context.statement();
    if (statement !== null) return this.finished.take(statement);
    return context.statements()?.accept(this) ?? { kind: "empty", ...gapIn(context.parent ?? context) };
  };

  override visitStatements = (context: rule.StatementsContext): Statement => {
    const statements = context.statement().map((inner) => this.finished.take(inner));
    return { kind: "braces", statements, ...rangeOf(context) };
  };

  override visitAddwave = (context: rule.AddwaveContext): Statement => {
    const path = stringOf(tokenOf(context.STRING()));
    return { kind: "addwave", name: nameAt(context, 1), path, ...rangeOf(context) };
  };

  override visitOutputStatement = (context: rule.OutputStatementContext): Statement => {
    const values = this.expressions.all(context);
    const { end } = values[0];
    if (isDecimalComma(this.problems.source.text, end)) {
      this.problems.report(possibleDecimalComma(), { start: end, end: end + 1 });
    }
    return { kind: "output", values, ...rangeOf(context) };
  };

  override visitTempoStatement = (context: rule.TempoStatementContext): Statement => {
    return { kind: "tempo", value: this.expressions.nth(context, 0), ...rangeOf(context) };
  };

  override visitRouteStatement = (context: rule.RouteStatementContext): Statement => {
    return { kind: "route", values: this.expressions.all(context), ...rangeOf(context) };
  };

  override visitParamStatement = (context: rule.ParamStatementContext): Statement => {
    return { kind: "param", name: nameAt(context, 1), value: this.expressions.nth(context, 0), ...rangeOf(context) };
  };

  override visitPrintStatement = (context: rule.PrintStatementContext): Statement => {
    return { kind: "print", values: this.expressions.all(context), ...rangeOf(context) };
  };

  override visitReturnStatement = (context: rule.ReturnStatementContext): Statement => {
    return { kind: "return", value: this.expressions.all(context)[0], ...rangeOf(context) };
  };

  override visitBreakStatement = (context: rule.BreakStatementContext): Statement => {
    return { kind: "break", ...rangeOf(context) };
  };

  override visitTailStatement = (context: rule.TailStatementContext): Statement => {
    return { kind: "tail", value: this.expressions.nth(context, 0), ...rangeOf(context) };
  };

  override visitBusStatement = (context: rule.BusStatementContext): Statement => {
    const role = context.BUS() === null ? "sidechain" : "bus";
    return { kind: "bus", role, name: nameAt(context, 1), chain: this.expressions.all(context), ...rangeOf(context) };
  };

  override visitSwingStatement = (context: rule.SwingStatementContext): Statement => {
    const [share, unit] = this.expressions.all(context);
    if (isDecimalComma(this.problems.source.text, share.end) && share.kind === "number" && share.value === 0) {
      this.problems.report(decimalComma(), { start: share.end, end: share.end + 1 });
    }
    return { kind: "swing", share, unit, ...rangeOf(context) };
  };

  override visitMeterStatement = (context: rule.MeterStatementContext): Statement => {
    const [beats, unit] = [context.children[1], context.children[3]].map((part) =>
      this.expressions.child(part, context),
    );
    return { kind: "meter", beats, unit, ...rangeOf(context) };
  };

  override visitNameStatement = (context: rule.NameStatementContext): Statement => {
    const assignment = context.assignment();
    if (assignment !== null) return this.assignmentIn(context, assignment);
    const [name, given] = [nameAt(context, 0), context.argumentList()];
    return { kind: "evaluate", value: given === null ? name : this.expressions.call(name, given), ...rangeOf(context) };
  };

  private bodyOf(owner: ParserRuleContext, body: rule.BodyContext | null): Statement {
    return body?.accept(this) ?? { kind: "empty", ...gapIn(owner) };
  }

  private assignmentIn(statement: ParserRuleContext, assignment: rule.AssignmentContext): Statement {
    const subscripts = this.expressions.all(assignment);
    const written = tokenOf(assignment.assignOperator());
    const { start, end } = written ?? gapIn(assignment);
    const operator = { text: (written?.text ?? "=") as AssignOperator, start, end };
    const value = subscripts.pop() ?? { kind: "missing", start, end };
    return { kind: "assign", target: nameAt(statement, 0), subscripts, operator, value, ...rangeOf(statement) };
  }
}
