// The statements of a song that instances run, and who runs each.
import type { CheckedClass, CheckedFunction } from "../../analysis/program.js";
import { matrixCode, type Node, reaches } from "../../analysis/walk.js";
import type { Span } from "../../diagnostics/source.js";
import { memoised } from "../../runtime/memo.js";
import { classRoutines, functionRoutine, type Routine, textOf } from "../../runtime/routines.js";
import { matrixRoutines } from "../../score/passes.js";

export interface OwnedStatement {
  readonly span: Span;
  /** Absent in the class's own text. */
  readonly callee?: CheckedFunction;
}

/** What some sections run, through calls too. */
export interface ReachedCode {
  readonly statements: readonly OwnedStatement[];
  readonly callees: readonly CheckedFunction[];
  readonly prints: boolean;
}

export function samePlace(a: Span, b: Span): boolean {
  return a.start === b.start && a.source === b.source;
}

function statementsIn(routine: Routine): OwnedStatement[] {
  const { statements, callee } = textOf(routine);
  return statements.flatMap((span) => (span === undefined ? [] : { span, callee }));
}

function reachedFrom(nodes: readonly Node[], routines: readonly Routine[]): ReachedCode {
  const found = new Set<CheckedFunction>();
  reaches(nodes, (node) => {
    if (node.kind === "call") found.add(node.callee);
    return false;
  });
  const callees = [...found];
  const statements = [...routines, ...callees.map(functionRoutine)].flatMap(statementsIn);
  return { statements, callees, prints: reaches(nodes, ({ kind }) => kind === "print") };
}

/** What only an instance's first cycle runs, and what any may. */
export const codeOf: (target: CheckedClass) => { readonly first: ReachedCode; readonly every: ReachedCode } = memoised(
  (target) => {
    const { init, run } = classRoutines(target);
    return {
      first: reachedFrom(target.init, [init]),
      every: reachedFrom([...target.run, ...target.matrices.flatMap(matrixCode)], [run, ...matrixRoutines(target)]),
    };
  },
);
