import type { ClassDefinition, Expression, Row, SyntaxNode } from "./tree.js";
import { type Visitor, visit } from "./visitor.js";

type Nodes = readonly SyntaxNode[];

function present(...nodes: (SyntaxNode | undefined)[]): Nodes {
  return nodes.filter((node) => node !== undefined);
}

const none = (): Nodes => [];

function ofClass({ name, parent, sections, matrices }: ClassDefinition): Nodes {
  return [...present(name, parent), ...sections, ...matrices];
}

const CHILDREN: Visitor<SyntaxNode, Nodes> = {
  instrument: ofClass,
  block: ofClass,
  dsp: ofClass,
  function: ({ name, parameters, value, sections }) => [name, ...parameters, ...present(value), ...sections],
  parameter: (node) => present(node.name, node.default),
  const: ({ name, value }) => [name, value],
  include: ({ path }) => present(path),
  section: ({ statements }) => statements,
  matrix: ({ subdivision, rows }) => [subdivision, ...rows],
  row: ({ name, value }) => [name, value],

  assign: ({ target, subscripts, value }) => [target, ...subscripts, value],
  evaluate: ({ value }) => [value],
  braces: ({ statements }) => statements,
  if: ({ condition, yes, no }) => present(condition, yes, no),
  while: ({ condition, body }) => [condition, body],
  forRange: ({ variable, from, to, step, body }) => present(variable, from, to, step, body),
  forEach: ({ variable, list, body }) => [variable, list, body],
  break: none,
  empty: none,
  return: ({ value }) => present(value),
  print: ({ values }) => values,
  output: ({ values }) => values,
  route: ({ values }) => values,
  tempo: ({ value }) => [value],
  tail: ({ value }) => [value],
  bus: ({ name, chain }) => [name, ...chain],
  swing: ({ share, unit }) => present(share, unit),
  meter: ({ beats, unit }) => [beats, unit],
  param: ({ name, value }) => [name, value],
  addwave: ({ name, path }) => present(name, path),

  name: none,
  number: none,
  pitch: none,
  boolean: none,
  string: none,
  control: none,
  missing: none,
  list: ({ entries }) => entries,
  split: ({ entries }) => entries,
  slide: ({ from, to }) => [from, to],
  group: ({ inner }) => [inner],
  unary: ({ operand }) => [operand],
  binary: ({ left, right }) => [left, right],
  choose: ({ condition, yes, no }) => [condition, yes, no],
  subscript: ({ list, index }) => [list, index],
  pick: ({ list }) => [list],
  random: ({ low, high }) => [low, high],
  access: ({ owner, name }) => [owner, name],
  call: (node) => [node.callee, ...node.arguments],
  argument: ({ name, value }) => present(name, value),
};

/** The nodes directly below one, names included, in the order of the text. */
export function syntaxChildren(node: SyntaxNode): Nodes {
  return visit(CHILDREN, node);
}

/** Visits a node and all below it, parents first and in the order of the text. It uses no recursion. */
export function forEachSyntaxNode(root: SyntaxNode, action: (node: SyntaxNode, depth: number) => void): void {
  const levels: Iterator<SyntaxNode>[] = [[root].values()];
  while (levels.length > 0) {
    const next = levels[levels.length - 1].next();
    if (next.done) {
      levels.pop();
      continue;
    }
    action(next.value, levels.length);
    const children = syntaxChildren(next.value);
    if (children.length > 0) levels.push(children.values());
  }
}

export function withoutBrackets(expression: Expression): Expression {
  return expression.kind === "group" ? withoutBrackets(expression.inner) : expression;
}

/** `1/8` and `-1/8` are read as one number. */
export function isFraction(node: Expression): boolean {
  if (node.kind !== "binary" || node.operator.text !== "/") return false;
  const numerator = node.left.kind === "unary" && node.left.operator === "-" ? node.left.operand : node.left;
  return numerator.kind === "number" && node.right.kind === "number";
}

/** Whether it is the row of that name, and no send to a bus that has the name. */
export function isRow(row: Row, name: string): boolean {
  return !row.isSend && row.name.name === name;
}
