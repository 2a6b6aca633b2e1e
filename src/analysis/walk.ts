// Visits the nodes of a checked program.
import type { Body, CheckedClass, CheckedFunction, Expression, Matrix, Statement } from "./program.js";

export type Node = Expression | Statement;

/** A node's own operands and bodies, in the order they run. A callee's body is not among them. */
export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "configure":
      return [node.base, ...node.arguments.map(({ value }) => value)];
    case "call":
      return node.arguments.map(({ value }) => value);
    case "waveOf":
      return [node.owner];
    case "list":
      return node.entries;
    case "chords":
    case "pick":
      return [node.list];
    case "chord":
      return [node.pitch];
    case "subscript":
      return [node.list, node.index];
    case "random":
      return [node.low, node.high];
    case "property":
      return [node.of];
    case "negate":
    case "not":
      return [node.operand];
    case "arithmetic":
    case "compare":
    case "and":
    case "or":
    case "join":
      return [node.left, node.right];
    case "repeat":
      return [node.list, node.count];
    case "choose":
      return [node.condition, node.yes, node.no];
    case "math":
      return node.operands;
    case "assign":
      return [...node.subscripts, node.value];
    case "evaluate":
    case "tempo":
    case "tail":
      return [node.value];
    case "if":
      return [node.condition, ...node.yes, ...node.no];
    case "while":
      return [node.condition, ...node.body];
    case "forRange":
      return [node.from, node.to, node.step, ...node.body];
    case "forEach":
      return [node.list, ...node.body];
    case "return":
      return node.value === undefined ? [] : [node.value];
    case "print":
    case "output":
      return node.values;
    case "route":
      return node.chain;
    default:
      return [];
  }
}

/** Calls `visit` on each node, parents first, without entering callees. */
export function forEachNode(nodes: readonly Node[], visit: (node: Node) => void): void {
  for (const node of nodes) {
    visit(node);
    forEachNode(childrenOf(node), visit);
  }
}

export function functionCode({ defaults, init = [], run }: CheckedFunction): Body {
  return defaults.length + init.length === 0 ? run : [...defaults, ...init, ...run];
}

export function matrixCode({ subdivision, tracks }: Matrix): Expression[] {
  return [subdivision.value, ...tracks.flatMap(({ select, rows }) => [select, ...rows].map(({ value }) => value))];
}

export function classCode({ init, run, matrices }: CheckedClass): Node[] {
  return [...init, ...run, ...matrices.flatMap(matrixCode)];
}

/** Whether any of the nodes, or of the functions that they reach, passes the test. */
export function reaches(nodes: readonly Node[], test: (node: Node) => boolean): boolean {
  const entered = new Set<CheckedFunction>();
  const pending: (readonly Node[])[] = [nodes];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    for (const node of next) {
      if (test(node)) return true;
      pending.push(childrenOf(node));
      if (node.kind === "call" && !entered.has(node.callee)) {
        entered.add(node.callee);
        pending.push(functionCode(node.callee));
      }
    }
  }
  return false;
}
