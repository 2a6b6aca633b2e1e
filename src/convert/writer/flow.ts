// What written code reads and writes, and jumps that DIMHCS has no statement for.
import { assign, type Body, BREAK, type Expression, literal, name, not, type Statement, when } from "./code.js";

export function* nodesOf(expression: Expression): Generator<Expression> {
  for (const pending = [expression]; pending.length > 0; ) {
    const node = pending.pop() as Expression;
    yield node;
    for (let index = node.operands.length - 1; index >= 0; index--) pending.push(node.operands[index]);
  }
}

export function namesIn(expression: Expression): string[] {
  return [...nodesOf(expression)].flatMap((node) => (node.kind === "name" ? [node.name] : []));
}

/** The value of arithmetic on literals alone. */
export function constantValue(expression: Expression): number | undefined {
  if (expression.kind === "number") return expression.value;
  if (expression.kind !== "negate" && expression.kind !== "binary") return undefined;
  const [left, right] = expression.operands.map(constantValue);
  if (left === undefined) return undefined;
  if (expression.kind !== "binary") return -left;
  if (right === undefined) return undefined;
  const results: Record<string, number> = {
    "+": left + right,
    "-": left - right,
    "*": left * right,
    "/": left / right,
  };
  return Number.isFinite(results[expression.operator]) ? results[expression.operator] : undefined;
}

function bodiesOf(statement: Statement): Body[] {
  if (statement.kind === "if") return [statement.body, statement.otherwise];
  return "body" in statement ? [statement.body] : [];
}

export function* statementsOf(body: Body): Generator<Statement> {
  for (const statement of body) {
    yield statement;
    for (const inner of bodiesOf(statement)) yield* statementsOf(inner);
  }
}

/** What the statement itself evaluates. Assigning to an entry keeps the others, so it reads the list. */
export function expressionsOf(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case "assign":
      return statement.target.kind === "name" ? [statement.value] : [statement.target, statement.value];
    case "command":
      return statement.values;
    case "if":
    case "while":
      return [statement.condition];
    case "for":
      return statement.bounds;
    default:
      return [];
  }
}

export function variableWrittenBy(statement: Statement): string | undefined {
  if (statement.kind === "for") return statement.variable;
  return statement.kind === "assign" ? namesIn(statement.target)[0] : undefined;
}

/** Each variable that the body assigns, with the first statement to do so. */
export function writesOf(body: Body): Map<string, Statement> {
  const writes = new Map<string, Statement>();
  for (const statement of statementsOf(body)) {
    const variable = variableWrittenBy(statement);
    if (variable !== undefined && !writes.has(variable)) writes.set(variable, statement);
  }
  return writes;
}

/** The names whose earlier values the body may read, each with the first statement to do so. */
export function inputsOf(body: Body): Map<string, Statement> {
  const inputs = new Map<string, Statement>();
  const assigned = new Set<string>();
  /** Gives the variables that the statements are sure to assign, and leaves `assigned` as it was. */
  function visit(statements: Body, counter?: string): string[] {
    const added: string[] = [];
    const add = (variable: string): void => {
      if (!assigned.has(variable)) added.push(variable);
      assigned.add(variable);
    };
    if (counter !== undefined) add(counter);
    for (const statement of statements) {
      for (const read of expressionsOf(statement).flatMap(namesIn)) {
        if (!assigned.has(read) && !inputs.has(read)) inputs.set(read, statement);
      }
      const own = statement.kind === "for" ? statement.variable : undefined;
      const [first, second] = bodiesOf(statement).map((inner) => visit(inner, own));
      if (statement.kind === "if") for (const variable of first) if (second.includes(variable)) add(variable);
      if (statement.kind === "assign" && statement.target.kind === "name") add(statement.target.name);
    }
    for (const variable of added) assigned.delete(variable);
    return added;
  }
  visit(body);
  return inputs;
}

export function mapBodies(statement: Statement, change: (body: Body) => Body): Statement {
  if (statement.kind === "if") {
    return { ...statement, body: change(statement.body), otherwise: change(statement.otherwise) };
  }
  return "body" in statement ? { ...statement, body: change(statement.body) } : statement;
}

function mayLeave(body: Body, flag: string): boolean {
  for (const statement of statementsOf(body)) if (statement.kind === "leave" && statement.flag === flag) return true;
  return false;
}

/** Turns each `leave` into setting its flag, which ends the loops around it and skips the rest of the body. */
export function resolveLeaves(whole: Body, flag: string): Body {
  function resolve(body: Body, inLoop: boolean): Body {
    const result: Statement[] = [];
    let guarded: Statement[] = result;
    for (const [index, statement] of body.entries()) {
      if (!mayLeave([statement], flag)) {
        guarded.push(statement);
        continue;
      }
      if (statement.kind === "leave") {
        guarded.push(assign(flag, literal("true")), ...(inLoop ? [BREAK] : []));
        break;
      }
      const isLoop = statement.kind !== "if";
      guarded.push(mapBodies(statement, (inner) => resolve(inner, inLoop || isLoop)));
      if (inLoop && isLoop) guarded.push(when(name(flag), [BREAK]));
      if (!inLoop && body.slice(index + 1).some(isCode)) {
        guarded = [];
        result.push(when(not(name(flag)), guarded));
      }
    }
    return result;
  }
  const last = whole.findLast(isCode);
  const body = last?.kind === "leave" && last.flag === flag ? whole.filter((statement) => statement !== last) : whole;
  return mayLeave(body, flag) ? [assign(flag, literal("false")), ...resolve(body, false)] : body;
}

export function isCode(statement: Statement): boolean {
  return statement.kind !== "comment" && statement.kind !== "blank";
}
