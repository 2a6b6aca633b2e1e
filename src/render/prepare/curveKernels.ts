// A curve is computed by tiny kernels, one for each of its slides and operations. Each is an instrument of one
// expression, so a built-in moves just as it sounds, and in lanes.
import type { ArithmeticOperator, Expression } from "../../analysis/program.js";
import { MATHS, type MathsName } from "../../builtins/maths.js";
import type { KernelRequest } from "../../compile/compileKernels.js";
import type { CurveOperation, CurveOperator, Slide } from "../../runtime/curve.js";
import { memoised } from "../../runtime/memo.js";
import { formulaClass, OF_FORMULA } from "./formulaClass.js";

const requests: Map<string, KernelRequest> = new Map();

function apply(operator: CurveOperator, ...operands: Expression[]): Expression {
  if (Object.hasOwn(MATHS, operator)) return { kind: "math", name: operator as MathsName, operands, ...OF_FORMULA };
  const [left, right] = operands;
  return { kind: "arithmetic", operator: operator as ArithmeticOperator, left, right, ...OF_FORMULA };
}

/** `streams` tells for each parameter whether it moves. */
function requestFor(
  name: string,
  streams: readonly boolean[],
  formula: (...parameters: Expression[]) => Expression,
): KernelRequest {
  const request: KernelRequest = {
    target: formulaClass(name, streams.length, (parameters) => [formula(...parameters)]),
    fixed: streams.map(() => undefined),
    sliding: new Set<number>(),
    streams: streams.flatMap((moves, index) => (moves ? index : [])),
    givesAnyValue: true,
    voiceLanes: 0,
    wantsPairs: false,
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
    const elapsed = apply("+", { kind: "readOnly", name: "lifetime", ...OF_FORMULA }, before);
    return isExponential
      ? apply("*", from, apply("^", change, apply("/", elapsed, length)))
      : apply("+", from, apply("/", apply("*", change, elapsed), length));
  });
}

/** The same object for all curves that one kernel serves. An operation's parameters are its operands. */
export const curveRequest: (curve: Slide | CurveOperation) => KernelRequest = memoised((curve) => {
  if (curve.kind === "slide") {
    const name = curve.isExponential ? "~~" : "~";
    return requests.get(name) ?? slideRequest(name, curve.isExponential);
  }
  const streams = curve.operands.map((operand) => typeof operand !== "number");
  const name = `${curve.operator} ${streams}`;
  return requests.get(name) ?? requestFor(name, streams, (...operands) => apply(curve.operator, ...operands));
});
