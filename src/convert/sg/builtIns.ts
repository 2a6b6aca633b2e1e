// Sample Generator's functions that DIMHCS lacks, and the checks that raise its run-time errors.

import type { Helper } from "../writer/helpers.js";
import { divisionByZero, invalidOperation, overflow } from "./messages.js";

const notFinite = (value: string): string => `not (abs(${value}) <= 1.797e308)`;

export const FINITE: Helper = {
  name: "finite",
  parameters: "x",
  purpose: "Passes x on, unless it has overflowed.",
  run: [{ when: notFinite("x"), say: overflow() }, "return x;"],
};

export const DIVIDE: Helper = {
  name: "divide",
  parameters: "a, b",
  purpose: "a / b, where dividing by zero is an error.",
  run: [
    { when: "b == 0", say: divisionByZero() },
    "result = a / b;",
    { when: notFinite("result"), say: overflow() },
    "return result;",
  ],
};

export const MOD: Helper = {
  name: "mod",
  parameters: "a, b",
  purpose: "The remainder after rounding both numbers. It takes the sign of a.",
  run: [{ when: "round(abs(b)) == 0", say: divisionByZero() }, "return sign(a) * (round(abs(a)) % round(abs(b)));"],
};

/** By their names in Sample Generator. */
export const FUNCTIONS: Readonly<Record<string, Helper | string>> = {
  sin: "sin",
  cos: "cos",
  tan: "tan",
  abs: "abs",
  sgn: "sign",
  exp: {
    name: "exponential",
    parameters: "x",
    purpose: "exp, where a result too large is an error.",
    run: [{ when: "x > 709.78", say: overflow() }, "return exp(x);"],
  },
  ln: {
    name: "logarithm",
    parameters: "x",
    purpose: "ln, which takes only numbers above 0.",
    run: [{ when: "x <= 0", say: invalidOperation("Ln of a number that is not above 0") }, "return ln(x);"],
  },
  sqrt: {
    name: "square_root",
    parameters: "x",
    purpose: "sqrt, which takes no negative number.",
    run: [{ when: "x < 0", say: invalidOperation("Sqrt of a negative number") }, "return sqrt(x);"],
  },
  pow: {
    name: "power",
    parameters: "x, y",
    purpose: "x ^ y, where a result that is no finite number is an error.",
    run: [
      { when: "x == 0 and y < 0", say: divisionByZero() },
      { when: "x < 0 and y != floor(y)", say: invalidOperation("Pow of a negative number to a fraction") },
      "result = x ^ y;",
      { when: notFinite("result"), say: overflow() },
      "return result;",
    ],
  },
  cot: {
    name: "cot",
    parameters: "x",
    purpose: "The cotangent.",
    run: [{ when: "sin(x) == 0", say: divisionByZero() }, "return cos(x) / sin(x);"],
  },
  int: { name: "int", parameters: "x", purpose: "The whole part, towards 0.", run: "sign(x) * floor(abs(x))" },
  frac: { name: "frac", parameters: "x", purpose: "The part after the point.", run: "sign(x) * (abs(x) % 1)" },
  square: {
    name: "square",
    parameters: "x",
    purpose: "A square wave with the period and signs of sin.",
    run: "if (x % (2 * pi) < pi) 1 else -1",
  },
  triang: {
    name: "triang",
    parameters: "x",
    purpose: "A triangle wave with the period and peaks of sin.",
    run: "abs((2 * x / pi + 3) % 4 - 2) - 1",
  },
  saw: {
    name: "saw",
    parameters: "x",
    purpose: "A sawtooth wave that rises through 0 where sin does.",
    run: "(x / pi + 1) % 2 - 1",
  },
};
