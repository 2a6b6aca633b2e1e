// Holds an expression to a type, and explains where the type it has came from.
import type { LabelledSpan } from "../diagnostics/diagnostic.js";
import { quoted } from "../diagnostics/message.js";
import { conversionHint, wrongType } from "./messages/types.js";
import type { Expression, Type, Variable } from "./program.js";
import { report, type Scope } from "./scope.js";
import { describeType, formatType, unify } from "./types.js";

export function whereTyped({ name, type, span }: Variable): LabelledSpan {
  return { span, message: `${quoted(name)} became ${describeType(type)} here` };
}

/** A label for each of the expressions whose type comes from somewhere else in the text. */
export function typeSources(...expressions: readonly Expression[]): LabelledSpan[] {
  const labels = expressions.flatMap((expression) => {
    if (expression.kind === "variable") return [whereTyped(expression.variable)];
    if (expression.kind !== "constant") return [];
    const { name, span } = expression.constant;
    return [{ span, message: `${quoted(name)} is ${describeType(expression.type)}` }];
  });
  return labels.filter(({ span }, index) => labels.findIndex((other) => other.span === span) === index);
}

export function hintToConvert(found: Type, wanted: Type): string | undefined {
  return conversionHint(formatType(found), formatType(wanted));
}

/** `what` names the place in a message: "a condition". */
export function expectType(scope: Scope, expression: Expression, wanted: Type, what: string): Expression {
  const { type, span } = expression;
  if (unify(type, wanted)) return expression;
  const message = wrongType(what, describeType(wanted), describeType(type), hintToConvert(type, wanted));
  return report(scope, message, span, typeSources(expression));
}
