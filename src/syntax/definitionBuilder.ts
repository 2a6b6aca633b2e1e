// Turns ANTLR's tree of a definition into ours.
import type { ClassKind } from "../analysis/program.js";
import {
  ClassDefinitionContext,
  ConstantContext,
  type DefinitionContext,
  FunctionDefinitionContext,
  type IncludeContext,
  MatrixContext,
  type MembersContext,
  SectionContext,
  StatementContext,
} from "../generated/dimhcs/DimhcsParser.js";
import { nameAt, rangeOf, stringOf, tokenOf } from "./contexts.js";
import { ExpressionBuilder } from "./expressionBuilder.js";
import type { SyntaxFaults } from "./faults.js";
import * as messages from "./messages/syntax.js";
import { StatementBuilder } from "./statementBuilder.js";
import type {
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

export class DefinitionBuilder {
  readonly expressions: ExpressionBuilder;
  readonly statements: StatementBuilder;

  constructor(private readonly faults: SyntaxFaults) {
    this.expressions = new ExpressionBuilder(faults);
    this.statements = new StatementBuilder(this.expressions, faults);
  }

  build(context: DefinitionContext): Definition | Include {
    const range = rangeOf(context);
    const inner = context.children[0];
    if (inner instanceof FunctionDefinitionContext) return this.functionOf(inner);
    if (inner instanceof ConstantContext) {
      return { kind: "const", name: nameAt(inner, 1), value: this.expressions.nth(inner, 0), ...range };
    }
    if (inner instanceof ClassDefinitionContext) {
      const kind = tokenOf(inner)?.text as ClassKind;
      const parent = inner.name(1) ? nameAt(inner, 3) : undefined;
      return { kind, name: nameAt(inner, 1), parent, ...this.members(inner.members(), kind), ...range };
    }
    return { kind: "include", path: stringOf(tokenOf((inner as IncludeContext).STRING())), ...range };
  }

  private functionOf(context: FunctionDefinitionContext): FunctionDefinition {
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
    const damaged = this.faults.hasErrorWithin(range) || (value === undefined && context.members() === null);
    return { kind: "function", name: nameAt(context, 1), parameters, value, sections, damaged, ...range };
  }

  private members(context: MembersContext | null, owner: ClassKind | "function"): Members {
    const members: Members = { sections: [], matrices: [] };
    for (const child of context?.children ?? []) {
      if (child instanceof SectionContext) this.addSection(child, members);
      else if (child instanceof StatementContext) this.addStatement(this.statements.finished.take(child), members);
      else if (child instanceof MatrixContext) {
        if (owner === "block") members.matrices.push(this.matrix(child));
        else this.faults.report(messages.matrixOutsideBlock(OWNERS[owner]), nameAt(child, 0));
      }
    }
    return members;
  }

  private addSection(context: SectionContext, { sections, matrices }: Members): void {
    const label = context.INIT() === null ? "run" : "init";
    const range = rangeOf(context);
    const last = sections.at(-1);
    const stray = last?.label === undefined ? last?.statements.find(needsSection) : undefined;
    if (stray !== undefined) this.faults.report(messages.statementBeforeSection(label), stray);
    else if (last?.label === label) this.faults.report(messages.repeatedSection(label), range);
    else if (last?.label === "run") this.faults.report(messages.initAfterRun(), range);
    else if (matrices.length > 0) this.faults.report(messages.statementAfterMatrix(), range);
    sections.push({ kind: "section", label, statements: [], ...range });
  }

  private addStatement(statement: Statement, { sections, matrices }: Members): void {
    const matrix = matrices.at(-1);
    if (matrix !== undefined && statement.kind === "empty") return;
    if (matrix !== undefined && (sections.at(-1)?.end ?? 0) <= matrix.start) {
      this.faults.report(messages.statementAfterMatrix(), statement);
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
      .map((row): Row => ({ kind: "row", name: nameAt(row, 0), value: this.expressions.nth(row, 0), ...rangeOf(row) }));
    const isWhole = tokenOf(context.rows().children.at(-1))?.text === "}" && !this.faults.hasErrorWithin(range);
    if (isWhole && rows[0]?.name.name !== "select") {
      this.faults.report(messages.matrixWithoutSelect(), rows[0]?.name ?? rangeOf(context.rows()));
    }
    return { kind: "matrix", subdivision, rows, ...range };
  }
}
