// A song's syntax tree as text, with the type that analysis inferred for each value.
import type { Facts } from "../../analysis/facts.js";
import { printable } from "../../diagnostics/print.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { syntaxChildren } from "../../syntax/children.js";
import type { Expression, Name, SyntaxNode } from "../../syntax/tree.js";
import { sidechainWordOf } from "./buses.js";
import { typeName } from "./describe.js";
import type { Knowledge } from "./knowledge.js";

const WORDS: Readonly<Partial<Record<SyntaxNode["kind"], string>>> = {
  forRange: "for",
  forEach: "for each",
  choose: "if else",
  group: "brackets",
  evaluate: "statement",
  empty: "empty statement",
};

/** The name that a node's own line shows, so that it needs no line below. */
function nameOf(node: SyntaxNode): Name | undefined {
  if (node.kind === "name") return node;
  if (node.kind === "assign") return node.target;
  if (node.kind === "call") return node.callee.kind === "name" ? node.callee : undefined;
  return "variable" in node ? node.variable : "name" in node ? node.name : undefined;
}

function parentOf(node: SyntaxNode): Name | undefined {
  return "parent" in node ? node.parent : undefined;
}

function title(node: SyntaxNode, source: SourceFile, facts: Facts): string {
  switch (node.kind) {
    case "name": {
      const role = facts.names.get(node)?.role ?? "name";
      return `${role === "readOnly" ? "read-only" : role} ${node.name}`;
    }
    case "number":
    case "pitch":
    case "boolean":
    case "string":
      return `literal ${printable(source.text.slice(node.start, node.end))}`;
    case "control":
      return `control ${node.control}`;
    case "section":
      return `${node.label ?? "run"} section`;
    case "unary":
      return `unary ${node.operator}`;
    case "binary":
      return `binary ${node.operator.text}`;
    case "slide":
      return `slide ${node.operator.text}`;
    case "bus":
      return `${node.role} ${node.name.name}`;
    case "row":
      return `${node.isSend ? "send" : "row"} ${node.name.name}`;
    case "access":
      return `${sidechainWordOf(facts, node) ? "sidechain" : "access"} ${node.name.name}`;
    case "assign":
      return `assign ${node.target.name}${"[]".repeat(node.subscripts.length)} ${node.operator.text}`;
    default: {
      const parent = parentOf(node);
      return [WORDS[node.kind] ?? node.kind, nameOf(node)?.name, parent && `(inherits ${parent.name})`]
        .filter((part) => part)
        .join(" ");
    }
  }
}

function lineFor(node: SyntaxNode, source: SourceFile, facts: Facts): string {
  const name = nameOf(node);
  const type = facts.types.get(node as Expression) ?? (name && facts.names.get(name)?.type);
  const hasValue = type !== undefined && node.kind !== "row" && node.kind !== "bus" && !("matrices" in node);
  return title(node, source, facts) + (hasValue ? `  : ${typeName(type)}` : "");
}

/** Each line ends with a line break. It holds no places, so a song's layout and comments don't change it. */
export function* treeLines({ parsed: { tree }, analysis: { facts } }: Knowledge): Generator<string> {
  const pending = tree.items.map((node) => ({ node: node as SyntaxNode, branch: "", trunk: "" })).reverse();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { node, branch, trunk } = next;
    yield `${branch}${lineFor(node, tree.source, facts)}\n`;
    const below = syntaxChildren(node)
      .filter((child) => child !== nameOf(node) && child !== parentOf(node) && child !== sidechainWordOf(facts, node))
      .map((child) => (child.kind === "argument" && child.name === undefined ? child.value : child));
    for (const [place, child] of below.reverse().entries()) {
      pending.push({
        node: child,
        branch: trunk + (place === 0 ? "└─ " : "├─ "),
        trunk: trunk + (place === 0 ? "   " : "│  "),
      });
    }
  }
}
