// Turns ANTLR's tree of a statement into ours.
import type { ParserRuleContext } from "antlr4ng";
import {
  AddwaveContext,
  BodyContext,
  ForStatementContext,
  IfStatementContext,
  SimpleStatementContext,
  type StatementContext,
  WhileStatementContext,
} from "../generated/dimhcs/DimhcsParser.js";
import { Finished, gapIn, nameAt, rangeOf, stringOf, tokenOf } from "./contexts.js";
import type { ExpressionBuilder } from "./expressionBuilder.js";
import type { SyntaxFaults } from "./faults.js";
import { possibleDecimalComma } from "./messages/syntax.js";
import { isDecimalComma } from "./token.js";
import type { AssignOperator, Range, Statement } from "./tree.js";

export class StatementBuilder {
  readonly finished: Finished<Statement> = new Finished();

  constructor(
    private readonly expressions: ExpressionBuilder,
    private readonly faults: SyntaxFaults,
  ) {}

  finish(context: StatementContext): void {
    this.finished.put(context, this.build(context));
  }

  private build(context: StatementContext): Statement {
    const { expressions } = this;
    const range = rangeOf(context);
    const inner = context.children[0];
    if (inner instanceof SimpleStatementContext) return this.simple(inner, range);
    if (inner instanceof IfStatementContext) {
      const condition = expressions.nth(inner, 0);
      const yes = this.body(inner, 0);
      return { kind: "if", condition, yes, no: inner.body(1) ? this.body(inner, 1) : undefined, ...range };
    }
    if (inner instanceof WhileStatementContext) {
      return { kind: "while", condition: expressions.nth(inner, 0), body: this.body(inner, 0), ...range };
    }
    if (inner instanceof ForStatementContext) return this.forLoop(inner, range);
    if (inner instanceof AddwaveContext) {
      return { kind: "addwave", name: nameAt(inner, 1), path: stringOf(tokenOf(inner.STRING())), ...range };
    }
    return { kind: "empty", ...range };
  }

  private body(owner: ParserRuleContext, index: number): Statement {
    const body = owner.getRuleContext(index, BodyContext);
    const braces = body?.statements();
    if (braces)
      return {
        kind: "braces",
        statements: braces.statement().map((inner) => this.finished.take(inner)),
        ...rangeOf(braces),
      };
    const statement = body?.statement();
    return statement ? this.finished.take(statement) : { kind: "empty", ...gapIn(owner) };
  }

  private forLoop(loop: ForStatementContext, range: Range): Statement {
    const { expressions } = this;
    const variable = nameAt(loop, 2);
    const first = expressions.nth(loop, 0);
    if (tokenOf(loop.children[3])?.text !== "=")
      return { kind: "forEach", variable, list: first, body: this.body(loop, 0), ...range };
    const to = expressions.nth(loop, 1);
    const step = loop.expression(2) ? expressions.nth(loop, 2) : undefined;
    return { kind: "forRange", variable, from: first, to, step, body: this.body(loop, 0), ...range };
  }

  private simple(context: SimpleStatementContext, range: Range): Statement {
    const { expressions } = this;
    const name = nameAt(context, 0);
    const assignment = context.assignment();
    if (assignment !== null) {
      const subscripts = expressions.all(assignment);
      const written = tokenOf(assignment.assignOperator());
      const { start, end } = written ?? gapIn(assignment);
      const operator = { text: (written?.text ?? "=") as AssignOperator, start, end };
      const value = subscripts.pop() ?? { kind: "missing", start, end };
      return { kind: "assign", target: name, subscripts, operator, value, ...range };
    }
    const kind = name.name;
    switch (kind) {
      case "output":
      case "print":
      case "route": {
        const values = expressions.all(context);
        if (kind === "output" && isDecimalComma(this.faults.source.text, values[0].end)) {
          this.faults.report(possibleDecimalComma(), { start: values[0].end, end: values[0].end + 1 });
        }
        return { kind, values, ...range };
      }
      case "tempo":
      case "tail":
        return { kind, value: expressions.nth(context, 0), ...range };
      case "param":
        return { kind, name: nameAt(context, 1), value: expressions.nth(context, 0), ...range };
      case "return":
        return { kind, value: expressions.all(context)[0], ...range };
      case "break":
        return { kind, ...range };
      default: {
        const given = context.argumentList();
        return { kind: "evaluate", value: given === null ? name : expressions.call(name, given), ...range };
      }
    }
  }
}
