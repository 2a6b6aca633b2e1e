// Slides, and the uses of moving values that the text alone shows to be wrong. What passes through a variable or a
// function is left to the score.
import type * as syntax from "../syntax/tree.js";
import { typeSources } from "./expect.js";
import { checkValue } from "./expressions.js";
import { sidechainAsOneValue } from "./messages/mixing.js";
import * as messages from "./messages/movement.js";
import type { Expression } from "./program.js";
import { invalid, report, type Scope, spanOf, whenSettled } from "./scope.js";
import { describeType, INVALID, NUMBER, unify } from "./types.js";
import { childrenOf } from "./walk.js";

/** The value of a number that is written out, with any sign or as a fraction. */
export function writtenNumber(node: Expression): number | undefined {
  if (node.kind === "literal") return node.type.kind === "number" ? (node.value as number) : undefined;
  if (node.kind === "negate" && node.operand.kind === "literal") return -(node.operand.value as number);
  if (node.kind !== "arithmetic" || node.operator !== "/" || node.left.kind === "arithmetic") return undefined;
  const [left, right] = [writtenNumber(node.left), writtenNumber(node.right)];
  return left === undefined || right === undefined ? undefined : left / right;
}

export function isInSound({ defaultOf, runner }: Scope): boolean {
  const kind = defaultOf?.kind ?? runner;
  return kind === "instrument" || kind === "dsp";
}

export function moves({ checker }: Scope, value: Expression): boolean {
  return checker.movers.has(value);
}

/** For a use that takes one value. A slide has one at any time; a side-chain has none until the sound is made. */
export function checkOneValue(scope: Scope, value: Expression): void {
  const mover = scope.checker.movers.get(value);
  if (mover?.kind === "sidechain") report(scope, sidechainAsOneValue(mover.name), mover.span);
}

export function checkSlide(scope: Scope, node: syntax.OfKind<syntax.Expression, "slide">): Expression {
  const { operator } = node;
  const span = spanOf(scope, node);
  const [from, to] = [checkValue(scope, node.from), checkValue(scope, node.to)];
  if (from.type === INVALID || to.type === INVALID) return invalid(span);
  const isExponential = operator.text === "~~";
  const refuse = (at: Scope): Expression => {
    const [first, last] = [from, to].map(({ kind, type }) => (kind === "control" ? "a control" : describeType(type)));
    return report(at, messages.badSlideEnds(operator.text, first, last), operator, typeSources(from, to));
  };
  if (from.kind === "control" || to.kind === "control" || !unify(from.type, to.type)) return refuse(scope);
  whenSettled(scope, from.type, (settled) => {
    if (!unify(from.type, NUMBER) && (isExponential || from.type.kind !== "pitch")) refuse(settled);
  });
  const [first, last] = [writtenNumber(from), writtenNumber(to)];
  const isThroughZero = first === 0 || last === 0 || Math.sign(first ?? 0) * Math.sign(last ?? 0) < 0;
  if (isExponential && isThroughZero) report(scope, messages.badRatioEnds(), span);
  for (const end of [from, to]) if (moves(scope, end)) report(scope, messages.movingSlideEnd(), end.span);
  const slide: Expression = { kind: "slide", isExponential, from, to, type: from.type, span };
  // A default that moves has a message of its own.
  if (isInSound(scope) && scope.defaultOf === undefined) report(scope, messages.slideInSound(), span);
  else scope.checker.movers.set(slide, slide);
  return slide;
}

/** These move, or hold something that moves, if one of their operands does. */
const CARRIERS: ReadonlySet<Expression["kind"]> = new Set<Expression["kind"]>([
  ...(["arithmetic", "negate", "math"] as const),
  ...(["list", "split", "join", "chord", "chords"] as const),
]);

function carriedFrom(expression: Expression): readonly Expression[] {
  if (expression.kind === "constant") return [expression.constant.value];
  if (expression.kind === "property") return expression.of.type.kind === "pitch" ? [expression.of] : [];
  return CARRIERS.has(expression.kind) ? (childrenOf(expression) as Expression[]) : [];
}

/** Called for each expression, once its operands have been. */
export function followMovement(scope: Scope, expression: Expression): void {
  const { movers } = scope.checker;
  if (movers.size === 0) return;
  const behind = carriedFrom(expression).flatMap((operand) => movers.get(operand) ?? []);
  const mover = behind.find(({ kind }) => kind === "sidechain") ?? behind[0];
  if (expression.kind === "constant" && mover !== undefined && isInSound(scope) && scope.defaultOf === undefined) {
    report(scope, messages.slideInSound(), expression.span, [{ span: mover.span, message: "the slide is here" }]);
  } else if (mover !== undefined) movers.set(expression, mover);

  if (expression.kind === "compare" && expression.left.kind !== "control" && expression.right.kind !== "control") {
    checkOneValue(scope, expression.left);
    checkOneValue(scope, expression.right);
  } else if (expression.kind === "subscript") checkOneValue(scope, expression.index);
  else if (expression.kind === "repeat") checkOneValue(scope, expression.count);
  else if (expression.kind === "call" && expression.callee.init !== undefined) {
    const moving = expression.arguments.find(({ value }) => moves(scope, value));
    if (moving !== undefined) report(scope, messages.movingIntoGenerator(expression.callee.name), moving.value.span);
  } else if (expression.kind === "configure" && expression.type.kind !== "block") {
    for (const { value } of expression.arguments) {
      if (value.type.kind === "list" && moves(scope, value)) report(scope, messages.movingListForSound(), value.span);
    }
  }
}
