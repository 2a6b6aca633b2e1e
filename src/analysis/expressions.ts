// Checks an expression and infers its type.

import type * as syntax from "../syntax/tree.js";
import { type Visitor, visit } from "../syntax/visitor.js";
import { checkAccess } from "./access.js";
import { checkSidechain, readsSidechain } from "./buses.js";
import { checkCall } from "./calls.js";
import { expectType, hintToConvert, typeSources } from "./expect.js";
import { checkControl, checkList, checkSplit, entryTypeOf } from "./lists.js";
import { givesNoValue, randomInConstant } from "./messages/functions.js";
import { badOperand, branchesDiffer } from "./messages/types.js";
import { checkSlide, followMovement } from "./movement.js";
import { readName } from "./names.js";
import { checkBinary } from "./operators.js";
import type { Expression, Type } from "./program.js";
import { invalid, report, type Scope, spanOf } from "./scope.js";
import { BOOLEAN, describeType, INVALID, NUMBER, openType, PITCH, STRING, unify } from "./types.js";

const LITERAL_TYPES = { number: NUMBER, pitch: PITCH, boolean: BOOLEAN, string: STRING } as const;

/** The expression may be a call that gives nothing. */
export function checkExpression(scope: Scope, node: syntax.Expression): Expression {
  const { checker } = scope;
  checker.descend(1, spanOf(scope, node));
  const expression = visit(INFER, node, scope);
  checker.depth--;
  followMovement(scope, expression);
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

type Of<Kind extends syntax.Expression["kind"]> = syntax.OfKind<syntax.Expression, Kind>;

function checkLiteral(node: Of<keyof typeof LITERAL_TYPES>, scope: Scope): Expression {
  return { kind: "literal", value: node.value, type: LITERAL_TYPES[node.kind], span: spanOf(scope, node) };
}

const INFER: Visitor<syntax.Expression, Expression, Scope> = {
  number: checkLiteral,
  pitch: checkLiteral,
  boolean: checkLiteral,
  string: checkLiteral,
  control: (node, scope) => checkControl(scope, node, openType()),
  name: (node, scope) => readName(scope, node),
  list: (node, scope) => checkList(scope, node),
  split: (node, scope) => checkSplit(scope, checkList(scope, node), spanOf(scope, node)),
  slide: (node, scope) => checkSlide(scope, node),
  group: (node, scope) => checkValue(scope, node.inner),
  unary: checkUnary,
  binary: (node, scope) => checkBinary(scope, node, checkValue(scope, node.left), checkValue(scope, node.right)),
  choose: checkChoice,
  subscript(node, scope) {
    const list = checkValue(scope, node.list);
    const index = checkAs(scope, node.index, NUMBER, "a subscript");
    return { kind: "subscript", list, index, type: entryTypeOf(scope, list, "subscripted"), span: spanOf(scope, node) };
  },
  pick(node, scope) {
    const list = checkValue(scope, node.list);
    const type = entryTypeOf(scope, list, "picked from");
    return checkDraw(scope, { kind: "pick", list, type, span: spanOf(scope, node) });
  },
  random(node, scope) {
    const [low, high] = [node.low, node.high].map((bound) => checkAs(scope, bound, NUMBER, "a bound of `?( , )`"));
    return checkDraw(scope, { kind: "random", low, high, type: NUMBER, span: spanOf(scope, node) });
  },
  access(node, scope) {
    if (readsSidechain(scope, node)) return checkSidechain(scope, node);
    return checkAccess(scope, node, checkValue(scope, node.owner));
  },
  call: (node, scope) => checkCall(scope, node),
  missing: (node, scope) => invalid(spanOf(scope, node)),
};

function checkUnary(node: Of<"unary">, scope: Scope): Expression {
  const span = spanOf(scope, node);
  const operand = checkValue(scope, node.operand);
  const type = node.operator === "not" ? BOOLEAN : NUMBER;
  if (!unify(operand.type, type)) {
    const message = badOperand(node.operator, describeType(operand.type), hintToConvert(operand.type, type));
    return report(scope, message, { start: node.start, end: node.start + node.operator.length }, typeSources(operand));
  }
  return node.operator === "+" ? operand : { kind: node.operator === "not" ? "not" : "negate", operand, type, span };
}

function checkChoice(node: Of<"choose">, scope: Scope): Expression {
  const span = spanOf(scope, node);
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
