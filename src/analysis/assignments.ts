// Assignments, and the types that they give to variables.

import type * as syntax from "../syntax/tree.js";
import { hintToConvert, whereTyped } from "./expect.js";
import { checkAs, checkValue } from "./expressions.js";
import { entryTypeOf } from "./lists.js";
import * as names from "./messages/names.js";
import { assignmentChangesType } from "./messages/types.js";
import { checkAssignable, readName, reportUnknown } from "./names.js";
import { checkBinary } from "./operators.js";
import type { ArithmeticOperator, Expression, Statement, Type, Variable } from "./program.js";
import { type LocalVariable, noteVariable, report, type Scope, spanOf } from "./scope.js";
import { coreOf, describeType, INVALID, isOpen, NUMBER, unify } from "./types.js";

type Assignment = syntax.OfKind<syntax.Statement, "assign">;

function checkFits(scope: Scope, variable: LocalVariable, held: Type, given: Type, at: syntax.TextRange): void {
  // In a function that nothing calls, this would have settled the type, and no later use may do so in its place.
  if (given === INVALID && scope.runner === "anyone" && isOpen(coreOf(held).core)) variable.type = INVALID;
  const fits = unify(held, given);
  scope.checker.withinLimit(variable.type, variable.span);
  if (fits) return;
  const isEntry = held !== variable.type;
  const message = assignmentChangesType(
    variable.name,
    isEntry,
    describeType(held),
    describeType(given),
    hintToConvert(given, held),
  );
  report(scope, message, at, [whereTyped(variable)]);
}

/** Gives a variable a value of this type, and makes the variable if this is its first. A clash is reported `at`. */
export function assignVariable(
  scope: Scope,
  name: syntax.Name,
  type: Type,
  at: syntax.TextRange,
): Variable | undefined {
  if (!checkAssignable(scope, name)) return undefined;
  const variable = scope.locals.get(name.name) ?? scope.locals.add(name.name, type, spanOf(scope, name));
  if (variable.type === INVALID) variable.type = type;
  checkFits(scope, variable, variable.type, type, at);
  noteVariable(scope, name, variable);
  return variable;
}

/** The variable that `x += …` or `x[i] = …` changes, which must have a value already. */
function readTarget(scope: Scope, target: syntax.Name): Expression | undefined {
  const { name } = target;
  if (!checkAssignable(scope, target)) return undefined;
  if (scope.declared.has(name)) return readName(scope, target);
  const global = scope.checker.globals.find(name, scope.source);
  if (global?.definition.kind === "const") report(scope, names.constantAssigned(name), target);
  else reportUnknown(scope, target, "target");
  return undefined;
}

function checkUpdate(scope: Scope, node: Assignment): Statement | undefined {
  const { checker } = scope;
  const span = spanOf(scope, node);
  const target = readTarget(scope, node.target);
  const subscripts = node.subscripts.map((subscript) => checkAs(scope, subscript, NUMBER, "a subscript"));
  let value = checkValue(scope, node.value);
  if (target?.kind !== "variable") return undefined;
  const { variable } = target;
  let held: Expression = target;
  for (const index of subscripts) {
    const type = entryTypeOf(scope, held, "subscripted");
    held = { kind: "subscript", list: held, index, type, span: { ...span, end: index.span.end + 1 } };
  }
  const operator = node.operator.text === "=" ? undefined : (node.operator.text[0] as ArithmeticOperator);
  const result = operator
    ? checkBinary(scope, { ...node, operator: { ...node.operator, text: operator } }, held, value)
    : value;
  checkFits(scope, variable, held.type, result.type, node.operator);
  if (operator !== undefined && result.kind === "join") value = result.right;

  const inflow = checker.origins.inflowOf(variable);
  if (result.kind !== "repeat" || operator === undefined) inflow.parts.push(value);
  if (subscripts.length === 0) inflow.isRemade = true;
  else if (!scope.source.isPrelude) checker.postponed.push(() => checker.origins.checkEntryAssignment(target, span));
  return { kind: "assign", variable, subscripts, operator, value, span };
}

export function checkAssignment(scope: Scope, node: Assignment): Statement | undefined {
  if (node.operator.text !== "=" || node.subscripts.length > 0) return checkUpdate(scope, node);
  const value = checkValue(scope, node.value);
  const variable = assignVariable(scope, node.target, value.type, node.operator);
  if (variable === undefined) return undefined;
  scope.checker.origins.inflowOf(variable).values.push(value);
  return { kind: "assign", variable, subscripts: [], value, span: spanOf(scope, node) };
}
