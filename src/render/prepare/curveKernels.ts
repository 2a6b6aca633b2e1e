// A curve is computed by tiny kernels, one for each of its slides and operations. Each is an instrument of one
// expression, made here as a checked class, so a built-in moves just as it sounds, and in lanes.
import type { ArithmeticOperator, CheckedClass, Expression, Type, Variable } from "../../analysis/program.js";
import { MATHS, type MathsName } from "../../builtins/maths.js";
import type { KernelRequest } from "../../compile/compileKernels.js";
import type { Span } from "../../diagnostics/source.js";
import type { CurveOperation, CurveOperator, Slide } from "../../runtime/curve.js";

const type: Type = { kind: "number" };
const span: Span = { source: { path: "curve", text: "", isPrelude: true }, start: 0, end: 0 };

const requests: Map<string, KernelRequest> = new Map();

function apply(operator: CurveOperator, ...operands: Expression[]): Expression {
  if (Object.hasOwn(MATHS, operator)) return { kind: "math", name: operator as MathsName, operands, type, span };
  const [left, right] = operands;
  return { kind: "arithmetic", operator: operator as ArithmeticOperator, left, right, type, span };
}

/** `streams` tells for each parameter whether it moves. */
function requestFor(
  name: string,
  streams: readonly boolean[],
  formula: (...parameters: Expression[]) => Expression,
): KernelRequest {
  const variables = streams.map((_, slot): Variable => ({ name: `p${slot}`, type, slot, span }));
  const value = formula(...variables.map((variable): Expression => ({ kind: "variable", variable, type, span })));
  const target: CheckedClass = {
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
    run: [{ kind: "output", values: [value], span }],
    matrices: [],
    waves: new Map(),
  };
  const request = {
    target,
    fixed: streams.map(() => undefined),
    sliding: new Set<number>(),
    streams: streams.flatMap((moves, index) => (moves ? index : [])),
    givesAnyValue: true,
    wantsVoiceLanes: false,
    wantsStaging: false,
  };
  requests.set(name, request);
  return request;
}

/** A slide's parameters: where it starts, how far it goes, how long it takes, and how much of that lies before cycle 0. */
export function slideParameters({ from, to, isExponential, length }: Slide, elapsed: number): number[] {
  return [from, isExponential ? to / from : to - from, length, elapsed];
}

function slideRequest(name: string, isExponential: boolean): KernelRequest {
  return requestFor(name, [false, false, false, false], (from, change, length, before) => {
    const elapsed = apply("+", { kind: "readOnly", name: "lifetime", type, span }, before);
    return isExponential
      ? apply("*", from, apply("^", change, apply("/", elapsed, length)))
      : apply("+", from, apply("/", apply("*", change, elapsed), length));
  });
}

/** The same object for all curves that one kernel serves. An operation's parameters are its operands. */
export function curveRequest(curve: Slide | CurveOperation): KernelRequest {
  if (curve.kind === "slide") {
    const name = curve.isExponential ? "~~" : "~";
    return requests.get(name) ?? slideRequest(name, curve.isExponential);
  }
  const streams = curve.operands.map((operand) => typeof operand !== "number");
  const name = `${curve.operator} ${streams}`;
  return requests.get(name) ?? requestFor(name, streams, (...operands) => apply(curve.operator, ...operands));
}
