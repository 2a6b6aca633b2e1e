// A rotor, a decay or a short sine can be made at any size for the same price, so the steady factors around it are moved
// into it. That changes last bits only, in values that are approximate already.
import { type ErrorBudget, ROUNDING } from "../accuracy/budget.js";
import { largestSize } from "../accuracy/intervals.js";
import type { Builder, Operand } from "../ir/builder.js";
import { forEachInstruction, type Instruction } from "../ir/ir.js";
import type { LiveGraph } from "../ir/liveness.js";
import type { Mapped, Rewriter } from "../ir/rewrite.js";

/** Makes a value times a steady factor. */
export type Sized = (factor: Instruction) => Instruction;

/** Each factor makes the value anew, and this keeps a long formula from being made once for each of its steps. */
const MOST_REMAKES = 200;

function usedOnceIn({ graph, live }: LiveGraph): (value: Instruction) => boolean {
  const uses: number[] = [];
  const count = (values: readonly Instruction[]): void => {
    for (const { id } of values) uses[id] = (uses[id] ?? 0) + 1;
  };
  count([...new Set(graph.outputs), ...graph.updates.map(({ next }) => next)]);
  forEachInstruction(graph.body, (value) => {
    if (live.has(value)) count(value.operands.concat(...(value.regions ?? []).map(({ yields }) => yields)));
  });
  return ({ id }) => uses[id] === 1;
}

export class Scaling {
  /** By instructions of the old graph. One that is used twice would be computed twice, and is left out. */
  private readonly sized: Map<Instruction, Sized> = new Map();
  private readonly isUsedOnce: (value: Instruction) => boolean;
  private remakes: number = 0;

  constructor(
    private readonly b: Builder,
    private readonly budget: ErrorBudget,
    later: LiveGraph,
  ) {
    this.isUsedOnce = usedOnceIn(later);
  }

  /** Gives the replacement for `old`, and notes how to make it at another size. */
  offer(old: Instruction, make: Sized): Instruction {
    const remake: Sized = (factor) => {
      this.remakes++;
      return make(factor);
    };
    if (this.isUsedOnce(old) && this.b.currentBody === this.b.body) this.sized.set(old, remake);
    return make(this.b.float(1));
  }

  /** A value of the old graph times a steady one of the new. */
  times(old: Instruction, factor: Operand, mapped: Mapped): Instruction {
    return this.sizedOf(old)?.(this.b.float(factor)) ?? this.b.multiply(mapped(old), factor);
  }

  /** Gives the product of what replaces two values, the first of which can be made at any size. */
  product(old: Instruction, make: Sized, other: Instruction): Instruction {
    const { b } = this;
    const [rest, steady] = other.varies ? this.split(other) : [b.float(1), other];
    return this.offer(old, (factor) => b.multiply(make(b.multiply(steady, factor)), rest));
  }

  sizedOf(old: Instruction): Sized | undefined {
    return this.remakes < MOST_REMAKES && this.b.currentBody === this.b.body ? this.sized.get(old) : undefined;
  }

  readonly rewriter: Rewriter = (old, mapped) => {
    const { b, budget } = this;
    const { operation, operands } = old;
    if (operation !== "multiply" && operation !== "add" && operation !== "subtract") return undefined;
    const [x, y] = operands.map((operand) => this.sizedOf(operand));
    const make = x ?? y;
    if (make === undefined) return undefined;
    if (operation === "multiply") return this.product(old, make, mapped(operands[x ? 1 : 0]));
    // A sum takes a factor if both its terms do.
    const [first, second] = [x ?? this.sizedPlainly(operands[0], mapped), y ?? this.sizedPlainly(operands[1], mapped)];
    const size = largestSize(budget.boundsOf(operands[0])) + largestSize(budget.boundsOf(operands[1]));
    if (!first || !second || !budget.spend(old, 4 * ROUNDING * size)) return undefined;
    return this.offer(old, (factor) => b.apply(operation, first(factor), second(factor)));
  };

  /** For a steady value, and a product that has a steady factor already. */
  private sizedPlainly(old: Instruction, mapped: Mapped): Sized | undefined {
    const { b } = this;
    const value = mapped(old);
    if (!value.varies) return (factor) => b.multiply(value, factor);
    const [rest, steady] = this.split(value);
    if (rest === value || !this.isUsedOnce(old)) return undefined;
    return (factor) => b.multiply(rest, b.multiply(steady, factor));
  }

  /** What varies in a value of the new graph, and its steady factor. */
  private split(value: Instruction): [Instruction, Instruction] {
    const [x, y] = value.operands;
    if (value.operation !== "multiply" || (x.varies && y.varies)) return [value, this.b.float(1)];
    return x.varies ? [x, y] : [y, x];
  }
}
