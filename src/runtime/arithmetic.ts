// What the operators and the properties of a pitch mean for plain numbers.
import type { ArithmeticOperator } from "../analysis/program.js";
import { modulo } from "../builtins/arithmetic.js";

export function calculate(operator: ArithmeticOperator, a: number, b: number): number {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return a / b;
    case "%":
      return modulo(a, b);
    case "^":
      return a ** b;
  }
}

export const PITCH_PROPERTIES: Readonly<Record<"note" | "octave" | "frequency", (pitch: number) => number>> = {
  note: (pitch) => modulo(pitch, 12),
  octave: (pitch) => Math.floor(pitch / 12),
  frequency: (pitch) => 440 * 2 ** ((pitch - 45) / 12),
};
