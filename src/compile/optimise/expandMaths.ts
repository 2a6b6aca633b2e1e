// Puts inline the maths that runs on every sample. What runs once a note stays a call to the host.
import type { MathsCompiledAs } from "../../builtins/maths.js";
import type { Builder } from "../ir/builder.js";
import { type Instruction, isConstant, isExactly } from "../ir/ir.js";
import type { Operation } from "../ir/operations.js";
import type { Rewriter } from "../ir/rewrite.js";
import { isPowerOfTwo } from "../ir/simplify.js";
import { exponential, hyperbolicTangent, logarithm, power } from "./exponentials.js";
import { arcTangent, orElseHost, sineOrCosine, tangent } from "./trigonometry.js";

/** Exact, since people write noise generators with it. */
function remainder(b: Builder, x: Instruction, divisor: Instruction): Instruction {
  if (isConstant(divisor) && divisor.immediate >= 1 && isPowerOfTwo(divisor.immediate)) {
    return b.subtract(x, b.multiply(b.apply("floor", b.divide(x, divisor)), divisor));
  }
  // A counter or a phase is mostly in range already, and then needn't wait for a division.
  const isInRange = b.apply("and", b.apply("less", 0, x), b.apply("less", x, divisor));
  return b.branch(
    isInRange,
    () => [x],
    () => [remainderByDivision(b, x, divisor)],
  )[0];
}

function remainderByDivision(b: Builder, x: Instruction, divisor: Instruction): Instruction {
  // The divisor is split into halves whose products with a modest quotient are exact.
  const spread = b.multiply(divisor, 2 ** 27 + 1);
  const high = b.subtract(spread, b.subtract(spread, divisor));
  const low = b.subtract(divisor, high);
  const quotient = b.apply("truncate", b.divide(x, divisor));
  const coarse = b.subtract(x, b.multiply(quotient, high));
  const rest = isExactly(low, 0) ? coarse : b.subtract(coarse, b.multiply(quotient, low));
  const hasWrongSign = b.select(b.apply("less", divisor, 0), b.apply("less", 0, rest), b.apply("less", rest, 0));
  const value = b.add(rest, b.select(hasWrongSign, divisor, 0));
  const isModest = b.apply("and", b.apply("less", b.apply("abs", quotient), 2 ** 26), b.apply("equal", high, high));
  return orElseHost(b, isModest, value, "modulo", x, divisor);
}

type Inlined = "modulo" | "power" | MathsCompiledAs<"inline">;

const EXPANSIONS: Readonly<Record<Inlined, (b: Builder, x: Instruction, y: Instruction) => Instruction>> = {
  modulo: remainder,
  power,
  sin: (b, x) => sineOrCosine(b, "sin", x),
  cos: (b, x) => sineOrCosine(b, "cos", x),
  tan: tangent,
  atan: arcTangent,
  exp: exponential,
  tanh: hyperbolicTangent,
  ln: (b, x) => logarithm(b, "ln", x),
  log2: (b, x) => logarithm(b, "log2", x),
  log10: (b, x) => logarithm(b, "log10", x),
};

export function isInlined(operation: Operation): operation is Inlined {
  return Object.hasOwn(EXPANSIONS, operation);
}

/** `isExact` names the instructions that are left to the host all the same. */
export function expandMaths(b: Builder, isExact: (value: Instruction) => boolean): Rewriter {
  return (old, mapped) => {
    const { operation, operands } = old;
    if (!isInlined(operation) || isExact(old) || !operands.some((operand) => mapped(operand).varies)) return undefined;
    const [x, y] = operands.map(mapped);
    return EXPANSIONS[operation](b, x, y);
  };
}
