// The least and the most that a moving value can be.
import type { ArithmeticOperator } from "../../analysis/program.js";
import { MATHS, type MathsName } from "../../builtins/maths.js";
import type { Curve, CurveOperation, Moving } from "../../runtime/curve.js";
import { memoised } from "../../runtime/memo.js";
import { Builder } from "../ir/builder.js";
import { lowerArithmetic, lowerMath } from "../lower/arithmetic.js";
import { boundsIn, UNKNOWN_INSTANCES } from "./bounds.js";
import { ANY, around, type Interval, union } from "./intervals.js";

function ofOperation({ operator, operands }: CurveOperation): Interval {
  const b = new Builder(false);
  const leaves = operands.map((_, slot) => b.leaf("state", "float", slot, true));
  const value = Object.hasOwn(MATHS, operator)
    ? lowerMath(b, operator as MathsName, leaves)
    : lowerArithmetic(b, operator as ArithmeticOperator, leaves[0], leaves[1]);
  return boundsIn(b, new Map(operands.map(boundsOfMoving).entries()), UNKNOWN_INSTANCES)(value);
}

const ofCurve: (curve: Curve) => Interval = memoised((curve) => {
  switch (curve.kind) {
    case "slide":
      return around(curve.from, curve.to);
    case "steps":
      return curve.values.map(boundsOfMoving).reduce(union);
    case "operation":
      return ofOperation(curve);
    case "sidechain":
    case "computed":
      return ANY;
  }
});

export function boundsOfMoving(value: Moving): Interval {
  return typeof value === "number" ? around(value) : ofCurve(value);
}
