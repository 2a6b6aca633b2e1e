// The types that the binary operators take and give.

import type { Span } from "../diagnostics/source.js";
import type { BinaryOperator, Operator, TextRange } from "../syntax/tree.js";
import { typeSources } from "./expect.js";
import { matchChords } from "./lists.js";
import * as messages from "./messages/types.js";
import { isInSound, writtenNumber } from "./movement.js";
import type { ArithmeticOperator, ComparisonOperator, Expression, Type } from "./program.js";
import { invalid, report, type Scope, spanOf, whenSettled } from "./scope.js";
import { BOOLEAN, describeType, formatType, INVALID, isOpen, NUMBER, PITCH, unify } from "./types.js";

export interface Operation extends TextRange {
  readonly operator: Operator<BinaryOperator>;
}

const isScalar = ({ kind }: Type): boolean => kind === "number" || kind === "pitch";

/** An open type that is only moved up or down, or ordered, may still turn out to be a number or a pitch. */
function mayBeScalar(type: Type): boolean {
  return isScalar(type) || isOpen(type);
}

function sumType(operator: "+" | "-", left: Type, right: Type): Type | undefined {
  if (isOpen(right) && operator === "+" && left.kind === "number") return right;
  if (isOpen(right)) unify(right, NUMBER);
  if (right.kind === "number") return mayBeScalar(left) ? left : undefined;
  if (right.kind !== "pitch") return undefined;
  if (operator === "+") return unify(left, NUMBER) ? PITCH : undefined;
  return unify(left, PITCH) ? NUMBER : undefined;
}

function isLevel(node: Expression): boolean {
  if (node.kind === "call") return node.callee.name === "decibels" && node.callee.span.source.isPrelude === true;
  return node.kind === "readOnly" && node.name === "selected_velocity";
}

function checkRepeat(scope: Scope, list: Expression, count: Expression, span: Span): Expression | undefined {
  if (!unify(count.type, NUMBER)) return undefined;
  // The evaluator warns of a count that a block or a constant computes. Kernels warn of nothing.
  const written = writtenNumber(count);
  if (written !== undefined && written % 1 > 0) report(scope, messages.fractionalRepeat(written), count.span);
  if (scope.checker.movers.get(count)?.kind === "slide") report(scope, messages.onlyACount("this slide"), count.span);
  else if (isInSound(scope) && isLevel(count)) report(scope, messages.onlyACount("this level"), count.span);
  return { kind: "repeat", list, count, type: list.type, span };
}

function checkArithmetic(
  scope: Scope,
  operator: ArithmeticOperator,
  left: Expression,
  right: Expression,
  span: Span,
): Expression | undefined {
  if (left.type.kind === "list" || right.type.kind === "list") {
    if (operator === "*")
      return left.type.kind === "list" ? checkRepeat(scope, left, right, span) : checkRepeat(scope, right, left, span);
    if (operator !== "+") return undefined;
    const [first, second] = [matchChords(left, right), matchChords(right, left)];
    return unify(first.type, second.type)
      ? { kind: "join", left: first, right: second, type: first.type, span }
      : undefined;
  }
  const isSum = operator === "+" || operator === "-";
  const areNumbers = (): boolean => unify(left.type, NUMBER) && unify(right.type, NUMBER);
  const type = isSum ? sumType(operator, left.type, right.type) : areNumbers() ? NUMBER : undefined;
  return type && { kind: "arithmetic", operator, left, right, type, span };
}

function canCompare(operator: ComparisonOperator, left: Type, right: Type): boolean {
  if (operator !== "==" && operator !== "!=") return mayBeScalar(left) && unify(left, right) && mayBeScalar(left);
  // A list can be tested for being a control, and for nothing else.
  return (left.kind !== "list" || right.kind !== "list") && unify(left, right);
}

function combine(
  scope: Scope,
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
  span: Span,
): Expression | undefined {
  const hasError = left.type === INVALID || right.type === INVALID;
  switch (operator) {
    case "and":
    case "or":
      return unify(left.type, BOOLEAN) && unify(right.type, BOOLEAN)
        ? { kind: operator, left, right, type: BOOLEAN, span }
        : undefined;
    case "+":
    case "-":
    case "*":
      return hasError ? invalid(span) : checkArithmetic(scope, operator, left, right, span);
    case "/":
    case "%":
    case "^":
      return checkArithmetic(scope, operator, left, right, span);
    default:
      return hasError || canCompare(operator, left.type, right.type)
        ? { kind: "compare", operator, left, right, type: BOOLEAN, span }
        : undefined;
  }
}

function refuse(scope: Scope, operator: Operator<BinaryOperator>, left: Expression, right: Expression): Expression {
  const known = [left, right].filter(({ type }) => type !== INVALID);
  const hint = messages.operatorHint(operator.text, formatType(left.type), formatType(right.type));
  const message = messages.badOperand(operator.text, known.map(({ type }) => describeType(type)).join(" and "), hint);
  return report(scope, message, operator, typeSources(...known));
}

export function checkBinary(scope: Scope, operation: Operation, left: Expression, right: Expression): Expression {
  const { operator } = operation;
  const combined = combine(scope, operator.text, left, right, spanOf(scope, operation));
  if (combined === undefined) return refuse(scope, operator, left, right);
  const isOrdering = combined.kind === "compare" && combined.operator !== "==" && combined.operator !== "!=";
  const open = combined.kind === "arithmetic" || isOrdering ? [left.type, right.type].find(isOpen) : undefined;
  if (open !== undefined) {
    whenSettled(scope, open, (later) => {
      if (!unify(open, NUMBER) && !isScalar(open)) refuse(later, operator, left, right);
    });
  }
  return combined;
}
