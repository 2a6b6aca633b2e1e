// A step turns a difference in the last bit into a large one: `floor`, a comparison, a subscript, a small divisor.
// So where a step's operand is close to the edge, it is computed again, with the functions that the evaluator uses.
import type { Builder, Operand } from "../ir/builder.js";
import { forEachInstruction, type Instruction, isConstant } from "../ir/ir.js";
import type { LiveGraph, LiveSet } from "../ir/liveness.js";
import { OPERATIONS } from "../ir/operations.js";
import type { Rewriter } from "../ir/rewrite.js";
import type { BoundsOf } from "./bounds.js";
import { largestSize, smallestSize } from "./intervals.js";
import { LastBits } from "./lastBits.js";

/** A million times the error of inline maths, and still so narrow that few samples come within it. */
const NEAR_STEP = 2 ** -32;
/** Beyond this from a pole, an error of 1e-15 stays below a billionth of the result. */
const NEAR_POLE = 2 ** -20;

/** The most instructions that are written a second time, for one step and for one class. */
const LONGEST_FORMULA = 200;
const MOST_REPEATED = 3000;

interface Edge {
  /** The operands that decide on which side of the edge a value falls. */
  readonly operands: readonly number[];
  isNear(b: Builder, x: Instruction, y: Instruction): Instruction;
}

function isWithin(b: Builder, x: Instruction, distance: Operand): Instruction {
  return b.apply("less", b.apply("abs", x), distance);
}

function isNear(b: Builder, x: Instruction, edge: Instruction): Instruction {
  return isWithin(b, b.subtract(x, edge), b.multiply(b.add(b.apply("abs", edge), 1), NEAR_STEP));
}

const isNearWhole = (b: Builder, x: Instruction): Instruction => isNear(b, x, b.round(x));

/** Up to this size, one margin will do for all values. */
const LARGEST_FOR_ONE_MARGIN = 2 ** 14;

/** Cheaper than `isNearWhole`, and an interpolation needs the fraction anyway. */
function hasFractionNearEnd(b: Builder, x: Instruction, largest: number): Instruction {
  const offCentre = b.apply("abs", b.subtract(b.subtract(x, b.apply("floor", x)), 0.5));
  return b.apply("less", 0.5 - (largest + 1) * NEAR_STEP, offCentre);
}

function edgeOf({ operation, operands }: Instruction, boundsOf: BoundsOf): Edge | undefined {
  const atZero = (index: number, distance: number, deciding: number[]): Edge | undefined =>
    smallestSize(boundsOf(operands[index])) > distance
      ? undefined
      : { operands: deciding, isNear: (b, ...both) => isWithin(b, both[index], distance) };
  switch (operation) {
    case "floor":
    case "ceil": {
      const largest = largestSize(boundsOf(operands[0]));
      if (largest > LARGEST_FOR_ONE_MARGIN) return { operands: [0], isNear: isNearWhole };
      return { operands: [0], isNear: (b, x) => hasFractionNearEnd(b, x, largest) };
    }
    case "modulo":
      return { operands: [0, 1], isNear: (b, x, y) => isNearWhole(b, b.multiply(x, b.divide(1, y))) };
    case "listRead":
    case "listWrite":
      return { operands: [1], isNear: (b, _, index) => isNearWhole(b, b.add(index, 0.5)) };
    case "less":
    case "lessOrEqual":
    case "equal":
    case "notEqual":
      return { operands: [0, 1], isNear: (b, x, y) => (y.varies ? isNear(b, y, x) : isNear(b, x, y)) };
    case "divide":
      return atZero(1, NEAR_POLE, [0, 1]);
    case "ln":
    case "log2":
    case "log10":
      return atZero(0, NEAR_POLE, [0]);
    case "power": {
      const { immediate } = operands[1];
      return isConstant(operands[1]) && immediate === immediate >>> 0 ? undefined : atZero(0, NEAR_POLE, [0, 1]);
    }
    case "sqrt":
    case "atan2":
      return atZero(0, NEAR_STEP, [0]);
    case "asin":
    case "acos":
      return { operands: [0], isNear: (b, x) => isNear(b, b.apply("abs", x), b.float(1)) };
    default:
      return undefined;
  }
}

/** A value that came through state, a list, a branch or a call can't be computed again. */
function isRepeatable({ operation, operands }: Instruction): boolean {
  return operands.length > 0 && OPERATIONS[operation].purity === "pure";
}

export class StepGuards {
  /** The inexact instructions that are always left to the host, since a step sees them and can't repeat them. */
  readonly exact: Set<Instruction>;
  private readonly guarded: Map<Instruction, Edge> = new Map();
  private readonly lastBits: LastBits;

  /** The values in `tabulated` are exact already. */
  constructor(graphs: readonly (LiveGraph & { readonly boundsOf: BoundsOf })[], tabulated: LiveSet = new Set()) {
    this.lastBits = new LastBits(graphs, tabulated);
    const outOfReach: Instruction[] = [];
    let repeated = 0;
    for (const { graph, live, boundsOf } of graphs) {
      forEachInstruction([...graph.prologue, ...graph.body], (step) => {
        if (!live.has(step) || !step.operands.some((operand) => this.lastBits.isTraceable(operand))) return;
        const edge = edgeOf(step, boundsOf);
        const formula = this.formulaOf(edge?.operands.map((index) => step.operands[index]) ?? []);
        if (edge === undefined || formula.length === 0) return;
        repeated += formula.length;
        const isGuarded = formula.length <= LONGEST_FORMULA && repeated <= MOST_REPEATED && formula.some(isRepeatable);
        if (isGuarded) this.guarded.set(step, edge);
        outOfReach.push(...formula.filter((value) => !isGuarded || !isRepeatable(value)));
      });
    }
    this.exact = new Set(this.lastBits.sourcesOf(outOfReach));
  }

  /** All that would have to be computed again for these values, or enough of it to show that it is too long. */
  private formulaOf(values: readonly Instruction[]): Instruction[] {
    const formula = new Set(values.filter((value) => this.lastBits.isTraceable(value)));
    for (const value of formula) {
      if (formula.size > LONGEST_FORMULA) break;
      if (!isRepeatable(value)) continue;
      for (const operand of value.operands) if (this.lastBits.isTraceable(operand)) formula.add(operand);
    }
    return [...formula];
  }

  /** Gives `rewriter` each step with operands that are exact wherever it matters. */
  around(b: Builder, rewriter: Rewriter): Rewriter {
    return (old, mapped) => {
      const edge = this.guarded.get(old);
      if (edge === undefined) return rewriter(old, mapped);
      const repeats = new Map<Instruction, Instruction>();
      const exactly = (value: Instruction): Instruction => {
        if (!this.lastBits.isTraceable(value) || !isRepeatable(value)) return mapped(value);
        const { operation, operands, immediate, type } = value;
        if (!repeats.has(value)) repeats.set(value, b.emit(operation, operands.map(exactly), immediate, type));
        return repeats.get(value) as Instruction;
      };
      const deciding = edge.operands.map((index) => old.operands[index]);
      const [x, y] = old.operands.map(mapped);
      const settled = b.usually(
        b.apply("not", edge.isNear(b, x, y)),
        () => deciding.map(mapped),
        () => deciding.map(exactly),
      );
      const operandOf = (value: Instruction): Instruction => settled[deciding.indexOf(value)] ?? mapped(value);
      return rewriter(old, operandOf) ?? b.emit(old.operation, old.operands.map(operandOf), old.immediate, old.type);
    };
  }
}
