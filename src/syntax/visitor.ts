// Visitors over trees of plain data: the syntax tree and the checked program.

interface Kinded {
  readonly kind: string;
}

/** The member of a union of nodes that has this kind. */
export type OfKind<Node extends Kinded, Kind extends Node["kind"]> = Node & { readonly kind: Kind };

/** A method for every kind of node, so a new kind fails the type check until each visitor has one for it. */
export type Visitor<Node extends Kinded, Result, Context = void> = {
  readonly [Kind in Node["kind"]]: (node: OfKind<Node, Kind>, context: Context) => Result;
};

export function visit<Node extends Kinded, Result, Context = void>(
  visitor: Visitor<Node, Result, Context>,
  node: Node,
  context?: NoInfer<Context>,
): Result {
  return visitor[node.kind as Node["kind"]](node, context as Context);
}
