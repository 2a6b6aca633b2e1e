// Instruments that the renderer makes for its own use. They go through the compiler as any other does.
import type { CheckedClass, Expression, Type, Variable } from "../../analysis/program.js";
import type { Span } from "../../diagnostics/source.js";

const type: Type = { kind: "number" };
const span: Span = { source: { path: "formula", text: "", isPrelude: true }, start: 0, end: 0 };

/** What every expression of a formula has. */
export const OF_FORMULA: { readonly type: Type; readonly span: Span } = { type, span };

/** An instrument that outputs a formula of its parameters: one expression for each channel. */
export function formulaClass(
  name: string,
  parameterCount: number,
  formula: (parameters: Expression[]) => Expression[],
): CheckedClass {
  const variables = Array.from(
    { length: parameterCount },
    (_, slot): Variable => ({ name: `p${slot}`, type, slot, span }),
  );
  const values = formula(variables.map((variable): Expression => ({ kind: "variable", variable, type, span })));
  return {
    kind: "instrument",
    name,
    span,
    ancestorNames: [],
    variables,
    parameters: variables.map((variable) => ({
      name: variable.name,
      variable,
      default: { kind: "literal", value: 0, type, span },
    })),
    init: [],
    run: [{ kind: "output", values, span }],
    matrices: [],
    waves: new Map(),
  };
}
