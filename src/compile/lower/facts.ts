// What the text of a function or loop shows, before it is lowered.
import type { CheckedFunction, Variable } from "../../analysis/program.js";
import { forEachNode, functionCode, type Node, reaches } from "../../analysis/walk.js";

import { memoised } from "../../runtime/memo.js";

/** A function with more nodes than this, its callees' included, is called rather than inlined. */
const INLINE_NODES = 4000;

export const assignedIn: (code: readonly Node[]) => ReadonlySet<Variable> = memoised((code) => {
  const variables = new Set<Variable>();
  forEachNode(code, (node) => {
    if (node.kind === "assign" || node.kind === "forRange" || node.kind === "forEach") variables.add(node.variable);
  });
  return variables;
});

export const assignedInFunction: (callee: CheckedFunction) => ReadonlySet<Variable> = memoised((callee) =>
  assignedIn(functionCode(callee)),
);

export const callsGenerator: (node: Node) => boolean = memoised((node) =>
  reaches([node], (inner) => inner.kind === "call" && inner.callee.init !== undefined),
);

const inlinedSize: (callee: CheckedFunction) => number = memoised((callee) => {
  const code = functionCode(callee);
  if (reaches(code, (node) => node.kind === "call" && node.callee === callee)) return Number.POSITIVE_INFINITY;
  let size = 0;
  forEachNode(code, (node) => {
    size += node.kind === "call" && isInlined(node.callee) ? inlinedSize(node.callee) : 1;
  });
  return size;
});

export function isInlined(callee: CheckedFunction): boolean {
  return inlinedSize(callee) <= INLINE_NODES;
}
