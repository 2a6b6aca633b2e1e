// The names that a class's or function's text declares, found without checking it.

import type { Name, OfKind, Section, Statement } from "../syntax/tree.js";
import { type Visitor, visit } from "../syntax/visitor.js";

export interface Declarations {
  /** The targets of plain assignments, loops and `param`, in the order of the text. */
  readonly variables: Name[];
  /** Those of them that `param` declares. */
  readonly parameters: Name[];
  readonly buses: OfKind<Statement, "bus">[];
  readonly waves: OfKind<Statement, "addwave">[];
  /** Whether some `return` has a value. */
  returnsValue: boolean;
}

function nothing(): void {}

function collect(statement: Statement, found: Declarations): void {
  visit(COLLECT, statement, found);
}

function collectLoop({ variable, body }: OfKind<Statement, "forRange" | "forEach">, found: Declarations): void {
  found.variables.push(variable);
  collect(body, found);
}

const COLLECT: Visitor<Statement, void, Declarations> = {
  assign({ operator, subscripts, target }, found) {
    if (operator.text === "=" && subscripts.length === 0) found.variables.push(target);
  },
  param({ name }, found) {
    found.variables.push(name);
    found.parameters.push(name);
  },
  bus: (bus, found) => found.buses.push(bus),
  addwave: (wave, found) => found.waves.push(wave),
  return({ value }, found) {
    found.returnsValue ||= value !== undefined;
  },
  braces({ statements }, found) {
    for (const inner of statements) collect(inner, found);
  },
  if({ yes, no }, found) {
    collect(yes, found);
    if (no !== undefined) collect(no, found);
  },
  while: ({ body }, found) => collect(body, found),
  forRange: collectLoop,
  forEach: collectLoop,
  evaluate: nothing,
  break: nothing,
  empty: nothing,
  print: nothing,
  output: nothing,
  route: nothing,
  tempo: nothing,
  tail: nothing,
  swing: nothing,
  meter: nothing,
};

export function declarationsOf(sections: readonly Section[]): Declarations {
  const found: Declarations = { variables: [], parameters: [], buses: [], waves: [], returnsValue: false };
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
