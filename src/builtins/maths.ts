// The built-in functions on numbers. A new one needs a record here and nothing else.
import { roundHalfUp } from "./arithmetic.js";
import type { MathsFunction } from "./record.js";

const RECORDS = {
  sin: {
    parameters: { angle: "number" },
    result: "number",
    purpose: "The sine.",
    example: "instrument show { init: print sin(pi / 6); }",
    compute: Math.sin,
    compiled: "inline",
  },
  cos: {
    parameters: { angle: "number" },
    result: "number",
    purpose: "The cosine.",
    example: "instrument show { init: print cos(pi / 3); }",
    compute: Math.cos,
    compiled: "inline",
  },
  tan: {
    parameters: { angle: "number" },
    result: "number",
    purpose: "The tangent.",
    example: "instrument show { init: print tan(pi / 4); }",
    compute: Math.tan,
    compiled: "inline",
  },
  asin: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The angle whose sine is x.",
    example: "instrument show { init: print asin(0.5); }",
    compute: Math.asin,
    compiled: "call",
  },
  acos: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The angle whose cosine is x.",
    example: "instrument show { init: print acos(0.5); }",
    compute: Math.acos,
    compiled: "call",
  },
  atan: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The angle whose tangent is x.",
    example: "instrument show { init: print atan(1); }",
    compute: Math.atan,
    compiled: "inline",
  },
  atan2: {
    parameters: { y: "number", x: "number" },
    result: "number",
    purpose: "The angle of the point (x, y), from -pi to pi.",
    example: "instrument show { init: print atan2(1, -1); }",
    compute: Math.atan2,
    compiled: "call",
  },
  tanh: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The hyperbolic tangent: a soft clip between -1 and 1.",
    example: "instrument show { init: print tanh(3); }",
    compute: Math.tanh,
    compiled: "inline",
  },
  exp: {
    parameters: { x: "number" },
    result: "number",
    purpose: "e to the power of x.",
    example: "instrument show { init: print exp(1); }",
    compute: Math.exp,
    compiled: "inline",
  },
  ln: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The natural logarithm.",
    example: "instrument show { init: print ln(10); }",
    compute: Math.log,
    compiled: "inline",
  },
  log2: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The logarithm to base 2: a frequency ratio in octaves.",
    example: "instrument show { init: print log2(880 / 110); }",
    compute: Math.log2,
    compiled: "inline",
  },
  log10: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The logarithm to base 10.",
    example: "instrument show { init: print 20 * log10(0.5); }",
    compute: Math.log10,
    compiled: "inline",
  },
  sqrt: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The square root.",
    example: "instrument show { init: print sqrt(2); }",
    compute: Math.sqrt,
    compiled: "instruction",
    neverFalls: true,
  },
  abs: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The number without its sign.",
    example: "instrument show { init: print abs(-3); }",
    compute: Math.abs,
    compiled: "instruction",
  },
  floor: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The whole number at or below x.",
    example: "instrument show { init: print floor(-1.5); }",
    compute: Math.floor,
    compiled: "instruction",
    neverFalls: true,
  },
  ceil: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The whole number at or above x.",
    example: "instrument show { init: print ceil(1.2); }",
    compute: Math.ceil,
    compiled: "instruction",
    neverFalls: true,
  },
  round: {
    parameters: { x: "number" },
    result: "number",
    purpose: "The nearest whole number. Halves go up.",
    example: "instrument show { init: print round(2.5); }",
    compute: roundHalfUp,
    compiled: (b, x) => b.round(x),
    neverFalls: true,
  },
  sign: {
    parameters: { x: "number" },
    result: "number",
    purpose: "-1, 0 or 1, as x is negative, zero or positive.",
    example: "instrument show { init: print sign(-3); }",
    compute: Math.sign,
    compiled: (b, x) => b.select(b.apply("less", 0, x), 1, b.select(b.apply("less", x, 0), -1, x)),
    neverFalls: true,
  },
  min: {
    parameters: { a: "ordered", b: "ordered" },
    result: "ordered",
    purpose: "The smaller of the two.",
    example: "instrument show { init: print min(2, 3); }",
    compute: (a, b) => Math.min(a, b),
    compiled: "instruction",
    neverFalls: true,
  },
  max: {
    parameters: { a: "ordered", b: "ordered" },
    result: "ordered",
    purpose: "The larger of the two.",
    example: "instrument show { init: print max(2, 3); }",
    compute: (a, b) => Math.max(a, b),
    compiled: "instruction",
    neverFalls: true,
  },
} as const satisfies Record<string, MathsFunction>;

export type MathsName = keyof typeof RECORDS;

/** The names of those that are compiled in one of these ways. */
export type MathsCompiledAs<Way> = {
  [Name in MathsName]: (typeof RECORDS)[Name]["compiled"] extends Way ? Name : never;
}[MathsName];

export const MATHS: Readonly<Record<MathsName, MathsFunction>> = RECORDS;

export function isMathsName(name: string): name is MathsName {
  return Object.hasOwn(MATHS, name);
}
