// Visits ANTLR's tree of a definition, and makes ours.

import {
  type ClassDefinitionContext,
  type ConstantContext,
  type DefinitionContext,
  type FunctionDefinitionContext,
  type IncludeContext,
  MatrixContext,
  type MembersContext,
  type RowContext,
  SectionContext,
  StatementContext,
} from "../generated/dimhcs/DimhcsParser.js";
import { DimhcsVisitor } from "../generated/dimhcs/DimhcsVisitor.js";
import { nameAt, rangeOf, stringOf, tokenOf } from "./contexts.js";
import { ExpressionBuilder } from "./expressionBuilder.js";
import * as messages from "./messages/syntax.js";
import type { SyntaxProblems } from "./problems.js";
import type { VisitsDefinitions } from "./rules.js";
import { StatementBuilder } from "./statementBuilder.js";
import type {
  ClassKind,
  Definition,
  FunctionDefinition,
  FunctionParameter,
  Include,
  Matrix,
  Row,
  Section,
  Statement,
} from "./tree.js";

interface OpenSection extends Section {
  end: number;
  readonly statements: Statement[];
}

interface Members {
  readonly sections: OpenSection[];
  readonly matrices: Matrix[];
}

const OWNERS: Readonly<Record<string, string>> = { instrument: "an instrument", dsp: "a DSP", function: "a function" };

/** `addwave` counts wherever it stands. */
const needsSection = ({ kind }: Statement): boolean => kind !== "addwave" && kind !== "empty";

type Item = Definition | Include;

export class DefinitionBuilder extends DimhcsVisitor<Item> implements VisitsDefinitions<Item> {
  readonly expressions: ExpressionBuilder;
  readonly statements: StatementBuilder;

  constructor(private readonly problems: SyntaxProblems) {
    super();
    this.expressions = new ExpressionBuilder(problems);
    this.statements = new StatementBuilder(this.expressions, problems);
  }

  build(context: DefinitionContext): Item {
    return context.children[0]?.accept(this) ?? { kind: "include", ...rangeOf(context) };
  }

  override visitInclude = (context: IncludeContext): Item => {
    return { kind: "include", path: stringOf(tokenOf(context.STRING())), ...rangeOf(context) };
  };

  override visitConstant = (context: ConstantContext): Item => {
    return { kind: "const", name: nameAt(context, 1), value: this.expressions.nth(context, 0), ...rangeOf(context) };
  };

  override visitClassDefinition = (context: ClassDefinitionContext): Item => {
    const kind = tokenOf(context)?.text as ClassKind;
    const parent = context.name(1) ? nameAt(context, 3) : undefined;
    return { kind, name: nameAt(context, 1), parent, ...this.members(context.members(), kind), ...rangeOf(context) };
  };

  override visitFunctionDefinition = (context: FunctionDefinitionContext): FunctionDefinition => {
    const parameters = context.parameter().map(
      (parameter): FunctionParameter => ({
        kind: "parameter",
        name: nameAt(parameter, 0),
        default: this.expressions.all(parameter)[0],
        ...rangeOf(parameter),
      }),
    );
    const value = this.expressions.all(context)[0];
    const { sections } = this.members(context.members(), "function");
    const range = rangeOf(context);
    const damaged = this.problems.hasErrorWithin(range) || (value === undefined && context.members() === null);
    return { kind: "function", name: nameAt(context, 1), parameters, value, sections, damaged, ...range };
  };

  private members(context: MembersContext | null, owner: ClassKind | "function"): Members {
    const members: Members = { sections: [], matrices: [] };
    for (const child of context?.children ?? []) {
      if (child instanceof SectionContext) this.addSection(child, members);
      else if (child instanceof StatementContext) this.addStatement(this.statements.finished.take(child), members);
      else if (child instanceof MatrixContext) {
        if (owner === "block") members.matrices.push(this.matrix(child));
        else this.problems.report(messages.matrixOutsideBlock(OWNERS[owner]), nameAt(child, 0));
      }
    }
    return members;
  }

  private addSection(context: SectionContext, { sections, matrices }: Members): void {
    const label = context.INIT() === null ? "run" : "init";
    const range = rangeOf(context);
    const last = sections.at(-1);
    const stray = last?.label === undefined ? last?.statements.find(needsSection) : undefined;
    if (stray !== undefined) this.problems.report(messages.statementBeforeSection(label), stray);
    else if (last?.label === label) this.problems.report(messages.repeatedSection(label), range);
    else if (last?.label === "run") this.problems.report(messages.initAfterRun(), range);
    else if (matrices.length > 0) this.problems.report(messages.statementAfterMatrix(), range);
    sections.push({ kind: "section", label, statements: [], ...range });
  }

  private addStatement(statement: Statement, { sections, matrices }: Members): void {
    const matrix = matrices.at(-1);
    if (matrix !== undefined && statement.kind === "empty") return;
    if (matrix !== undefined && (sections.at(-1)?.end ?? 0) <= matrix.start) {
      this.problems.report(messages.statementAfterMatrix(), statement);
    }
    if (sections.length === 0)
      sections.push({ kind: "section", statements: [], start: statement.start, end: statement.end });
    const section = sections[sections.length - 1];
    section.statements.push(statement);
    section.end = statement.end;
  }

  private matrix(context: MatrixContext): Matrix {
    const range = rangeOf(context);
    const subdivision = this.expressions.nth(context, 0);
    const rows = context
      .rows()
      .row()
      .map((row) => this.row(row));
    const isWhole = tokenOf(context.rows().children.at(-1))?.text === "}" && !this.problems.hasErrorWithin(range);
    const first = rows.find(({ name }) => name.name !== "tempo");
    if (isWhole && (first === undefined ? rows.length === 0 : first.name.name !== "select")) {
      this.problems.report(messages.matrixWithoutSelect(), first?.name ?? rangeOf(context.rows()));
    }
    return { kind: "matrix", subdivision, rows, ...range };
  }

  private row(context: RowContext): Row {
    const row = { kind: "row", value: this.expressions.nth(context, 0), ...rangeOf(context) } as const;
    return context.ARROW() ? { ...row, isSend: true, name: nameAt(context, 1) } : { ...row, name: nameAt(context, 0) };
  }
}
