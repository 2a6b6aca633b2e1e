// Checks an expression and infers its type.

import type { Span } from "../diagnostics/source.js";
import type * as syntax from "../syntax/tree.js";
import { checkAccess } from "./access.js";
import { checkCall } from "./calls.js";
import { expectType, hintToConvert, typeSources } from "./expect.js";
import { checkControl, checkList, entryTypeOf } from "./lists.js";
import { givesNoValue, randomInConstant } from "./messages/functions.js";
import { badOperand, branchesDiffer } from "./messages/types.js";
import { readName } from "./names.js";
import { checkBinary } from "./operators.js";
import type { Expression, Type } from "./program.js";
import { invalid, report, type Scope, spanOf } from "./scope.js";
import { BOOLEAN, describeType, INVALID, NUMBER, openType, PITCH, STRING, unify } from "./types.js";

const LITERAL_TYPES = { number: NUMBER, pitch: PITCH, boolean: BOOLEAN, string: STRING } as const;

/** The expression may be a call that gives nothing. */
export function checkExpression(scope: Scope, node: syntax.Expression): Expression {
  const { checker } = scope;
  const span = spanOf(scope, node);
  checker.descend(1, span);
  const expression = infer(scope, node, span);
  checker.depth--;
  if (!scope.source.isPrelude) checker.facts?.noteType(node, expression.type);
  return expression;
}

export function checkValue(scope: Scope, node: syntax.Expression): Expression {
  const expression = checkExpression(scope, node);
  if (expression.kind !== "call" || expression.type.kind !== "nothing") return expression;
  return report(scope, givesNoValue(expression.callee.name), node);
}

export function checkAs(scope: Scope, node: syntax.Expression, wanted: Type, what: string): Expression {
  return expectType(scope, checkValue(scope, node), wanted, what);
}

function infer(scope: Scope, node: syntax.Expression, span: Span): Expression {
  switch (node.kind) {
    case "number":
    case "pitch":
    case "boolean":
    case "string":
      return { kind: "literal", value: node.value, type: LITERAL_TYPES[node.kind], span };
    case "control":
      return checkControl(scope, node, openType());
    case "name":
      return readName(scope, node);
    case "list":
      return checkList(scope, node);
    case "group":
      return checkValue(scope, node.inner);
    case "unary":
      return checkUnary(scope, node, span);
    case "binary":
      return checkBinary(scope, node, checkValue(scope, node.left), checkValue(scope, node.right));
    case "choose":
      return checkChoice(scope, node, span);
    case "subscript": {
      const list = checkValue(scope, node.list);
      const index = checkAs(scope, node.index, NUMBER, "a subscript");
      return { kind: "subscript", list, index, type: entryTypeOf(scope, list, "subscripted"), span };
    }
    case "pick": {
      const list = checkValue(scope, node.list);
      return checkDraw(scope, { kind: "pick", list, type: entryTypeOf(scope, list, "picked from"), span });
    }
    case "random": {
      const [low, high] = [node.low, node.high].map((bound) => checkAs(scope, bound, NUMBER, "a bound of `?( , )`"));
      return checkDraw(scope, { kind: "random", low, high, type: NUMBER, span });
    }
    case "access":
      return checkAccess(scope, node, checkValue(scope, node.owner));
    case "call":
      return checkCall(scope, node);
    case "missing":
      return invalid(span);
  }
}

function checkUnary(scope: Scope, node: syntax.OfKind<syntax.Expression, "unary">, span: Span): Expression {
  const operand = checkValue(scope, node.operand);
  const type = node.operator === "not" ? BOOLEAN : NUMBER;
  if (!unify(operand.type, type)) {
    const message = badOperand(node.operator, describeType(operand.type), hintToConvert(operand.type, type));
    return report(scope, message, { start: node.start, end: node.start + node.operator.length }, typeSources(operand));
  }
  return node.operator === "+" ? operand : { kind: node.operator === "not" ? "not" : "negate", operand, type, span };
}

function checkChoice(scope: Scope, node: syntax.OfKind<syntax.Expression, "choose">, span: Span): Expression {
  const condition = checkAs(scope, node.condition, BOOLEAN, "a condition");
  const yes = checkValue(scope, node.yes);
  const no = checkValue(scope, node.no);
  if (unify(yes.type, no.type))
    return { kind: "choose", condition, yes, no, type: yes.type === INVALID ? no.type : yes.type, span };
  const labels = [{ span: yes.span, message: `this is ${describeType(yes.type)}` }];
  return report(scope, branchesDiffer(describeType(yes.type), describeType(no.type)), node.no, labels);
}

function checkDraw(scope: Scope, draw: Expression): Expression {
  if (scope.runner === "constant") report(scope, randomInConstant(), draw.span);
  return draw;
}
