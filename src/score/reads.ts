import type { CheckedClass, ReadOnlyName } from "../analysis/program.js";
import { type Node, nodesReachedBy, reaches } from "../analysis/walk.js";
import { memoised } from "../runtime/memo.js";

export function readOnlyNamesIn(nodes: readonly Node[]): ReadonlySet<ReadOnlyName> {
  const names = new Set<ReadOnlyName>();
  reaches(nodes, (node) => {
    if (node.kind === "readOnly") names.add(node.name);
    return false;
  });
  return names;
}

/** The read-only names that a class reads, itself or through functions. */
export const namesReadBy: (target: CheckedClass) => ReadonlySet<ReadOnlyName> = memoised(
  (target) =>
    new Set(
      nodesReachedBy(target)
        .filter((node) => node.kind === "readOnly")
        .map(({ name }) => name),
    ),
);
