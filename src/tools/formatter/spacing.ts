// How many spaces go between two tokens of one line.
import { forEachSyntaxNode, isFraction } from "../../syntax/children.js";
import { firstFrom, type Token } from "../../syntax/token.js";
import type { Expression, SyntaxNode, SyntaxTree } from "../../syntax/tree.js";

/** The spaces before each token. */
export function spacesOf(tree: SyntaxTree, tokens: readonly Token[]): Uint8Array {
  const spaces = Uint8Array.from(tokens, ({ text }, index) =>
    text === "," || text === ";" || text === ")" || tokens[index - 1]?.text === "(" ? 0 : 1,
  );
  const close = (offset: number, count: number): void => {
    const first = firstFrom(tokens, offset);
    spaces.fill(0, first, first + count);
  };
  const closeBrackets = (inner: Expression): void => {
    close(tokens[firstFrom(tokens, inner.start) - 1].start, 2);
    close(inner.end, 1);
  };
  const closeShortEntry = (entry: Expression): void => {
    if (entry.kind === "number") spaces.fill(0, firstFrom(tokens, entry.start) + 1, firstFrom(tokens, entry.end));
    if (entry.kind === "slide") [entry.from, entry.to].forEach(closeShortEntry);
    if (entry.kind !== "list" || !entry.short || entry.entries.length === 0) return;
    // A chord is one frame, and reads as one: `[ [C3 E3] D3 ]`.
    close(entry.start + 1, 1);
    close(entry.end - 1, 1);
  };
  // No symbol ends a row, so where no bracket does a wider gap shows it: `select lead  gain 0.5`.
  const partRow = (name: number): void => {
    if (!["{", "}", "]"].includes(tokens[name - 1].text)) spaces[name] = 2;
  };
  const space = (node: SyntaxNode): void => {
    if (node.kind === "row") partRow(firstFrom(tokens, node.start));
    if (node.kind === "function") close(node.name.end, 1);
    if (node.kind === "call") close(node.callee.end, 1);
    if (node.kind === "access") close(node.owner.end, 2);
    if (node.kind === "pick") close(node.list.end, 3);
    if (node.kind === "random") close(node.start + 1, 1);
    if (node.kind === "subscript") closeBrackets(node.index);
    if (node.kind === "assign") node.subscripts.forEach(closeBrackets);
    if (node.kind === "slide") close(node.operator.start, 2);
    if (node.kind === "meter") close(node.beats.end, 2);
    if (node.kind === "split" || (node.kind === "list" && node.short)) node.entries.forEach(closeShortEntry);
    if (node.kind === "unary" && node.operator !== "not" && node.operand.kind !== "unary") close(node.operand.start, 1);
    if (node.kind === "binary" && isFraction(node)) close(node.operator.start, 2);
  };
  for (const item of tree.items) forEachSyntaxNode(item, space);
  return spaces;
}
