// A formula of `lifetime` and constants, such as a vibrato or an envelope, is the same in every note. Where its maths
// may not be approximated, it is worked out once for all notes, exactly, and read from a table.
import { List } from "../../runtime/values.js";
import { isInexact } from "../accuracy/lastBits.js";
import type { Builder } from "../ir/builder.js";
import { forEachInstruction, type Instruction, isConstant } from "../ir/ir.js";
import type { LiveGraph } from "../ir/liveness.js";
import { OPERATIONS } from "../ir/operations.js";
import type { Rewriter } from "../ir/rewrite.js";
import { LIST, OVERRUN_SAMPLES } from "../layout.js";

const MOST_TABLES = 3;
const LONGEST_FORMULA = 200;
/** Each step of a formula is computed for this many cycles at a time. */
const COLUMN_SAMPLES = 2048;

export interface TimeTables {
  /** How many cycles they hold. */
  readonly samples: number;
  /** The values that are read from a table. */
  readonly results: ReadonlySet<Instruction>;
  /** Those, and all that lies between them and their maths. */
  readonly covered: ReadonlySet<Instruction>;
}

const isTime = ({ operation }: Instruction): boolean => operation === "lifetime" || operation === "cycle";

/** In an order to compute it in. */
function formulaOf(result: Instruction, formula: Set<Instruction> = new Set()): Set<Instruction> {
  for (const operand of result.operands) if (!formula.has(operand)) formulaOf(operand, formula);
  return formula.add(result);
}

/** `isCostly` tells the maths that has no quicker way. */
export function findTimeTables(
  { graph, live }: LiveGraph,
  samples: number,
  isCostly: (value: Instruction) => boolean,
): TimeTables | undefined {
  const shared = new Set(graph.prologue.filter((leaf) => isTime(leaf) || (isConstant(leaf) && !leaf.known)));
  const covered = new Set<Instruction>();
  const usedOutside = [...graph.outputs, ...graph.updates.map(({ next }) => next)];
  forEachInstruction(graph.body, (value) => {
    if (!live.has(value)) return;
    const { operation, operands, type, regions = [] } = value;
    const isFormula = operation === "select" || OPERATIONS[operation].fold !== undefined;
    const hasMaths = operands.some((operand) => covered.has(operand));
    // A table holds floats. Maths that has a quicker way is left to that.
    const fits = isInexact(value) ? hasMaths || isCostly(value) : type === "float" || !hasMaths;
    if (isFormula && fits && operands.every((operand) => shared.has(operand))) {
      shared.add(value);
      if (hasMaths || isInexact(value)) covered.add(value);
    } else usedOutside.push(...operands, ...regions.flatMap(({ yields }) => yields));
  });
  const results = new Set(usedOutside.filter((value) => covered.has(value)));
  if (results.size === 0 || results.size > MOST_TABLES) return undefined;
  return [...results].every((result) => formulaOf(result).size <= LONGEST_FORMULA)
    ? { samples, results, covered }
    : undefined;
}

function columnOf(
  step: Instruction,
  [x, y = x, z]: readonly Float64Array[],
  first: number,
  length: number,
): Float64Array {
  const { operation, immediate } = step;
  const { fold } = OPERATIONS[operation];
  const column = new Float64Array(length);
  if (isConstant(step)) return column.fill(immediate);
  if (fold) for (let at = 0; at < length; at++) column[at] = Number(fold(x[at], y[at], immediate));
  else if (operation === "select") for (let at = 0; at < length; at++) column[at] = x[at] ? y[at] : z[at];
  else for (let at = 0; at < length; at++) column[at] = first + at;
  return column;
}

/** Works through a formula, and gives what `compute` makes of its last step. */
function follow<Value>(result: Instruction, compute: (step: Instruction, operands: Value[]) => Value): Value {
  const values = new Map<Instruction, Value>();
  for (const step of formulaOf(result))
    values.set(
      step,
      compute(
        step,
        step.operands.map((operand) => values.get(operand) as Value),
      ),
    );
  return values.get(result) as Value;
}

function tableOf(result: Instruction, length: number): List {
  const entries: number[] = [];
  for (let first = 0; first < length; first += COLUMN_SAMPLES) {
    const count = Math.min(COLUMN_SAMPLES, length - first);
    entries.push(...follow<Float64Array>(result, (step, columns) => columnOf(step, columns, first, count)));
  }
  return new List(entries);
}

export function readTimeTables(b: Builder, { samples, results, covered }: TimeTables): Rewriter {
  return (old, mapped) => {
    // Only the results use the rest.
    if (!results.has(old)) return covered.has(old) ? b.float(Number.NaN) : undefined;
    const table = b.list(tableOf(old, samples + OVERRUN_SAMPLES));
    const again = ({ operation, immediate, type }: Instruction, operands: Instruction[]): Instruction =>
      b.emit(operation, operands, immediate, type);
    return b.usually(
      b.apply("less", b.leaf("lifetime", "float", 0, true), samples),
      () => [b.emit("settledLoad", [table, b.leaf("cycle", "int", 0, true)], LIST.entries)],
      () => [
        follow<Instruction>(old, (step, operands) => (operands.length > 0 ? again(step, operands) : mapped(step))),
      ],
    )[0];
  };
}
