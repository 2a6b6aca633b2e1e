// The two rules of arithmetic in which the language differs from JavaScript.

export function roundHalfUp(value: number): number {
  return Math.floor(value + 0.5);
}

/** Takes the divisor's sign. */
export function modulo(dividend: number, divisor: number): number {
  const remainder = dividend % divisor;
  if (remainder === 0) return 0;
  return remainder < 0 !== divisor < 0 ? remainder + divisor : remainder;
}
