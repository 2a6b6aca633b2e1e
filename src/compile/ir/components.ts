/**
 * The strongly connected components of a directed graph, each after all that it needs (Tarjan's algorithm).
 * Otherwise they keep close to the order of `nodes`.
 */
export function componentsOf<Node>(nodes: readonly Node[], needs: (node: Node) => readonly Node[]): Node[][] {
  const components: Node[][] = [];
  const stack: Node[] = [];
  /** The deepest place in the stack that a node leads back to. Infinite once its component is found. */
  const lowest = new Map<Node, number>();
  for (const root of nodes) {
    const path: { readonly node: Node; readonly place: number; readonly pending: Node[] }[] = [];
    const enter = (node: Node): void => {
      lowest.set(node, stack.length);
      path.push({ node, place: stack.push(node) - 1, pending: needs(node).toReversed() });
    };
    if (!lowest.has(root)) enter(root);
    for (let top = path.at(-1); top !== undefined; top = path.at(-1)) {
      const { node, place, pending } = top;
      const next = pending.at(-1);
      if (next === undefined) {
        path.pop();
        if (lowest.get(node) !== place) continue;
        components.push(stack.splice(place));
        for (const member of components.at(-1) as Node[]) lowest.set(member, Number.POSITIVE_INFINITY);
      } else if (!lowest.has(next)) enter(next);
      else lowest.set(node, Math.min(lowest.get(node) as number, lowest.get(pending.pop() as Node) as number));
    }
  }
  return components;
}
