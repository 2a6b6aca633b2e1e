// Visits the nodes of a checked program.
import { type Visitor, visit } from "../syntax/visitor.js";
import type { Body, CheckedClass, CheckedFunction, Expression, Matrix, Statement } from "./program.js";

export type Node = Expression | Statement;

type Nodes = readonly Node[];

const NO_NODES: Nodes = [];
const none = (): Nodes => NO_NODES;
const operands = ({ left, right }: { left: Expression; right: Expression }): Nodes => [left, right];

const CHILDREN: Visitor<Node, Nodes> = {
  literal: none,
  control: none,
  variable: none,
  constant: none,
  readOnly: none,
  class: none,
  wave: none,
  configure: (node) => [node.base, ...node.arguments.map(({ value }) => value)],
  call: (node) => node.arguments.map(({ value }) => value),
  waveOf: ({ owner }) => [owner],
  list: ({ entries }) => entries,
  split: ({ list }) => [list],
  slide: ({ from, to }) => [from, to],
  sidechain: none,
  chords: ({ list }) => [list],
  chord: ({ pitch }) => [pitch],
  subscript: ({ list, index }) => [list, index],
  pick: ({ list }) => [list],
  random: ({ low, high }) => [low, high],
  property: ({ of }) => [of],
  negate: ({ operand }) => [operand],
  not: ({ operand }) => [operand],
  arithmetic: operands,
  compare: operands,
  and: operands,
  or: operands,
  join: operands,
  repeat: ({ list, count }) => [list, count],
  choose: ({ condition, yes, no }) => [condition, yes, no],
  math: (node) => node.operands,
  native: (node) => node.operands,

  assign: ({ subscripts, value }) => [...subscripts, value],
  evaluate: ({ value }) => [value],
  if: ({ condition, yes, no }) => [condition, ...yes, ...no],
  while: ({ condition, body }) => [condition, ...body],
  forRange: ({ from, to, step, body }) => [from, to, step, ...body],
  forEach: ({ list, body }) => [list, ...body],
  break: none,
  return: ({ value }) => (value === undefined ? [] : [value]),
  print: ({ values }) => values,
  output: ({ values }) => values,
  tempo: ({ value }) => [value],
  tail: ({ value }) => [value],
  route: ({ chain }) => chain,
  bus: ({ chain }) => chain,
  swing: ({ share, unit }) => (unit === undefined ? [share] : [share, unit]),
  meter: ({ beats, unit }) => [beats, unit],
};

/** A node's own operands and bodies, in the order they run. A callee's body is not among them. */
export function childrenOf(node: Node): Nodes {
  // Half of all nodes are of these two kinds.
  return node.kind === "variable" || node.kind === "literal" ? NO_NODES : visit(CHILDREN, node);
}

/** Calls `action` on each node, parents first, without entering callees. */
export function forEachNode(nodes: readonly Node[], action: (node: Node) => void): void {
  for (let at = 0; at < nodes.length; at++) {
    action(nodes[at]);
    forEachNode(childrenOf(nodes[at]), action);
  }
}

export function functionCode({ defaults, init = [], run }: CheckedFunction): Body {
  return defaults.length + init.length === 0 ? run : [...defaults, ...init, ...run];
}

/** The subdivision; each track's `select`, other rows and sends; and last the tempo row. */
export function matrixCode({ subdivision, tracks, tempo }: Matrix): Expression[] {
  const rows = tracks.flatMap(({ select, rows, sends }) => [select, ...rows, ...sends]);
  return [subdivision, ...rows, ...(tempo === undefined ? [] : [tempo])].map(({ value }) => value);
}

export function classCode({ init, run, matrices }: CheckedClass): Node[] {
  return [...init, ...run, ...matrices.flatMap(matrixCode)];
}

/** Whether any of the nodes, or of the functions that they reach, passes the test. */
export function reaches(nodes: readonly Node[], test: (node: Node) => boolean): boolean {
  let entered: Set<CheckedFunction> | undefined;
  const pending: (readonly Node[])[] = [nodes];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    // This runs cold, where an index is several times as quick as an iterator.
    for (let at = 0; at < next.length; at++) {
      const node = next[at];
      if (test(node)) return true;
      const children = childrenOf(node);
      if (children.length > 0) pending.push(children);
      if (node.kind !== "call" || entered?.has(node.callee)) continue;
      entered ??= new Set();
      entered.add(node.callee);
      pending.push(functionCode(node.callee));
    }
  }
  return false;
}

const nodesByClass: WeakMap<CheckedClass, readonly Node[]> = new WeakMap();

/** Every node of a class's text, and of the functions that it reaches. Many questions are asked of each class. */
export function nodesReachedBy(target: CheckedClass): readonly Node[] {
  const known = nodesByClass.get(target);
  if (known !== undefined) return known;
  const nodes: Node[] = [];
  reaches(classCode(target), (node) => {
    nodes.push(node);
    return false;
  });
  nodesByClass.set(target, nodes);
  return nodes;
}

/** Whether the class's text, or a function that it reaches, has a `print`. */
export function prints(target: CheckedClass): boolean {
  return nodesReachedBy(target).some(({ kind }) => kind === "print");
}

export function callsNatives(target: CheckedClass): boolean {
  return nodesReachedBy(target).some(({ kind }) => kind === "native");
}
