// Reads ANTLR's tree. After a syntax error any part of a rule may be absent, whatever the generated types say.
import { ParserRuleContext, type ParseTree, TerminalNode } from "antlr4ng";
import type { Token } from "./token.js";
import { ownToken } from "./tokenCursor.js";
import type { Name, StringLiteral, TextRange } from "./tree.js";

/** Holds the nodes made of finished rules until the rule around them is finished too. */
export class Finished<Node> {
  private readonly nodes: Map<ParserRuleContext, Node> = new Map();

  put(context: ParserRuleContext, node: Node): void {
    this.nodes.set(context, node);
    context.children.length = 0;
  }

  take(context: ParserRuleContext): Node {
    const node = this.nodes.get(context) as Node;
    this.nodes.delete(context);
    return node;
  }
}

export function rangeOf(context: ParserRuleContext): TextRange {
  const { start } = ownToken(context.start);
  return { start, end: Math.max(start, ownToken(context.stop).end) };
}

/** The empty range at the end of a rule, where a part that it lacks would have stood. */
export function gapIn(context: ParserRuleContext): TextRange {
  const { end } = rangeOf(context);
  return { start: end, end };
}

/** A token, or the first token of a rule. */
export function tokenOf(child: ParseTree | null | undefined): Token | undefined {
  if (child instanceof TerminalNode) return ownToken(child.symbol);
  return child instanceof ParserRuleContext && child.children.length > 0 ? ownToken(child.start) : undefined;
}

/** A word that the scanner refused has been reported already, so it counts as no name. */
export function nameOfToken({ kind, text, start, end }: Token): Name {
  return { kind: "name", name: kind === "invalid" ? "" : text, start, end };
}

export function nameAt(context: ParserRuleContext, index: number): Name {
  const token = tokenOf(context.children[index]);
  return token === undefined ? { kind: "name", name: "", ...gapIn(context) } : nameOfToken(token);
}

export function stringOf(token: Token | undefined): StringLiteral | undefined {
  if (token?.kind !== "string") return undefined;
  return { kind: "string", value: token.text.slice(1, -1), start: token.start, end: token.end };
}
