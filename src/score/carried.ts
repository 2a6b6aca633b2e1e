// Which of a block's variables take a value from one cycle into the next.
import type { Body, CheckedClass, Variable } from "../analysis/program.js";
import { matrixCode, type Node } from "../analysis/walk.js";
import { operandsOf, variablesIn } from "./slice.js";

export interface Carried {
  /** May be read, in the run section or a matrix, before this cycle has assigned all of it. */
  readonly exposed: ReadonlySet<Variable>;
  /** May be written after such a read, so a cycle can differ from the last with nothing else changed. */
  readonly fedBack: ReadonlySet<Variable>;
}

export function carriedVariables({ run, matrices }: CheckedClass): Carried {
  const exposed = new Set<Variable>();
  const fedBack = new Set<Variable>();
  /** Those that every way to the present statement has assigned, in the order they were added. */
  const assigned = new Set<Variable>();
  const order: Variable[] = [];

  const read = (variable: Variable): void => {
    if (!assigned.has(variable)) exposed.add(variable);
  };
  const readAll = (nodes: readonly Node[]): void => variablesIn(nodes).forEach(read);
  const write = (variable: Variable, isWhole: boolean, loopWrites?: Variable[]): void => {
    if (exposed.has(variable)) fedBack.add(variable);
    loopWrites?.push(variable);
    if (!isWhole || assigned.has(variable)) return;
    assigned.add(variable);
    order.push(variable);
  };
  /** Walks code that may not run, and gives what it would have assigned. */
  const walkBranch = (walk: () => void): Variable[] => {
    const before = order.length;
    walk();
    const added = order.splice(before);
    for (const variable of added) assigned.delete(variable);
    return added;
  };

  const walkBody = (body: Body, loopWrites?: Variable[]): void => {
    for (const statement of body) {
      readAll(operandsOf(statement));
      if (statement.kind === "assign") {
        const { variable, subscripts, operator } = statement;
        if (operator !== undefined || subscripts.length > 1) read(variable);
        write(variable, subscripts.length === 0, loopWrites);
      } else if (statement.kind === "if") {
        const inYes = new Set(walkBranch(() => walkBody(statement.yes, loopWrites)));
        const inBoth = walkBranch(() => walkBody(statement.no, loopWrites)).filter((variable) => inYes.has(variable));
        for (const variable of inBoth) write(variable, true);
      } else if ("body" in statement) {
        const writes: Variable[] = [];
        walkBranch(() => {
          if ("variable" in statement) write(statement.variable, true, writes);
          walkBody(statement.body, writes);
        });
        // The next iteration's writes come after this one's reads.
        for (const variable of writes) write(variable, false, loopWrites);
      }
    }
  };

  walkBody(run);
  readAll(matrices.flatMap(matrixCode));
  return { exposed, fedBack };
}
