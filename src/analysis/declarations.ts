// The names that a class's or function's text declares, found without checking it.
import type { Name, OfKind, Section, Statement } from "../syntax/tree.js";

export interface Declarations {
  /** The targets of plain assignments, loops and `param`, in the order of the text. */
  readonly variables: Name[];
  readonly waves: OfKind<Statement, "addwave">[];
  /** Whether some `return` has a value. */
  returnsValue: boolean;
}

function collect(statement: Statement, found: Declarations): void {
  switch (statement.kind) {
    case "assign":
      if (statement.operator.text === "=" && statement.subscripts.length === 0) found.variables.push(statement.target);
      break;
    case "param":
      found.variables.push(statement.name);
      break;
    case "addwave":
      found.waves.push(statement);
      break;
    case "return":
      found.returnsValue ||= statement.value !== undefined;
      break;
    case "braces":
      for (const inner of statement.statements) collect(inner, found);
      break;
    case "if":
      collect(statement.yes, found);
      if (statement.no !== undefined) collect(statement.no, found);
      break;
    case "forRange":
    case "forEach":
      found.variables.push(statement.variable);
      collect(statement.body, found);
      break;
    case "while":
      collect(statement.body, found);
      break;
  }
}

export function declarationsOf(sections: readonly Section[]): Declarations {
  const found: Declarations = { variables: [], waves: [], returnsValue: false };
  for (const { statements } of sections) {
    for (const statement of statements) collect(statement, found);
  }
  return found;
}

/** Statements under no label belong to the run section. */
export function statementsOf(sections: readonly Section[], wanted: "init" | "run"): Statement[] {
  const found: Statement[] = [];
  for (const { label = "run", statements } of sections) {
    if (label === wanted) for (const statement of statements) found.push(statement);
  }
  return found;
}
