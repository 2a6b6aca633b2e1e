import type { NameRole } from "../../analysis/facts.js";
import { forEachSyntaxNode } from "../../syntax/children.js";
import { firstFrom, type Token } from "../../syntax/token.js";
import type { SyntaxNode } from "../../syntax/tree.js";
import type { Highlight, TokenClass } from "./answers.js";
import { sidechainWordOf } from "./buses.js";
import type { Knowledge } from "./knowledge.js";

const CLASS_OF_ROLE: Readonly<Record<NameRole, TokenClass>> = {
  ...{ instrument: "class", block: "class", dsp: "class", function: "function", math: "function", const: "constant" },
  ...{
    variable: "variable",
    parameter: "parameter",
    wave: "wave",
    readOnly: "readOnly",
    property: "property",
    row: "row",
    bus: "row",
    sidechain: "row",
  },
};

function plainClass({ kind, text }: Token): TokenClass | undefined {
  if (kind === "symbol") return /^[-+*/%^=!<>?~]/.test(text) ? "operator" : undefined;
  if (kind === "name") return "variable";
  if (kind === "invalid") return text.startsWith('"') ? "string" : undefined;
  return kind === "end" ? undefined : kind;
}

/** By the offsets of tokens whose kind alone doesn't tell. */
function classesFromTree({ parsed: { tree, tokens }, analysis: { facts } }: Knowledge): Map<number, TokenClass> {
  const classes = new Map<number, TokenClass>();
  const markNext = (offset: number, tokenClass: TokenClass): unknown =>
    classes.set(tokens[firstFrom(tokens, offset)]?.start, tokenClass);
  const visit = (node: SyntaxNode): void => {
    const role = node.kind === "name" ? facts.names.get(node)?.role : undefined;
    if (role !== undefined && !classes.has(node.start)) classes.set(node.start, CLASS_OF_ROLE[role]);
    if (node.kind === "control" || node.kind === "boolean") classes.set(node.start, node.kind);
    if (node.kind === "row" && node.name.name !== "select") classes.set(node.name.start, "row");
    if (sidechainWordOf(facts, node) !== undefined) classes.set(node.start, "keyword");
    if (node.kind === "forEach") markNext(node.variable.end, "keyword");
    if (node.kind === "forRange")
      for (const { end } of node.step ? [node.from, node.to] : [node.from]) markNext(end, "keyword");
  };
  for (const item of tree.items) forEachSyntaxNode(item, visit);
  return classes;
}

/** In order, and never overlapping. Brackets and the like have no class. */
export function highlightsOf(knowledge: Knowledge): Highlight[] {
  const { tokens, comments } = knowledge.parsed;
  const classes = classesFromTree(knowledge);
  const highlights: Highlight[] = comments.map(({ start, end }) => ({ start, end, tokenClass: "comment" }));
  for (const token of tokens) {
    const tokenClass = classes.get(token.start) ?? plainClass(token);
    if (tokenClass !== undefined && token.kind !== "end")
      highlights.push({ start: token.start, end: token.end, tokenClass });
  }
  return highlights.sort((a, b) => a.start - b.start);
}
