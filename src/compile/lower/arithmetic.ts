// The language's operators and built-in functions on numbers.
import type { ArithmeticOperator, ComparisonOperator } from "../../analysis/program.js";
import { MATHS, type MathsCompiledAs, type MathsName } from "../../builtins/maths.js";
import type { Builder } from "../ir/builder.js";
import type { Instruction } from "../ir/ir.js";
import type { Operation } from "../ir/operations.js";
import { toStored } from "./state.js";

const OPERATORS: Readonly<Record<ArithmeticOperator, Operation>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "%": "modulo",
  "^": "power",
};

export function lowerArithmetic(b: Builder, operator: ArithmeticOperator, x: Instruction, y: Instruction): Instruction {
  return b.apply(OPERATORS[operator], x, y);
}

export function lowerComparison(b: Builder, operator: ComparisonOperator, x: Instruction, y: Instruction): Instruction {
  const [left, right] = [toStored(b, x), toStored(b, y)];
  if (operator === "==" || operator === "!=") return b.apply(operator === "==" ? "equal" : "notEqual", left, right);
  const operation = operator.length === 1 ? "less" : "lessOrEqual";
  return operator.startsWith("<") ? b.apply(operation, left, right) : b.apply(operation, right, left);
}

export function lowerMath(b: Builder, name: MathsName, [x, y]: readonly Instruction[]): Instruction {
  const { compiled } = MATHS[name];
  return typeof compiled === "function" ? compiled(b, x, y) : b.apply(name as MathsCompiledAs<string>, x, y);
}

export function lowerPitchProperty(b: Builder, name: "note" | "octave" | "frequency", pitch: Instruction): Instruction {
  if (name === "note") return b.apply("modulo", pitch, 12);
  if (name === "octave") return b.apply("floor", b.divide(pitch, 12));
  return b.multiply(440, b.apply("power", 2, b.divide(b.subtract(pitch, 45), 12)));
}
