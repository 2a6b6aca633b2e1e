// Straight-line arithmetic on a few inputs, with the bounds of each value where they can be proved.
import type { ArithmeticOperator } from "../analysis/program.js";
import { calculate } from "../runtime/arithmetic.js";

/** Both are finite. A boolean is 0 or 1. */
export type Bounds = readonly [low: number, high: number];
export type Operation = ArithmeticOperator | ((a: number, b: number) => number);

export interface Term {
  readonly register: number;
  readonly bounds: Bounds | undefined;
}

interface Step {
  readonly operation: Operation;
  readonly left: number;
  readonly right: number;
  readonly result: number;
}

export function perform(operation: Operation, a: number, b: number): number {
  return typeof operation === "string" ? calculate(operation, a, b) : operation(a, b);
}

export function around(...values: readonly number[]): Bounds | undefined {
  return values.every(Number.isFinite) ? [Math.min(...values), Math.max(...values)] : undefined;
}

/** The value of a term that has only one. */
export function fixedValueOf({ bounds }: Term): number | undefined {
  return bounds !== undefined && Object.is(bounds[0], bounds[1]) ? bounds[0] : undefined;
}

export class Formula {
  private readonly registers: number[] = [];
  private readonly steps: Step[] = [];

  /** A constant, if its bounds are equal. Otherwise it must be `set`. */
  input(bounds: Bounds | undefined): Term {
    return { register: this.registers.push(bounds?.[0] ?? Number.NaN) - 1, bounds };
  }

  apply(operation: Operation, left: Term, right: Term, bounds: Bounds | undefined): Term {
    const [a, b] = [fixedValueOf(left), fixedValueOf(right)];
    const term = this.input(a === undefined || b === undefined ? bounds : around(perform(operation, a, b)));
    if (fixedValueOf(term) === undefined)
      this.steps.push({ operation, left: left.register, right: right.register, result: term.register });
    return term;
  }

  set({ register }: Term, value: number): void {
    this.registers[register] = value;
  }

  evaluate({ register }: Term): number {
    const { registers, steps } = this;
    for (let index = 0; index < steps.length; index++) {
      const { operation, left, right, result } = steps[index];
      registers[result] = perform(operation, registers[left], registers[right]);
    }
    return registers[register];
  }
}
