// Closures for what is done with numbers and pitches. Each tries plain numbers first: little else ever meets them.
import { movingSlideEnd, slideInSound } from "../analysis/messages/movement.js";
import type { ComparisonOperator } from "../analysis/program.js";
import { MATHS } from "../builtins/maths.js";
import type { Span } from "../diagnostics/source.js";
import { calculate, PITCH_PROPERTIES } from "./arithmetic.js";
import type { CurveOperator } from "./curve.js";
import type { Of } from "./expressions.js";
import { Fault, required } from "./fault.js";
import type { Code, Frame } from "./frame.js";
import { CURVE_BYTES } from "./memory.js";
import { arithmeticOn, oneValue, operateOn, type Quantity, untiedSlide } from "./moving.js";
import { equal } from "./operators.js";
import { Control } from "./values.js";

export function arithmeticCode({ operator, span }: Of<"arithmetic">, left: Code, right: Code): Code {
  return (frame) => {
    const a = left(frame);
    const b = right(frame);
    if (typeof a === "number" && typeof b === "number") return calculate(operator, a, b);
    return arithmeticOn(frame, span, operator, a, b);
  };
}

export function negationCode(operand: Code, span: Span): Code {
  return (frame) => {
    const value = operand(frame);
    return typeof value === "number" ? -value : arithmeticOn(frame, span, "*", value, -1);
  };
}

export function mathsCode({ name, operands, span }: Of<"math">, [first, second]: readonly Code[]): Code {
  const { compute } = MATHS[name];
  return (frame) => {
    const a = first(frame);
    const b = second?.(frame);
    if (typeof a === "number" && typeof b !== "object") return compute(a, (b ?? 0) as number);
    const one = required<Quantity>(a, operands[0].span);
    return operateOn(frame, span, name, one, b === undefined ? b : required<Quantity>(b, operands[1].span));
  };
}

/** `PITCH_PROPERTIES`, operation for operation. */
function movingPitchProperty(
  frame: Frame,
  property: keyof typeof PITCH_PROPERTIES,
  pitch: Quantity,
  span: Span,
): Quantity {
  const apply = (operator: CurveOperator, a: Quantity, b?: Quantity): Quantity =>
    operateOn(frame, span, operator, a, b);
  switch (property) {
    case "note":
      return apply("%", pitch, 12);
    case "octave":
      return apply("floor", apply("/", pitch, 12));
    case "frequency":
      return apply("*", 440, apply("^", 2, apply("/", apply("-", pitch, 45), 12)));
  }
}

export function pitchPropertyCode(property: keyof typeof PITCH_PROPERTIES, pitch: Code, span: Span): Code {
  const compute = PITCH_PROPERTIES[property];
  return (frame) => {
    const value = pitch(frame);
    if (typeof value === "number") return compute(value);
    return movingPitchProperty(frame, property, required<Quantity>(value, span), span);
  };
}

export function slideCode(node: Of<"slide">, from: Code, to: Code): Code {
  const end = (code: Code, frame: Frame, span: Span): number => {
    const value = required<Quantity>(code(frame), span);
    if (typeof value !== "number") throw new Fault(movingSlideEnd(), span);
    return value;
  };
  return (frame) => {
    if (frame.instance.makesSound) throw new Fault(slideInSound(), node.span);
    frame.instance.allocate(frame, CURVE_BYTES, node.span);
    return untiedSlide(end(from, frame, node.from.span), end(to, frame, node.to.span), node.isExponential, node.span);
  };
}

export function equalityCode(node: Of<"compare">, left: Code, right: Code): Code {
  const wanted = node.operator === "==";
  return (frame) => {
    const a = left(frame);
    const b = right(frame);
    // Anything can be tested for being a control, whether or not it has one value.
    if ((typeof a !== "object" && typeof b !== "object") || a instanceof Control || b instanceof Control) {
      return (a === b) === wanted;
    }
    return equal(oneValue(frame, a, node.left.span), oneValue(frame, b, node.right.span)) === wanted;
  };
}

export function orderCode(
  operator: Exclude<ComparisonOperator, "==" | "!=">,
  left: Code<number>,
  right: Code<number>,
): Code {
  switch (operator) {
    case "<":
      return (frame) => left(frame) < right(frame);
    case "<=":
      return (frame) => left(frame) <= right(frame);
    case ">":
      return (frame) => left(frame) > right(frame);
    case ">=":
      return (frame) => left(frame) >= right(frame);
  }
}
