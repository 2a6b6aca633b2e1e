// Expressions in which a difference in the last bit of a sine, a power or a logarithm would be heard.

/** Each takes an exact number. For a simple one it is often whole, or just misses, or is next to 0. */
export const INEXACT: readonly ((x: string) => string)[] = [
  (x) => `(100 ^ (${x} % 4 / 2))`,
  (x) => `(ln(10 ^ floor(${x} % 12)) / ln(10))`,
  (x) => `(12 * log2(2 ^ (floor(${x} % 30) / 12)))`,
  (x) => `exp(ln(1 + floor(${x} % 50)))`,
  (x) => `(2 * sin(floor(${x}) * pi / 6))`,
  (x) => `(8 * cos(${x} * pi / 3))`,
  (x) => `tan((floor(${x} % 3) - 1) * pi / 4)`,
  (x) => `(4 / pi * atan(floor(${x} % 2)))`,
  (x) => `((0.1 * floor(${x} % 11)) ^ 3 * 1000)`,
  (x) => `(sin(${x} * 0.1 - 0.7) ^ 2 + cos(${x} * 0.1 - 0.7) ^ 2)`,
];

/** Each gives an exact number again. */
export const STEPS: readonly ((x: string) => string)[] = [
  (x) => `floor(${x})`,
  (x) => `ceil(${x})`,
  (x) => `round(${x} + 0.5)`,
  (x) => `floor(${x} % 1 * 4)`,
  (x) => `sign(${x} - 1)`,
  (x) => `(if (${x} == 1) 3 else 0)`,
  (x) => `(if (${x} >= 10) 1 else -1)`,
  (x) => `[ 1 -2 3 ][abs(${x}) % 2 - 0.5]`,
];

/** Each is smooth and bounded as a whole, but divides by next to nothing, or is at the edge of a domain. */
export const QUOTIENTS: readonly ((angle: string) => string)[] = [
  (x) => `(if (${x} == 0) 1 else sin(${x}) / ${x})`,
  (x) => `(if (${x} == 0) 1 else sin(16 * ${x}) / (16 * sin(${x})))`,
  (x) => `(if (${x} == 0) 1 else (exp(${x} * 1e-12) - 1) / (${x} * 1e-12))`,
  (x) => `sqrt(1 - cos(${x}))`,
  (x) => `asin(sin(${x}))`,
  (x) => `tanh(1e7 * sin(${x}))`,
];

export const ANGLES = ["(lifetime * 0.1 - 0.7)", "(lifetime * pi / 4)", "(2 * pi * (lifetime + 5) / 20)"];
