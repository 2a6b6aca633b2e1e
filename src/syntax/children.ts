import type { Expression, SyntaxNode } from "./tree.js";

function present(...nodes: (SyntaxNode | undefined)[]): SyntaxNode[] {
  return nodes.filter((node) => node !== undefined);
}

/** The nodes directly below one, names included, in the order of the text. */
export function syntaxChildren(node: SyntaxNode): readonly SyntaxNode[] {
  switch (node.kind) {
    case "instrument":
    case "block":
    case "dsp":
      return [...present(node.name, node.parent), ...node.sections, ...node.matrices];
    case "function":
      return [node.name, ...node.parameters, ...present(node.value), ...node.sections];
    case "parameter":
      return present(node.name, node.default);
    case "const":
    case "param":
    case "row":
    case "argument":
      return present(node.name, node.value);
    case "include":
      return present(node.path);
    case "addwave":
      return present(node.name, node.path);
    case "section":
    case "braces":
      return node.statements;
    case "matrix":
      return [node.subdivision, ...node.rows];
    case "assign":
      return [node.target, ...node.subscripts, node.value];
    case "evaluate":
    case "return":
    case "tempo":
    case "tail":
      return present(node.value);
    case "if":
    case "choose":
      return present(node.condition, node.yes, node.no);
    case "while":
      return [node.condition, node.body];
    case "forRange":
      return present(node.variable, node.from, node.to, node.step, node.body);
    case "forEach":
      return [node.variable, node.list, node.body];
    case "print":
    case "output":
    case "route":
      return node.values;
    case "call":
      return [node.callee, ...node.arguments];
    case "list":
      return node.entries;
    case "group":
      return [node.inner];
    case "unary":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "subscript":
      return [node.list, node.index];
    case "pick":
      return [node.list];
    case "random":
      return [node.low, node.high];
    case "access":
      return [node.owner, node.name];
    default:
      return [];
  }
}

/** Visits a node and all below it, parents first and in the order of the text. It uses no recursion. */
export function forEachSyntaxNode(root: SyntaxNode, visit: (node: SyntaxNode, depth: number) => void): void {
  const levels: Iterator<SyntaxNode>[] = [[root].values()];
  while (levels.length > 0) {
    const next = levels[levels.length - 1].next();
    if (next.done) {
      levels.pop();
      continue;
    }
    visit(next.value, levels.length);
    const children = syntaxChildren(next.value);
    if (children.length > 0) levels.push(children.values());
  }
}

export function withoutBrackets(expression: Expression): Expression {
  return expression.kind === "group" ? withoutBrackets(expression.inner) : expression;
}
