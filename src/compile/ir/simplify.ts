// Constant folding, and the identities that keep a result's value.
import { LIST } from "../layout.js";
import type { Builder } from "./builder.js";
import { type Instruction, isConstant, isExactly } from "./ir.js";
import { OPERATIONS, type Operation } from "./operations.js";

export function isPowerOfTwo(value: number): boolean {
  return value > 1e-100 && value < 1e100 && 2 ** Math.round(Math.log2(value)) === value;
}

function isNumberConstant(value: Instruction): boolean {
  return isConstant(value) && value.known === undefined;
}

/** The int that a float was made from, if there is one. */
function intBehind(b: Builder, value: Instruction): Instruction | undefined {
  if (value.operation === "lifetime") return b.leaf("cycle", "int", 0, true);
  return value.operation === "toFloat" ? value.operands[0] : undefined;
}

/** A cheaper value that equals the operation, if one is known. */
export function simplify(
  b: Builder,
  operation: Operation,
  operands: readonly Instruction[],
  immediate: number,
): Instruction | undefined {
  const { fold, type } = OPERATIONS[operation];
  const { 0: x, 1: y, 2: z } = operands;
  if (fold !== undefined && type !== undefined && operands.every(isNumberConstant)) {
    return b.constant(type, Number(fold(x.immediate, y?.immediate, immediate)));
  }
  switch (operation) {
    case "multiply":
      return isExactly(y, 1) ? x : isExactly(x, 1) ? y : undefined;
    case "subtract":
      return isExactly(y, 0) ? x : undefined;
    case "divide":
      return isConstant(y) && isPowerOfTwo(y.immediate) ? b.multiply(x, 1 / y.immediate) : undefined;
    case "min":
    case "max": {
      const [value, bound] = isConstant(x) ? [y, x] : [x, y];
      if (!isConstant(bound) || Number.isNaN(bound.immediate)) return undefined;
      return b.apply(operation === "min" ? "atMost" : "atLeast", value, bound);
    }
    case "modulo": {
      const isCount = isConstant(y) && y.immediate > 0 && y.immediate === y.immediate >>> 0;
      const whole = isCount ? intBehind(b, x) : undefined;
      return whole && b.apply("toFloat", b.apply("intRemainder", whole, b.int(y.immediate)));
    }
    case "toInt":
      return intBehind(b, x);
    case "inRange": {
      const whole = intBehind(b, x);
      return whole && b.apply("intLess", whole, y);
    }
    case "header":
      if (immediate !== LIST.length) return undefined;
      return x.operation === "listOf" ? b.int(x.operands.length) : x.known && b.int(x.known.length);
    case "not":
      return x.operation === "not" ? x.operands[0] : undefined;
    case "and":
    case "or": {
      const [value, fixed] = isConstant(x) ? [y, x] : [x, y];
      if (!isConstant(fixed)) return undefined;
      return Boolean(fixed.immediate) === (operation === "and") ? value : fixed;
    }
    case "select":
      return simplifySelect(b, x, y, z);
    case "check":
      return isExactly(x, 1) ? x : undefined;
    default:
      return undefined;
  }
}

function simplifySelect(b: Builder, test: Instruction, yes: Instruction, no: Instruction): Instruction | undefined {
  if (isConstant(test)) return test.immediate ? yes : no;
  if (yes === no) return yes;
  if (test.operation === "not") return b.select(test.operands[0], no, yes);
  if (yes.type !== "bool") return undefined;
  if (no === test) return b.apply("and", test, yes);
  if (isConstant(yes)) return yes.immediate ? b.apply("or", test, no) : b.apply("and", b.apply("not", test), no);
  if (isConstant(no)) return no.immediate ? b.apply("or", b.apply("not", test), yes) : b.apply("and", test, yes);
  return undefined;
}
